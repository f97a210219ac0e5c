"""What a client of the railroad sees: its three calls, and what they take and return."""
