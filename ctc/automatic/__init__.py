"""Stand-ins for people: operators, yardmen and the dispatcher.

stand_ins               who has been replaced
operators               those at the posts
dispatcher              which route to line next; the rest serve it
runs, courses, places   the track, every way over it, and where each train is
deadlock, meets         whether a move is safe, and whether it is wise
levers                  whether the machine can give it
"""
