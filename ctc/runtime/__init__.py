"""A railroad in a thread of its own, on the wall clock."""
