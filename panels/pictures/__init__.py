"""What is drawn to a file: the faceplate, terminal chart and train graph."""
