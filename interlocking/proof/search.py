"""Looks for a run from rest that breaks a claim, by unrolling the model around it.

The run must be one that a script can play: one input changes at a time, and timers expire in the
order of their lengths. What the solver finds counts only once the running logic has done the same.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from interlocking.logic.engine import Engine
from interlocking.logic.tables import Device
from interlocking.logic.terms import Input
from interlocking.plant import Plant
from interlocking.proof.model import Model
from interlocking.proof.network import ONE, ZERO, Values
from interlocking.proof.solver import Answer, Slice, UndecidedError
from interlocking.proof.spec import Claim
from interlocking.proof.watch import Change, Counterexample, Event, Watch, replay

# How far from the claim things may happen, and how many moves a run may have.
REACHES = ((2, 32), (3, 64))
STRIDE, EFFORT = 8, 60_000


def search(plant: Plant, model: Model, claim: Claim) -> Counterexample | None:
    for hops, depth in REACHES:
        run = _Unrolling(plant, model, claim, hops)
        with suppress(UndecidedError):
            for _ in range(0, depth, STRIDE):
                answer = run.solver.find([run.extend() for _ in range(STRIDE)], EFFORT)
                if answer and (found := replay(plant, model.spec, [claim], run.events(answer))):
                    return _shortened(plant, model, found)
    return None


def _shortened(plant: Plant, model: Model, found: Counterexample) -> Counterexample:
    """Leave out any event, or two, that the fault does not need."""
    for size in (1, 2):
        for dropped in combinations(range(len(found.events)), size):
            events = (event for n, event in enumerate(found.events) if n not in dropped)
            if shorter := replay(plant, model.spec, [found.claim], events):
                return _shortened(plant, model, shorter)
    return found


class _Unrolling:
    def __init__(self, plant: Plant, model: Model, claim: Claim, hops: int) -> None:
        self._plant, self._model, self._net = plant, model, model.net
        self.solver = Slice(model)
        holds = model.literal(claim.holds)
        near = self._near(holds, hops)
        rest = model.values(Engine(plant.program))
        self._now = {v: value for v, value in rest.items() if model.owner.get(v, v) in near}
        far = {v: value for v, value in rest.items() if v not in self._now}

        def local(literal: int) -> int:
            return self._net.substitute(literal, far)

        devices = [device for device, bits in model.states.items() if bits[0] in near]
        turns, self._settled = model.first_to_step({d: local(model.quiet[d]) for d in devices})
        self._steps = {
            variable: (turns[device], local(new))
            for device in devices
            for variable, new in model.steps[device].items()
        }
        memories = (model.inputs[memory] for memory in model.spec.memories)
        self._memories = {v: local(model.sense[v]) for v in memories if v in near}
        self._broken = self._net.every((self._settled, -local(holds)))
        self._timers = sorted((d for d in devices if d.table.timed), key=lambda d: d.seconds)
        expiries = {device.expired for device in model.states}
        self._inputs = [
            source
            for source in model.fresh
            if model.inputs.get(source) in near and source not in expiries
        ]
        self._owed = dict.fromkeys((timer.seconds for timer in self._timers), ZERO)
        self._choices: list[dict[Input | Device, int]] = []

    def _near(self, literal: int, hops: int) -> set[int]:
        model = self._model
        feeds = {bits[0]: [*model.steps[device].values()] for device, bits in model.states.items()}
        feeds |= {model.inputs[m]: [model.sense[model.inputs[m]]] for m in model.spec.memories}
        near = set(model.owners(literal))
        for _ in range(hops):
            near.update(*[model.owners(new) for owner in near for new in feeds.get(owner, ())])
        return near

    def extend(self) -> int:
        """Add one move. Returns the literal that says that the claim was broken just before it."""
        net, before = self._net, self._now
        values = dict(before)
        settled = net.substitute(self._settled, values)
        sensed = {v: net.substitute(new, values) for v, new in self._memories.items()}
        sensed |= self._choose(settled, values)
        self._now = {v: net.choose(settled, sensed.get(v, old), old) for v, old in before.items()}
        for variable, (turn, new) in self._steps.items():
            stepped = net.substitute(turn, values), net.substitute(new, values)
            self._now[variable] = net.choose(*stepped, self._now[variable])
        return net.substitute(self._broken, values)

    def _choose(self, settled: int, values: Values) -> Values:
        """The inputs after one of them has changed, or one timer has expired, or a pulse fallen."""
        net, model, before = self._net, self._model, self._now
        pulses = [model.inputs[source] for source in self._inputs if source.pulse]
        pulses += [pulse for timer in self._timers for pulse in model.timer_pulses(timer)]
        free = net.every((settled, *(-before[pulse] for pulse in pulses)))
        choices: dict[Input | Device, int] = {}
        sensed: Values = {}

        # Timers of one length were started together, since only waiting takes time.
        running = {t: net.substitute(model.timed(t), values) for t in self._timers}
        owed = net.some(
            net.every((self._owed[timer.seconds], runs)) for timer, runs in running.items()
        )
        waits = net.every((free, net.some((owed, net.variable()))))
        for timer, runs in running.items():
            choices[timer] = rings = net.every((waits, runs))
            waits = net.every((waits, -runs))
            sensed |= dict.fromkeys(model.timer_pulses(timer), rings)
        for length, was in self._owed.items():
            rang = net.some(choices[timer] for timer in running if timer.seconds == length)
            self._owed[length] = net.choose(free, rang, was)

        free = net.every((free, *(-rings for rings in choices.values())))
        for source in self._inputs:
            wish, old = net.variable(), before[model.inputs[source]]
            choices[source] = net.every((free, wish))
            free = net.every((free, -wish))
            kept = ZERO if source.pulse else old
            sensed[model.inputs[source]] = net.choose(choices[source], -old, kept)
        for contact in self._plant.logic.contacts.values():
            value, known = model.inputs[contact.value], model.inputs[contact.known]
            if value in sensed:
                sensed[value] = net.every((sensed[value], sensed.get(known, ONE)))
        # Some input does change, which spares the solver runs that only idle.
        self.solver.assume([-free] if self._inputs else [])
        self.solver.mention(choices.values())
        self._choices.append(choices)
        return sensed

    def events(self, answer: Answer) -> Iterator[Event]:
        """Needs a run of its own, to learn how long each wait is."""
        watch = Watch(self._plant, self._model.spec, ())
        for choices in self._choices:
            chosen = [choice for choice, literal in choices.items() if answer(literal)]
            for event in self._event(watch.engine, chosen):
                watch.apply(event)
                yield event

    def _event(self, engine: Engine, chosen: Sequence[Input | Device]) -> Iterator[Event]:
        for choice in chosen:
            if isinstance(choice, Device):
                if choice in engine.deadlines:
                    yield engine.deadlines[choice] - engine.now
            elif (name := choice.name.removesuffix("?")) in self._plant.logic.contacts:
                known = engine.value(self._plant.logic.contacts[name].known)
                if name != choice.name:
                    yield Change(name, None if known else False)
                elif known:
                    yield Change(name, not engine.value(choice))
            else:
                yield Change(choice.name, not engine.value(choice))
