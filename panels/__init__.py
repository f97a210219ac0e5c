"""What a person touches: the command line, the console and the pictures."""
