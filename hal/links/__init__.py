"""Where a board is, and bytes to and from it."""
