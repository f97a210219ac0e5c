"""The paperwork: authorities, the train sheet and graph, and the health of the boards."""
