"""Runs a plant's logic.

Theory of operation
===================

A relay interlocking is a network of relays that react to one another until all are still. This
engine does the same with three kinds of node.

    input     Set from outside: a track circuit's contact, a lever's control, a timer running out.
    relay     A named Boolean term over other nodes. It has no memory.
    device    A small state machine, such as one route or one switch. Only devices remember.

An output is a name for an input or a relay. Each node has a slot in one list of values, and that
list and the timers' deadlines are the whole state of a running plant.

Tables and guards
-----------------

Every device of a kind follows the same table of states and steps (see tables.py). This is a track
circuit's:

    clear, clearing --shunt---> occupied      when  not reads-clear
    occupied        --pick_up-> clearing      when  reads-clear
    clearing        --prove---> clear         when  its time is up

The condition on the right is the step's *guard*. The table belongs to the kind, but the guards
belong to the one device, and are derived from the track plan. A guard is a term (see terms.py): a
tree of AND, OR and NOT over inputs, relays, and the states of other devices. It is data and not
code, so it can be compiled here, explained by `why`, printed, and proved. No vital condition is
written anywhere else. Steps have no actions: whatever should follow from a state reads that state.

Settling
--------

`apply` changes some inputs together, and then *settles*. A change wakes only the nodes that read
it, so the work does not grow with the plant. Of the nodes that are awake, the one with the lowest
slot is always worked next, and the compiler numbers them so that:

1. Every relay that a guard reads is up to date before any device looks at it.
2. Devices take one step at a time, in the order in which they were made. Two routes that are asked
   for at the same moment therefore cannot both find the track free: the second sees the first.
3. Relays that only outputs read come last, so a state that is only passed through never flashes a
   lamp or twitches a motor.

A step wakes its readers in turn, and the device itself, which may step again. When nothing is
awake, the logic has settled. Some inputs are *pulses*, such as a code arriving. A pulse then falls
and the logic settles once more, which is why a control that was refused is never stored.

A few inputs are *repeaters*, which the logic sets for itself: the occupancy of a circuit that has
no detector is one. Once all else has settled, each takes the value of its term, and the logic
settles again. So its readers see it change between settles, just as a real contact does.

Guards could be written that never settle. So after STEPS_PER_DEVICE steps for each device, the
input `running` falls for good. Devices then keep the locks that they hold, and every signal, since
it reads `running`, goes to Stop.

Timers
------

The engine has no clock, and is told the time with each call. Entering a timed state notes a
deadline, and leaving it forgets that. The caller asks for `next_deadline` and calls `expire` then,
which pulses that one device's `expired` input. So time reaches the guards as any other input does,
idle time costs nothing, and a run repeats exactly. A timer may be late, but is never early.

What `transitions` does
-----------------------

Each table is one `transitions` machine, shared by all the devices of its kind. It has a single
trigger, with a transition for each step, whose condition is that device's compiled guard. The
machine decides: it tries the steps from the present state in the table's order, takes the first
whose guard holds, and sets the state. Nothing else moves a device while it runs, and the machine's
`to_<state>` shortcuts, which would skip the guards, are turned off.

A trigger costs as much as dozens of guards, and most devices that are woken have nothing to do. So
the engine first asks whether any guard holds at all, and fires the trigger only if one does.

How the same tables are proved
------------------------------

The prover (see proof/model.py) turns these very tables and guards into a Boolean circuit with two
kinds of move. Either a device takes the first step whose guard holds, or the logic has settled and
the inputs change. It lets devices step in any order, inputs take any values, and a running timer
expire at any moment, so whatever it proves holds for this engine's one order as well. Its tests
run the circuit and the engine side by side, to check that they agree step for step.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from math import inf
from typing import Any, NamedTuple

from transitions import Event, Machine, Transition

from interlocking.logic.compiler import Program, Test
from interlocking.logic.tables import Device, Is, Step, Table
from interlocking.logic.terms import Const, Gate, Input, Not, Relay, Say, Term

STEPS_PER_DEVICE = 20


@dataclass(slots=True)
class _Model:
    """What `transitions` sees of a device. Its state is the device's slot, so the two agree."""

    table: Table
    values: list[int]
    steps: dict[int, dict[str, Test]]
    place: int
    taken: Step | None = None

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


class _Guarded(Transition):
    """Its condition is the device's compiled guard, asked without the cost of a callback list."""

    def __init__(self, source: str, step: Step) -> None:
        super().__init__(source, step.dest)
        self._step = step

    def execute(self, event_data: Any) -> bool:
        model: _Model = event_data.model
        model.taken, test = self._step, model.steps[model.values[model.place]].get(self._step.name)
        return test is not None and test(model.values) and super().execute(event_data)


@cache
def _trigger(table: Table) -> Callable[[_Model], bool]:
    """One machine a kind, without the `to_<state>` triggers that would skip the guards."""
    states = list(table.states)
    event = Event("step", Machine(None, states, states[0], auto_transitions=False))
    for step in table.steps:
        for source in step.sources:
            event.add_transition(_Guarded(source, step))
    return event.trigger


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
        self._repeat()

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
        self._repeat()

    def _repeat(self) -> None:
        repeats = self.program.logic.repeats
        for left in range(STEPS_PER_DEVICE * len(repeats), 0, -1):
            stale = [own for own, term in repeats.items() if self.value(own) != self.value(term)]
            if not stale:
                return
            for source in stale:
                self._set(self._index[source], not self.value(source))
            if left == 1:
                self._set(self._running, False)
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
                for test in steps[place][values[place]].values():
                    if test(values):
                        self._step(place)
                        taken += 1
                        break
                if taken > self._bound:
                    # Devices freeze with their locks held, and every signal reads `running`.
                    self._set(self._running, False)
        if self.on_settled:
            self.on_settled()

    def _step(self, place: int) -> None:
        device, model = self._device(place), self._models[place]
        _trigger(device.table)(model)
        self._wake(place)
        assert model.taken
        self.fired.append((device, model.taken))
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
