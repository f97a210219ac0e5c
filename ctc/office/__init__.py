"""The control machine, its code line, and the field stations at the far end of that line."""
