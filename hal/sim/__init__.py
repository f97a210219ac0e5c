"""Simulated boards that speak real bytes on a loopback socket or a pty.

A `unit`'s `firmware` works its `terminals`. A `bus` puts units behind one port, through one of the
`servers`, and a `rack` has a bus for each port of a wiring. A `board` is one unit on its own bus.

They share no protocol code with the drivers, so that a mistake in one shows up against the other.
"""

from hal.sim.board import SimulatedBoard
from hal.sim.firmware.base import Firmware
from hal.sim.rack import SimulatedRack
from hal.sim.unit import SimulatedUnit

__all__ = ["Firmware", "SimulatedBoard", "SimulatedRack", "SimulatedUnit"]
