"""What the command line does: the learner's folder and JupyterLab."""
