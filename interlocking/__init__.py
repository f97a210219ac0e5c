"""The vital logic: a track plan in, locking and aspects out. It does no I/O and keeps no clock.

Each part imports only the parts below it:

    proof/          that a plant is safe
    running         a plant at work: inputs in, outputs and reasons out
    build           makes a plant from a plan
    plant           the finished, frozen plant
    equipment/      devices that a plant may add, such as a drawbridge
    devices/        the devices of every interlocking, as tables and guards
    layout/         the track graph, routes and blocks
    description/    what an author writes
    logic/          Boolean terms, transition tables, and the engine that steps them
    support/        small tools
"""
