"""What a client of the railroad sees: `Client`, and what its three calls take and return."""
