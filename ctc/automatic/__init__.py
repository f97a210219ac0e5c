"""Automatic operators, yardmen and dispatcher. They do only what a person at that post could.

automation                which posts have been handed over
operators                 the operators and yardmen
dispatcher                which route to line next; the rest serve it
runs, courses, progress   the track, every way over it, and how far each train has got
deadlock, meets           whether a move is safe, and whether it is wise
levers                    whether the control machine can give it
"""
