"""Out on the line: the interlocking at work, and the simulated apparatus that stands around it."""
