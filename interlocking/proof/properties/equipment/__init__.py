"""For each kind of equipment, a module of the same name whose `state` makes its claims."""
