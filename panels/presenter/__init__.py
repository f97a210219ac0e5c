"""What any screen needs besides its widgets. Nothing here knows of Textual.

state, selection, viewport    what is chosen, and what is in sight
lamps, describer              what the office's lamps say of the track and the trains
calls, actions, equipment/    the commands on offer
saving                        the files that `save` writes
"""
