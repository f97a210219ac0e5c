"""Stand-ins for people: operators, yardmen and the dispatcher."""
