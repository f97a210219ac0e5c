"""What any screen needs besides its widgets: the selection, the calls, and the actions on offer."""
