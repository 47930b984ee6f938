"""What runs the course: the checker, its keys, practice, JupyterLab's setup, and grading."""
