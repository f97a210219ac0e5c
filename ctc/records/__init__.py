"""What is written down: the log, the train sheet, and runs as scripts."""
