"""Whatever is typed: the command line, and the lists that narrow as you type."""
