"""The devices of every interlocking: one module for each kind, with its table and its guards.

A device takes what it needs from the `builder`, and from devices that were made before it. Guards
refer to one another in circles, so most devices are made in two stages: `__init__` makes the terms
that others read, and `wire` gives the guards. `interlocking/build.py` has the order.

    circuit, switch, detector           what the field tells
    memory, inference                   trains on track that has no detector
    local                               a power switch that is released to a crew
    route, route_check, section,        route locking and its release
        sequence, approach
    traffic, stick                      the direction of a block
    control, calling, turn, button      what asks for a signal
    lock                                electric locks on hand switches
    signal, indicator, facts            what a crew sees, and the conditions that a plant file adds
    locking                             the states of routes, sections and traffic, in one object
"""
