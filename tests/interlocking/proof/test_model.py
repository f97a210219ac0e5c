"""The solver's model is the running logic, and the claims hold on it with no solver involved."""

import random

import pytest

from ctc import load_plant
from interlocking.logic.engine import Engine
from interlocking.proof.claim_checker import Change, ClaimChecker
from interlocking.proof.model import Model
from interlocking.proof.network import ONE, ZERO
from interlocking.proof.properties import specify
from tests.effort import THOROUGH
from tests.interlocking.proof.mutants import JUNCTION
from tests.random_plants import random_plant


def lining(plant, route):
    for lever, position in route.levers.items():
        yield Change(f"control.{lever}.{position}", True)
    for switch, position in route.switches.items():
        for contact in ("normal", "reverse"):
            yield Change(f"switch.{switch}.{contact}", contact == position)
    if control := plant.plan.signals[route.entrance].control:
        yield Change("control.{}.{}".format(*control), True)
        yield Change(f"control.{control[0]}.coded", True)


def events(plant, pick, count):
    """Mostly what lets things happen: controls, and contacts put back as they rest."""
    contacts = list(plant.logic.contacts.values())
    controls = [name for name in plant.logic.inputs if name.startswith("control.")]
    for _ in range(count):
        roll = pick.random()
        if roll < 0.15 and plant.route_locks:
            yield from lining(plant, pick.choice(list(plant.route_locks)))
        elif roll < 0.4:
            yield Change(pick.choice(controls), pick.random() < 0.7)
        elif roll < 0.6:
            yield float(pick.choice((2, 6, 300)))
        elif roll < 0.7:
            name, lie = pick.choice(list(plant.switches.contacts)), pick.random() < 0.5
            yield from (
                Change(f"switch.{name}.normal", lie),
                Change(f"switch.{name}.reverse", not lie),
            )
        else:
            contact = pick.choice(contacts).value
            yield Change(contact.name, pick.choice((*[contact.rest] * 3, not contact.rest, None)))


class Shadowed(Engine):
    """Checks each step that it takes, and each time that it settles, against the model."""

    model, steps = None, 0

    def _step(self, place):
        if not self.model:
            return super()._step(place)
        model, device = self.model, self.program.nodes[place]
        before = model.values(self)
        assert model.net.substitute(self.turns[device], before) == ONE
        after = {v: model.net.substitute(new, before) for v, new in model.steps[device].items()}
        super()._step(place)
        assert after.items() <= model.values(self).items()
        self.steps += 1
        return None

    def check_settled(self):
        model, values = self.model, self.model.values(self)
        assert model.net.substitute(self.settled, values) == ONE
        for term in model.logic.outputs.values():
            wanted = ONE if self.value(term) else ZERO
            assert model.net.substitute(model.literal(term), values) == wanted
        for device in model.states:
            assert (device in self.deadlines) <= self.value(device.is_(*device.table.timed))


@pytest.fixture(params=["siding", JUNCTION, 3, *([6] if THOROUGH else [])])
def plant(request, plant_file):
    seed = request.param
    return load_plant(plant_file(random_plant(seed, 3)) if isinstance(seed, int) else seed).plant


def test_the_model_and_the_running_logic_agree_step_by_step(plant, monkeypatch):
    monkeypatch.setattr("interlocking.running.Engine", Shadowed)
    spec = specify(plant)
    watch = ClaimChecker(plant, spec, spec.claims)
    engine, look = watch.engine, watch.engine.on_settled
    engine.model = Model(plant.logic, spec)
    engine.turns, engine.settled = engine.model.first_to_step(engine.model.quiet)
    engine.on_settled = lambda: (engine.check_settled(), look())
    for event in events(plant, random.Random(1), 250):
        watch.apply(event)
    assert engine.steps > 50 and watch.broken is None
