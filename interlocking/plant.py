"""A plant: what is run, explained and proved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from interlocking.devices.button import Button
from interlocking.devices.circuit import Circuit
from interlocking.devices.control import SignalLever
from interlocking.devices.indicator import Indicator
from interlocking.devices.lock import SwitchLock
from interlocking.devices.memory import Remembered
from interlocking.devices.route import RouteLock
from interlocking.devices.route_check import RouteCheck
from interlocking.devices.section import Sections
from interlocking.devices.signal import Mast
from interlocking.devices.switch import Switches
from interlocking.devices.traffic import TrafficLocks
from interlocking.equipment.base import Equipment
from interlocking.layout.layout import Layout
from interlocking.layout.routes import Route
from interlocking.logic.builder import Contact, Logic
from interlocking.logic.compiler import Program
from interlocking.logic.terms import Term

E = TypeVar("E", bound=Equipment)


@dataclass(frozen=True, eq=False, repr=False)
class Plant(Layout):
    """A layout, the `logic` that keeps it safe, and that logic's devices, sorted by kind.

    Only `logic` is ever run. The devices are an index to it: each holds the terms that answer
    questions about one thing, such as whether a lever is free or a route is clear to `proceed`.
    A plant cannot be changed and holds no state, so any number of interlockings can run it.
    """

    logic: Logic
    circuits: Mapping[str, Circuit]
    remembered: Mapping[str, Remembered]
    switches: Switches
    switch_locks: Mapping[str, SwitchLock]
    detectors: Mapping[str, Contact]
    signal_levers: Mapping[str, SignalLever]
    buttons: Mapping[str, Button]
    sections: Sections
    traffic: TrafficLocks
    route_checks: Mapping[Route, RouteCheck]
    route_locks: Mapping[Route, RouteLock]
    proceed: Mapping[Route, Term]
    masts: Mapping[str, Mast]
    indicators: Mapping[str, Indicator]
    equipment: Sequence[Equipment]

    @cached_property
    def program(self) -> Program:
        """The logic, compiled."""
        return Program(self.logic)

    def installed(self, kind: type[E]) -> dict[str, E]:
        """The equipment of one kind, by name."""
        return {each.name: each for each in self.equipment if isinstance(each, kind)}
