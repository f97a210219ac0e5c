"""Runs a plant's logic.

Theory of operation. Every input, relay and device has a slot in one list of values. A change wakes
only what reads it, and the lowest-numbered waiting node is worked next, until nothing moves. A
device moves by firing a trigger of its kind's `transitions` machine, whose only condition is the
compiled guard. Pulses then fall, and the logic settles again. The engine has no clock: a timer is a
deadline against the time passed in, and reaches the logic as one more pulse.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from transitions import EventData, Machine

from interlocking.logic.compiler import Program, Test
from interlocking.logic.tables import Device, Step, Table
from interlocking.logic.terms import Const, Gate, Input, Is, Not, Relay, Say, Term

STEPS_PER_DEVICE = 20


@dataclass(slots=True)
class _Model:
    """What `transitions` sees of a device. Its state is the device's slot, so the two agree."""

    table: Table
    values: list[int]
    steps: dict[int, list[tuple[Step, Test]]]
    place: int

    @property
    def state(self) -> str:
        return self.table.by_bit[self.values[self.place]]

    @state.setter
    def state(self, state: str) -> None:
        self.values[self.place] = self.table.bits[state]


class Saved(NamedTuple):
    now: float
    values: tuple[int, ...]
    deadlines: dict[Device, float]


class InitialState(NamedTuple):
    """A start other than at rest. No timer of a device in `not_before` expires until then."""

    now: float
    inputs: Mapping[Input, bool]
    states: Mapping[Device, str]
    not_before: Mapping[Device, float]


def _guard_holds(event: EventData) -> bool:
    model = event.model
    assert isinstance(model, _Model)
    for step, test in model.steps[model.values[model.place]]:
        if step.name == event.event.name:
            return test(model.values)
    return False


@cache
def machine(table: Table) -> Machine:
    """One machine a kind, without the `to_<state>` triggers that would skip the guards."""
    states = list(table.states)
    made = Machine(None, states, states[0], auto_transitions=False, send_event=True)
    for step in table.steps:
        made.add_transition(step.name, list(step.sources), step.dest, conditions=_guard_holds)
    return made


class Engine:
    """`changed` and `fired` gather output changes and steps until the caller empties them."""

    def __init__(
        self,
        program: Program,
        start: Mapping[Input, bool] | None = None,
        initial_state: InitialState | None = None,
    ) -> None:
        self.program = program
        self.now, inputs, states, self.not_before = initial_state or InitialState(0.0, {}, {}, {})
        start = {**inputs, **(start or {})}
        self.on_settled: Callable[[], None] | None = None
        self.changed: dict[str, bool] = {}
        self.fired: list[tuple[Device, Step]] = []
        self.deadlines: dict[Device, float] = {}
        self.values: list[int] = [False] * len(program.nodes)
        self._timers: list[tuple[float, int]] = []
        self._models: dict[int, _Model] = {}
        self._index = program.index
        self._running = program.index[program.logic.running]
        self._bound = STEPS_PER_DEVICE * len(program.steps)
        for place, node in enumerate(program.nodes):
            if isinstance(node, Input):
                self.values[place] = start.get(node, node.rest)
            elif isinstance(node, Device):
                self.values[place] = 1
                self._models[place] = _Model(node.table, self.values, program.steps[place], place)
        for device, state in states.items():
            self._models[program.index[device]].state = state
            self._time(device, program.index[device])
        self._woken = [not isinstance(node, Input) for node in program.nodes]
        self._waiting = [place for place, woken in enumerate(self._woken) if woken]
        self._settle()

    def value(self, term: Term) -> bool:
        """Nothing is compiled or kept, since a caller may make up a term for one question."""
        if type(term) is Relay or type(term) is Input:
            return bool(self.values[self._index[term]])
        if type(term) is Is:
            return self.values[self._index[term.device]] & term.mask != 0
        if type(term) is Gate:
            every = term.every
            for part in term.terms:
                if self.value(part) != every:
                    return not every
            return every
        if type(term) is Not:
            return not self.value(term.term)
        if type(term) is Say:
            return self.value(term.term)
        assert isinstance(term, Const)
        return term.value

    def state(self, device: Device) -> str:
        return device.table.by_bit[self.values[self._index[device]]]

    def apply(self, changes: Mapping[Input, bool], now: float) -> None:
        """Change some inputs together, and settle."""
        self.now = now
        index = self.program.index
        for source, value in changes.items():
            self._set(index[source], bool(value))
        self._settle()
        if pulses := [source for source in changes if source.pulse]:
            for source in pulses:
                self._set(index[source], False)
            self._settle()

    def save(self) -> Saved:
        return Saved(self.now, tuple(self.values), dict(self.deadlines))

    def restore(self, saved: Saved) -> None:
        """Go back to a moment of this engine's own run, telling nobody."""
        self.now, self.values[:], self.deadlines = saved.now, saved.values, dict(saved.deadlines)
        self._timers = sorted((due, self.program.index[d]) for d, due in self.deadlines.items())
        self.changed, self.fired = {}, []

    def next_deadline(self) -> float:
        while self._timers:
            deadline, place = self._timers[0]
            if self.deadlines.get(self._device(place)) == deadline:
                return deadline
            heappop(self._timers)
        return inf

    def postpone(self, device: Device, until: float) -> None:
        """A timer may safely expire late, and never early."""
        if self.deadlines.get(device, inf) < until:
            self.deadlines[device] = until
            heappush(self._timers, (until, self._index[device]))

    def expire(self, now: float) -> None:
        """Deliver every timer that is due, one at a time."""
        while self.next_deadline() <= now:
            device = self._device(heappop(self._timers)[1])
            del self.deadlines[device]
            assert isinstance(device.expired, Input)
            self.apply({device.expired: True}, now)

    def _device(self, place: int) -> Device:
        device = self.program.nodes[place]
        assert isinstance(device, Device)
        return device

    def _set(self, place: int, value: int) -> None:
        if self.values[place] == value:
            return
        self.values[place] = value
        self._wake(place)

    def _wake(self, place: int) -> None:
        program, values, woken = self.program, self.values, self._woken
        for reader in program.readers[place]:
            if not woken[reader]:
                woken[reader] = True
                heappush(self._waiting, reader)
        for device, states in program.watchers[place]:
            if values[device] & states and not woken[device]:
                woken[device] = True
                heappush(self._waiting, device)
        for name in program.outputs[place]:
            self.changed[name] = bool(values[place])

    def _settle(self) -> None:
        values, waiting, woken = self.values, self._waiting, self._woken
        tests, steps = self.program.tests, self.program.steps
        taken = 0
        while waiting:
            place = heappop(waiting)
            woken[place] = False
            if relay := tests[place]:
                value = relay(values)
                if value != values[place]:
                    values[place] = value
                    self._wake(place)
            elif values[self._running]:
                for step, test in steps[place][values[place]]:
                    if test(values):
                        self._fire(place, step)
                        taken += 1
                        break
                if taken > self._bound:
                    # Devices freeze with their locks held, and every signal reads `running`.
                    self._set(self._running, False)
        if self.on_settled:
            self.on_settled()

    def _fire(self, place: int, step: Step) -> None:
        device = self._device(place)
        machine(device.table).events[step.name].trigger(self._models[place])
        self._wake(place)
        self.fired.append((device, step))
        if device.table.timed:
            self._time(device, place)

    def _time(self, device: Device, place: int) -> None:
        if device.table.by_bit[self.values[place]] in device.table.timed:
            assert isinstance(device.expired, Input)
            self._set(self.program.index[device.expired], False)
            self.deadlines[device] = max(self.now + device.seconds, self.not_before.get(device, 0))
            heappush(self._timers, (self.deadlines[device], place))
        else:
            self.deadlines.pop(device, None)
