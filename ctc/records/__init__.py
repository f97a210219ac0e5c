"""What is written down: the log, the journal of commands, and counterexamples as scripts."""
