"""The course as a learner meets it in Jupyter.

folders, editions      lay the lessons out in the learner's folder, and update them safely
launch, export         open that folder in JupyterLab, with the settings in labconfig/
labextensions/         what the course changes in the browser
catching_up            which cells to run, for a learner who begins in the middle of a lesson
advice/                a word of advice under a cell that went wrong
progress, saved_work   what has been solved, read from the saved notebooks
rerun                  for authors: store a lesson's outputs again
"""
