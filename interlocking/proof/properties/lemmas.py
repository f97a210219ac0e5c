"""How the devices keep the properties: the facts that carry the induction from step to step.

Unlike a claim, a lemma may read the devices' insides. A wrong one can only lose a proof.
"""

from itertools import combinations

from interlocking.layout.track import Move
from interlocking.logic.terms import Term, all_of
from interlocking.proof.properties.journeys import Journey, Journeys


def state(journeys: Journeys) -> None:
    _circuits(journeys)
    _locks(journeys)
    for journey in journeys.by_path.values():
        _signal(journeys, journey)
        _train(journeys, journey)
        _traffic(journeys, journey)
    for path in journeys.observed.every_path:
        if path not in journeys.by_path:
            unopposed = journeys.plant.traffic.unopposed(path.route)
            journeys.spec.lemma(journeys.accepted(path), unopposed)


def _circuits(journeys: Journeys) -> None:
    """A circuit's device says clear exactly when the circuit is not busy."""
    observed, spec = journeys.observed, journeys.spec
    for name, circuit in journeys.plant.circuits.items():
        device, made = circuit.device, observed.made(f"circuit.{name}.clear")
        spec.lemma(device.is_("clear") & made, ~observed.busy[name])
        spec.lemma(~device.is_("clear") & made, observed.shunted[name])
        spec.lemma(spec.rang(device) & made, device.expired & ~device.is_("occupied"))


def _locks(journeys: Journeys) -> None:
    plant, spec = journeys.plant, journeys.spec

    def called(moves: tuple[Move, ...]) -> Term:
        return all_of(plant.switches.called(move) for move in moves if move.piece.lever)

    for route, lock in plant.route_locks.items():
        spec.lemma(lock.holding, called(route.moves))
        for passage in route.passages:
            spec.lemma(
                lock.device.is_("cleared", "dropped", "timing", "taken"),
                plant.sections.by_passage[passage].locked,
            )
    for passage, section in plant.sections.by_passage.items():
        spec.lemma(section.locked, called(passage))
    by_route = {path.route: journey for path, journey in journeys.by_path.items()}
    for sections in plant.sections.in_circuit.values():
        for one, other in combinations(sections, 2):
            both = set(one.routes) & set(other.routes)
            if not both:
                spec.lemma(one.claimed, ~other.claimed)
                continue
            # A route that crosses itself has both, so speak of the routes that have only one.
            for own, rival in ((one, other), (other, one)):
                for route in (route for route in own.routes if route not in both):
                    spec.lemma(plant.route_locks[route].holding, ~rival.claimed)
                    if journey := by_route.get(route):
                        place = route.passages.index(own.passage)
                        spec.lemma(journey.bound[place], ~rival.claimed)


def _signal(journeys: Journeys, journey: Journey) -> None:
    spec, path = journeys.spec, journey.path
    lock = journeys.plant.route_locks[path.route]
    spec.lemma(journeys.was_offered[path], journey.was_held)
    spec.lemma(journey.was_held, ~journeys.observed.shunted[path.circuit(0)])
    spec.lemma(journey.offered, lock.device.is_("cleared", "dropped"))
    locked = all_of(journeys.plant.sections.by_passage[passage].locked for passage in path.passages)
    spec.lemma(journey.held, lock.shown & locked)


def _train(journeys: Journeys, journey: Journey) -> None:
    """The section under a train is entered or about to be, and all those ahead are locked."""
    spec, plant, path = journeys.spec, journeys.plant, journey.path
    sections = [plant.sections.by_passage[passage] for passage in path.passages]
    for section, coming in zip(sections, journey.coming, strict=False):
        spec.lemma(coming, section.locked)
    lock = plant.route_locks[path.route]
    came, about_to = [journey.was_held, *journey.was_in], lock.shown | lock.device.is_("taken")
    about_to &= all_of(section.locked for section in sections)
    for place, was_in in enumerate(journey.was_in):
        section, busy = sections[place], journeys.observed.busy[path.circuit(place)]
        if place:
            about_to = sections[place - 1].entered & section.locked
        spec.lemma(came[place] & busy, section.entered | about_to)
        spec.lemma(was_in & busy, section.entered)
        spec.lemma(was_in, ~section.device.expired)
    for place, last_seen in enumerate(journey.last_seen):
        spec.lemma(last_seen, sections[place].entered & ~sections[place + 1].entered)
        was_ahead = journeys.observed.shunted[path.circuit(place + 1)]
        spec.lemma(journey.was_last_seen[place], ~was_ahead)


def _traffic(journeys: Journeys, journey: Journey) -> None:
    plant, path = journeys.plant, journey.path
    next_signal = path.next_signal
    automatic = next_signal is not None and next_signal not in plant.locking
    beyond = plant.graph.past(next_signal)[:1] if next_signal and automatic else ()
    for traffic, forward in plant.traffic.for_route[path.route]:
        inside = set(traffic.block.running(forward))
        for bound, moves in zip(journey.bound, (*path.passages, beyond), strict=True):
            if inside.intersection(moves):
                journeys.spec.lemma(bound, traffic.set[forward])
