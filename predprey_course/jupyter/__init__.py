"""JupyterLab, set up for the course."""
