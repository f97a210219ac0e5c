"""Looks for a run from rest that breaks a claim, by trying thousands of random runs at once.

Each bit of a long integer is one run of the model. A run works only a few of the inputs near the
claim, one at a time, as a script would. What is found counts only once the running logic has done
the same. Unrolling the model in the solver would take minutes.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, islice
from random import Random

from interlocking.logic.engine import Engine
from interlocking.logic.tables import Device
from interlocking.logic.terms import Input
from interlocking.plant import Plant
from interlocking.proof.claim_checker import Change, ClaimChecker, Counterexample, Event, replay
from interlocking.proof.model import Model
from interlocking.proof.network import ONE, ZERO, Values
from interlocking.proof.spec import Claim

RUNS = 1 << 13
ALL = (1 << RUNS) - 1
MOST_REPLAYS, MOST_FOR_PAIRS = 4, 16

Choice = Input | Device
"""An input changes, or a device's timer expires."""


def search(
    plant: Plant, model: Model, claim: Claim, hops: int, moves: int
) -> Counterexample | None:
    """`hops` is how far from the claim things may happen, in devices."""
    for choices in islice(_Runs(plant, model, claim, hops).breaking(moves), MOST_REPLAYS):
        if found := replay(plant, model.spec, [claim], _events(plant, model, choices)):
            return _shortened(plant, model, found)
    return None


def _shortened(plant: Plant, model: Model, found: Counterexample) -> Counterexample:
    """Leave out any event, or two, that the fault does not need."""

    def without(*dropped: int) -> Counterexample | None:
        events = (event for n, event in enumerate(found.events) if n not in dropped)
        return replay(plant, model.spec, [found.claim], events)

    for place in reversed(range(len(found.events))):
        found = without(place) or found
    places = range(len(found.events) if len(found.events) <= MOST_FOR_PAIRS else 0)
    for pair in combinations_with_replacement(places, 2):
        if shorter := without(*pair):
            return _shortened(plant, model, shorter)
    return found


class _Runs:
    """`_after` is each variable after one move, which `_wishes` choose if the logic has settled."""

    def __init__(self, plant: Plant, model: Model, claim: Claim, hops: int) -> None:
        self._plant, self._model, self._random = plant, model, Random(hops)
        net, holds = model.net, model.literal(claim.holds)
        near = self._near(holds, hops)
        rest = model.values(Engine(plant.program))
        self._start = {v: value for v, value in rest.items() if model.owner.get(v, v) in near}
        far = {v: value for v, value in rest.items() if v not in self._start}
        devices = [device for device, bits in model.states.items() if bits[0] in near]
        quiet = {device: net.substitute(model.quiet[device], far) for device in devices}
        turns, settled = model.first_to_step(quiet)
        self._broken = net.every((settled, -net.substitute(holds, far)))

        expiries = {device.expired for device in model.states}
        inputs = [s for s in model.fresh if model.inputs.get(s) in near and s not in expiries]
        timers = sorted((d for d in devices if d.table.timed), key=lambda d: d.seconds)
        self._wishes = {source: net.variable() for source in inputs}
        self._wish_to_wait = net.variable()
        self._choices: dict[Choice, int] = {}
        self._after: Values = {}
        sensed = self._choose(settled, timers)
        memories = (model.inputs[memory] for memory in model.spec.memories)
        sensed |= {v: net.substitute(model.sense[v], far) for v in memories if v in near}
        self._after |= {v: net.choose(settled, new, v) for v, new in sensed.items()}
        for device in devices:
            for v, new in model.steps[device].items():
                stepped = net.substitute(new, far)
                self._after[v] = net.choose(turns[device], stepped, self._after.get(v, v))

    def _near(self, literal: int, hops: int) -> set[int]:
        model = self._model
        feeds = {bits[0]: [*model.steps[device].values()] for device, bits in model.states.items()}
        feeds |= {model.inputs[m]: [model.sense[model.inputs[m]]] for m in model.spec.memories}
        near = set(model.owners(literal))
        for _ in range(hops):
            near.update(*[model.owners(new) for owner in near for new in feeds.get(owner, ())])
        return near

    def _choose(self, settled: int, timers: list[Device]) -> Values:
        """The inputs after one of them has changed, or one timer has expired, or a pulse fallen."""
        model, net, choices = self._model, self._model.net, self._choices
        pulses = [model.inputs[source] for source in self._wishes if source.pulse]
        pulses += [pulse for timer in timers for pulse in model.timer_pulses(timer)]
        free = net.every((settled, *(-pulse for pulse in pulses)))
        sensed: Values = {}

        # Only waiting takes time, so short timers expire first, and those of one length together.
        owed = {timer.seconds: net.variable() for timer in timers}
        due = net.some(net.every((owed[t.seconds], model.timed(t))) for t in timers)
        waits = net.every((free, net.some((due, self._wish_to_wait))))
        for timer in timers:
            choices[timer] = net.every((waits, model.timed(timer)))
            waits = net.every((waits, -model.timed(timer)))
            sensed |= dict.fromkeys(model.timer_pulses(timer), choices[timer])
        for length, was in owed.items():
            rang = net.some(choices[timer] for timer in timers if timer.seconds == length)
            self._start[was], self._after[was] = ZERO, net.choose(free, rang, was)

        free = net.every((free, *(-rings for rings in choices.values())))
        for source, wish in self._wishes.items():
            choices[source], free = net.every((free, wish)), net.every((free, -wish))
            old = model.inputs[source]
            sensed[old] = net.choose(choices[source], -old, ZERO if source.pulse else old)
        for contact in self._plant.logic.contacts.values():
            value, known = model.inputs[contact.value], model.inputs[contact.known]
            if value in sensed:
                sensed[value] = net.every((sensed[value], sensed.get(known, ONE)))
        return sensed

    def _some(self, halvings: int) -> int:
        """One run in two to this power."""
        runs = ALL
        for _ in range(halvings):
            runs &= self._random.getrandbits(RUNS)
        return runs

    def breaking(self, moves: int) -> Iterator[list[Choice]]:
        """What was done in runs that broke the claim, those that did so soonest first."""
        net, choices = self._model.net, self._choices
        cone = net.cone((*self._after.values(), *choices.values(), self._broken))
        gates = [(node, tuple(parts)) for node in cone if (parts := net.gates[node])]
        # A fault needs much to be in order, so a run leaves most contacts alone.
        rarity = {s: 5 if s.name.endswith("?") else 2 if s.rest else 1 for s in self._wishes}
        works = {self._wishes[source]: self._some(rare) for source, rare in rarity.items()}
        works[self._wish_to_wait] = ALL
        dice = [self._some(len(works).bit_length() // 2 + 1) for _ in range(4 * len(works))]
        state = {v: ALL if value == ONE else 0 for v, value in self._start.items()}
        history: list[list[int]] = []
        unbroken = ALL
        for _ in range(moves):
            rolls = zip(works.items(), self._random.sample(dice, len(works)), strict=True)
            state |= {wish: worked & roll for (wish, worked), roll in rolls}
            values = _evaluated(gates, state)
            if broken := values[self._broken] & unbroken:
                unbroken &= ~broken
                run = broken & -broken
                pairs = (zip(choices, made, strict=True) for made in history)
                yield [choice for pair in pairs for choice, runs in pair if runs & run]
            history.append([values[literal] for literal in choices.values()])
            state |= {v: values[new] for v, new in self._after.items()}


def _evaluated(gates: Sequence[tuple[int, tuple[int, ...]]], state: Values) -> Values:
    values = {ONE: ALL, ZERO: 0} | state | {-v: runs ^ ALL for v, runs in state.items()}
    for node, parts in gates:
        runs = ALL
        for part in parts:
            runs &= values[part]
        values[node], values[-node] = runs, runs ^ ALL
    return values


def _events(plant: Plant, model: Model, choices: list[Choice]) -> Iterator[Event]:
    """Needs a run of its own, to learn how long each wait is."""
    checker = ClaimChecker(plant, model.spec, ())
    for choice in choices:
        if (event := _event(plant, checker.engine, choice)) is not None:
            checker.apply(event)
            yield event


def _event(plant: Plant, engine: Engine, choice: Choice) -> Event | None:
    if isinstance(choice, Device):
        return engine.deadlines[choice] - engine.now if choice in engine.deadlines else None
    name = choice.name.removesuffix("?")
    known = name not in plant.logic.contacts or engine.value(plant.logic.contacts[name].known)
    if name != choice.name:
        return Change(name, None if known else False)
    return Change(name, not engine.value(choice)) if known else None
