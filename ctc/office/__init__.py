"""The dispatcher's work: the control machine and its code line, routing, and authorities."""
