"""Starting when locks may have been lost: their circuits count as just vacated until time has run.

That holds the switches and signals over them by the usual guards, whatever the detectors say.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ctc.clock.scheduler import Scheduler
from interlocking.description.plan import Position
from interlocking.layout.routes import Route
from interlocking.logic.engine import InitialState
from interlocking.logic.tables import Device
from interlocking.plant import Plant


class MotorRecord(NamedTuple):
    """What a restart must know of a real switch motor: where it was driven, if that is certain."""

    position: Position | None = None
    in_mid_throw: bool = False


@dataclass(frozen=True)
class StartConditions:
    """A start other than at rest. `held` maps a circuit to seconds."""

    time: float = 0
    contacts: Mapping[str, bool] = field(default_factory=dict)
    states: Mapping[Device, str] = field(default_factory=dict)
    held: Mapping[str, float] = field(default_factory=dict)
    resumed: bool = False
    recording: bool = True  # a route waits for a state file before it clears

    def initial_state(self, plant: Plant) -> InitialState:
        # A moment's hold keeps automatic signals at Stop, and traffic as it was, until the trains
        # are back on the track.
        brief = [c for block in plant.blocks for c in block.circuits]
        brief += [r.circuits[0] for r in plant.routes if r.circuits and not _has_lever(plant, r)]
        held = dict.fromkeys(brief * self.resumed, plant.plan.timing.shunt) | dict(self.held)
        until = {plant.circuits[c].device: self.time + seconds for c, seconds in held.items()}
        unrecorded = {lock.recorded: False for lock in plant.route_locks.values() if self.recording}
        states = {**self.states, **dict.fromkeys(until, "clearing")}
        return InitialState(self.time, unrecorded, states, until)


def _has_lever(plant: Plant, route: Route) -> bool:
    return plant.plan.signals[route.entrance].lever is not None


def every_switch(plant: Plant) -> dict[str, float]:
    """What to hold when nothing is known of the last run: the longest time over each switch."""
    pieces = (piece for piece in plant.graph.switches.values() if piece.lever or piece.lock)
    release = plant.plan.timing.release
    return {
        piece.circuit: max(
            (section.device.seconds for section in plant.sections.in_circuit[piece.circuit]),
            default=release,
        )
        for piece in pieces
    }


def every_lock(plant: Plant) -> dict[str, float]:
    """What to hold when a lock is known to be lost, but not where: all that a route can lock."""
    sections = plant.sections.in_circuit
    longest = {c: max(s.device.seconds for s in here) for c, here in sections.items() if here}
    return longest | every_switch(plant)


class StartupLock:
    def __init__(self, conditions: StartConditions | None, scheduler: Scheduler) -> None:
        self._held, self._began, self._scheduler = (
            conditions.held if conditions else {},
            scheduler.now,
            scheduler,
        )

    def left(self, circuit: str) -> float:
        return max(self._began + self._held.get(circuit, 0) - self._scheduler.now, 0)

    def running(self) -> dict[str, float]:
        return {circuit: seconds for circuit, seconds in self._held.items() if self.left(circuit)}
