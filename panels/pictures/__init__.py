"""What is drawn to a file: the faceplate, terminal chart, train graph and state diagrams."""
