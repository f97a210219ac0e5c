"""Whatever the dispatcher does, and whatever fails, trains that obey signals have no accident."""

import random

import pytest

from tests.random_plants import random_plant


def commands(play, pick, steps):
    territory = play.railroad.territory
    graph, routes = territory.graph, territory.plant.routes
    worked = [route for route in routes if graph.plan.signals[route.entrance].lever]
    broken = []
    for step in range(steps):
        trains = play.now.trains
        calling = [route for route in worked for t in trains if t.signal == route.entrance]
        lever = pick.choice(list(territory.column_of))
        signal_lever = pick.choice(list(graph.signal_levers))
        roll = pick.random()
        if roll < 0.3:
            route = pick.choice(calling if calling and roll < 0.22 else worked)
            yield f"route {route.entrance} {route.exit} via {pick.choice(route.circuits)}"
        elif roll < 0.42:
            yield f"lever {lever} {pick.choice('NR')}; code {lever}"
        elif roll < 0.48:
            yield f"cancel {signal_lever}"
        elif roll < 0.54:
            toggle = "call-on" if f"call-on.{signal_lever}" in territory.points.by_name else "fleet"
            yield f"{toggle} {signal_lever} {pick.choice(('on', 'off'))}; code {signal_lever}"
        elif roll < 0.57:
            names = {"switch": graph.switches, "lamp": graph.admits, "circuit": graph.circuits}
            kind = pick.choice([*names, "line"])
            broken.append(f"{kind} {pick.choice(list(names.get(kind, [''])))}")
            yield f"fail {broken[-1]}"
        elif roll < 0.65 and broken:
            yield f"mend {broken.pop(0)}"
        elif roll < 0.72 and len(trains) + len(play.railroad.arrivals.waiting) < 4:
            kind = pick.choice(("passenger", "freight", "engine"))
            yield f"train add N{step} {pick.choice(graph.edges)} {kind}"
        elif roll < 0.735 and (standing := [train for train in trains if not train.mph]):
            yield f"train remove {pick.choice(standing).name}"
        else:
            yield f"wait {pick.choice((1, 4, 20, 60, 200, 400))}s"
    yield from (f"mend {fault}" for fault in broken)


def run(railroad, seed, steps=400):
    pick = random.Random(seed)
    play = railroad(random_plant(seed), code=pick.choice(("0s", "3s")))
    for line in commands(play, pick, steps):
        play(line)
        assert not play.railroad.roster.accidents, f"seed {seed}"
    # And whatever happened, the dispatcher can get every switch back.
    for train in (*play.railroad.arrivals.waiting, *play.railroad.roster.trains):
        play(f"train remove {train}")
    for lever in play.railroad.territory.graph.signal_levers:
        play(f"cancel {lever}")
    play("wait 30m")
    assert not [name for name, switch in play.now.switches.items() if switch.locked], seed
    # Parts of a snapshot are kept from one to the next, and none may have gone stale.
    now, machine, views = play.now, play.railroad.machine, play.railroad.views
    assert (now.levers, now.lamps, now.occupied) == (machine.levers, machine.lamps, views.occupied)
    assert (now.signals, now.switches, now.locks) == (views.signals, views.switches, views.locks)
    return play.railroad.roster.delivered


@pytest.mark.parametrize("first", (0, 15, 135, 300))
def test_no_collision_or_derailment_and_trains_get_through(railroad, first):
    delivered = [run(railroad, seed) for seed in range(first, first + 6)]
    # Many a random plant leads every train to a dead end, or round an oval for ever.
    assert sum(delivered) >= 10 and sum(map(bool, delivered)) > len(delivered) / 2


@pytest.mark.parametrize("guard", ["call_reverse", "line"])
def test_that_test_finds_accidents_once_a_guard_is_gone(railroad, monkeypatch, guard):
    from interlocking.logic.tables import Device
    from interlocking.logic.terms import all_of

    honest = Device.guard

    def careless(device, **guards):
        if guard in guards:
            guards = guards | {guard: all_of(guards[guard].terms[:2])}
        honest(device, **guards)

    monkeypatch.setattr(Device, "guard", careless)
    with pytest.raises(AssertionError, match="seed"):
        for seed in range(60):
            run(railroad, seed)
