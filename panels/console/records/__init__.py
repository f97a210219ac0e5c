"""The paperwork: the log, trains, authorities, train sheet and graph, and the boards' health."""
