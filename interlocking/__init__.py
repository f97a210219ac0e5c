"""The vital logic: a track plan in, locking and aspects out. It does no I/O and keeps no clock.

plan, conditions, rulebook    what an author writes
track, placing, doubts        the track graph, with the signals stood on it, and its likely slips
routes, blocks                what is derived from that
plant                         all of it, with its devices/ made of logic/
running                       a plant at work
proof/                        that it is safe

`names`, `durations`, `problems` and `gc_paused` are small tools, which the layers above use too.
"""
