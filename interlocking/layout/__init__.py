"""What follows from the track alone: its graph, routes and blocks, and warnings of likely slips."""
