"""Works the inputs of the running logic until a term holds, by following guards backward.

It knows no device. What it reaches has really been reached; what it misses may yet be possible.
"""

from collections.abc import Iterator
from functools import cache
from math import inf
from typing import NamedTuple

from interlocking.logic.engine import Engine
from interlocking.logic.tables import Device, Is, Step, Table
from interlocking.logic.terms import Const, Gate, Input, Not, Relay, Say, Term

MOST_CHANGES = 200


class Need(NamedTuple):
    """`depth` counts the devices that wait on it, each for the next."""

    source: Input
    value: bool
    depth: int


Needs = list[Need]


class GoalSeeker:
    """A plan is the input changes that a term needs next; None if none would do."""

    def __init__(self, engine: Engine) -> None:
        self._engine, logic = engine, engine.program.logic
        self._timers = {device.expired: device for device in logic.devices}
        self._fixed = {logic.running, *(contact.known for contact in logic.contacts.values())}
        self._moving: set[Device] = set()

    def reach(self, goal: Term) -> bool:
        engine = self._engine
        for _ in range(MOST_CHANGES):
            if not (plan := self._plan(goal, True)):
                return plan is not None
            # A pulse is spent at once, so it waits until all else is in place.
            first = max(plan, key=lambda need: need.depth).source
            if levels := {need.source: need.value for need in plan if not need.source.pulse}:
                engine.apply(levels, engine.now)
            elif timer := self._timers.get(first):
                self.wait(engine.deadlines[timer] - engine.now)
            else:
                engine.apply({first: True}, engine.now)
        return False

    def wait(self, seconds: float = inf) -> None:
        engine, until = self._engine, self._engine.now + seconds + 1e-6
        for _ in range(MOST_CHANGES):
            if (due := engine.next_deadline()) >= until:
                return
            engine.expire(due)

    def _plan(self, term: Term, wanted: bool) -> Needs | None:
        engine = self._engine
        if isinstance(term, Gate):
            plans = (self._plan(part, wanted) for part in term.terms)
            return _all(plans) if term.every == wanted else _cheapest(plans)
        if isinstance(term, Not | Say):
            return self._plan(term.term, wanted != isinstance(term, Not))
        if isinstance(term, Is):
            return self._move(term.device, term.mask if wanted else ~term.mask)
        if isinstance(term, Const):
            return [] if term.value == wanted else None
        if engine.value(term) == wanted:
            return []
        if isinstance(term, Relay):
            return self._plan(term.term, wanted)
        assert isinstance(term, Input)
        if (repeated := engine.program.logic.repeats.get(term)) is not None:
            return self._plan(repeated, wanted)
        stopped = term in self._timers and self._timers[term] not in engine.deadlines
        return None if stopped or term in self._fixed else [Need(term, wanted, len(self._moving))]

    def _move(self, device: Device, mask: int) -> Needs | None:
        state = self._engine.state(device)
        if device.table.bits[state] & mask:
            return []
        if device in self._moving:
            return None
        self._moving.add(device)
        plans = (self._plan(device.guards[s.name], True) for s in _ways(device.table, state, mask))
        plan = next(filter(None, plans), None)
        self._moving.remove(device)
        return plan


@cache
def _ways(table: Table, state: str, mask: int) -> list[Step]:
    """The steps out of a state from which some state in the mask is nearest."""
    goals = {name for name, bit in table.bits.items() if bit & mask}
    nearer: list[Step] = []
    while more := [s for s in table.steps if s.dest in goals and s not in nearer]:
        nearer += more
        goals.update(source for step in more for source in step.sources if source != state)
    return [step for step in nearer if state in step.sources]


def _all(plans: Iterator[Needs | None]) -> Needs | None:
    whole: Needs = []
    for plan in plans:
        if plan is None:
            return None
        whole += plan
    return whole


def _cheapest(plans: Iterator[Needs | None]) -> Needs | None:
    best = None
    for plan in plans:
        if plan == []:
            return plan
        if plan and (best is None or len(plan) < len(best)):
            best = plan
    return best
