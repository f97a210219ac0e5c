"""How the devices keep the properties: the facts that carry the induction from step to step.

Unlike a claim, a lemma may read the devices' insides. A wrong one can only lose a proof.
"""

from itertools import combinations

from interlocking.logic.terms import Term, all_of
from interlocking.proof.properties.authority import Authority, Journey
from interlocking.track import Move


def state(authority: Authority) -> None:
    _circuits(authority)
    _locks(authority)
    for journey in authority.journeys.values():
        _signal(authority, journey)
        _train(authority, journey)
        _traffic(authority, journey)
    for path in authority.ground.every_path:
        if path not in authority.journeys:
            authority.spec.lemma(authority.accepted(path), authority.plant.unopposed(path.route))


def _circuits(authority: Authority) -> None:
    """A circuit's device says clear exactly when the circuit is not busy."""
    ground, spec = authority.ground, authority.spec
    for name, circuit in authority.plant.circuits.items():
        device, made = circuit.device, ground.made(f"circuit.{name}.clear")
        spec.lemma(device.is_("clear") & made, ~ground.busy[name])
        spec.lemma(~device.is_("clear") & made, ground.shunted[name])
        spec.lemma(spec.rang(device) & made, device.expired & ~device.is_("occupied"))


def _locks(authority: Authority) -> None:
    plant, spec = authority.plant, authority.spec

    def called(moves: tuple[Move, ...]) -> Term:
        return all_of(plant.called(move) for move in moves if move.piece.lever)

    for route, lock in plant.locks.items():
        spec.lemma(lock.holding, called(route.moves))
        for passage in route.passages:
            spec.lemma(
                lock.device.is_("cleared", "dropped", "timing", "taken"),
                plant.sections[passage].locked,
            )
    for passage, section in plant.sections.items():
        spec.lemma(section.locked, called(passage))
    journeys = {path.route: journey for path, journey in authority.journeys.items()}
    for sections in plant.sections_in.values():
        for one, other in combinations(sections, 2):
            both = set(one.routes) & set(other.routes)
            if not both:
                spec.lemma(one.claimed, ~other.claimed)
                continue
            # A route that crosses itself has both, so speak of the routes that have only one.
            for own, rival in ((one, other), (other, one)):
                for route in (route for route in own.routes if route not in both):
                    spec.lemma(plant.locks[route].holding, ~rival.claimed)
                    if journey := journeys.get(route):
                        place = route.passages.index(own.passage)
                        spec.lemma(journey.bound[place], ~rival.claimed)


def _signal(authority: Authority, journey: Journey) -> None:
    spec, path = authority.spec, journey.path
    lock = authority.plant.locks[path.route]
    spec.lemma(authority.was_offered[path], journey.was_held)
    spec.lemma(journey.was_held, ~authority.ground.shunted[path.circuit(0)])
    spec.lemma(journey.offered, lock.device.is_("cleared", "dropped"))
    locked = all_of(authority.plant.sections[passage].locked for passage in path.passages)
    spec.lemma(journey.held, lock.shown & locked)


def _train(authority: Authority, journey: Journey) -> None:
    """The section under a train is entered or about to be, and all those ahead are locked."""
    spec, plant, path = authority.spec, authority.plant, journey.path
    sections = [plant.sections[passage] for passage in path.passages]
    for section, coming in zip(sections, journey.coming, strict=False):
        spec.lemma(coming, section.locked)
    lock = plant.locks[path.route]
    came, about_to = [journey.was_held, *journey.was_in], lock.shown | lock.device.is_("taken")
    about_to &= all_of(section.locked for section in sections)
    for place, was_in in enumerate(journey.was_in):
        section, busy = sections[place], authority.ground.busy[path.circuit(place)]
        if place:
            about_to = sections[place - 1].entered & section.locked
        spec.lemma(came[place] & busy, section.entered | about_to)
        spec.lemma(was_in & busy, section.entered)
        spec.lemma(was_in, ~section.device.expired)
    for place, last_seen in enumerate(journey.last_seen):
        spec.lemma(last_seen, sections[place].entered & ~sections[place + 1].entered)
        spec.lemma(journey.was_last_seen[place], ~authority.ground.shunted[path.circuit(place + 1)])


def _traffic(authority: Authority, journey: Journey) -> None:
    plant, path = authority.plant, journey.path
    next_signal = path.next_signal
    automatic = next_signal is not None and next_signal not in plant.locking
    beyond = plant.graph.past(next_signal)[:1] if next_signal and automatic else ()
    for traffic, forward in plant.traffic_for[path.route]:
        inside = set(traffic.block.running(forward))
        for bound, moves in zip(journey.bound, (*path.passages, beyond), strict=True):
            if inside.intersection(moves):
                authority.spec.lemma(bound, traffic.set[forward])
