"""What the field tells the office: a term for every lamp, and the station that sends it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ctc.model.columns import Column
from interlocking.description.plan import POSITIONS, SIDES
from interlocking.logic.terms import Term, any_of
from interlocking.plant import Plant

PREFIX = "lamp."
# The station of track that no column is connected with.
UNATTENDED = ""


def with_lamps(plant: Plant, columns: Sequence[Column]) -> tuple[Plant, dict[str, str]]:
    """The plant with an output for each lamp, and the code button of each lamp's field station."""
    button = {lever: column.button for column in columns for lever in column.levers}
    nearest = _nearest_station(plant, button)
    lamps = [
        *((name, term, button[lever]) for name, term, lever in _lever_lamps(plant)),
        *((name, term, nearest[circuit]) for name, term, circuit in _track_lamps(plant)),
    ]
    for name, signal in plant.plan.signals.items():
        station = button[signal.control[0]] if signal.control else nearest[signal.into]
        lamps += [(lamp, term, station) for lamp, term in _signal_lamps(plant, name)]
    logic = plant.logic.with_outputs({PREFIX + name: term for name, term, _ in lamps})
    return replace(plant, logic=logic), {name: station for name, _, station in lamps}


def _nearest_station(plant: Plant, button: dict[str, str]) -> dict[str, str]:
    graph = plant.graph
    nearest: dict[str, str] = {}
    for lever, switches in (graph.lock_levers | graph.switch_levers).items():
        nearest |= {switch.circuit: button[lever] for switch in switches}
    for lever, signals in graph.signal_levers.items():
        for signal in signals:
            nearest.setdefault(graph.admits[signal].circuit, button[lever])
    reached = list(nearest)
    for circuit in reached:
        for piece in graph.circuits[circuit]:
            for joint in piece.joints:
                other = graph.beyond(piece, joint)
                if other and other.circuit not in nearest:
                    nearest[other.circuit] = nearest[circuit]
                    reached.append(other.circuit)
    return {circuit: nearest.get(circuit, UNATTENDED) for circuit in graph.circuits}


def _in_state(plant: Plant, signals: Sequence[str], *states: str) -> Term:
    routes = (route for signal in signals for route in plant.routes_from[signal])
    return any_of(plant.route_locks[route].device.is_(*states) for route in routes)


def _lever_lamps(plant: Plant) -> Iterator[tuple[str, Term, str]]:
    for name, lever in plant.switches.levers.items():
        for position in POSITIONS:
            yield f"lever.{name}.{position}", lever.proven[position], name
        if lever.local:
            yield f"lever.{name}.local", lever.local.released, name
    for name in plant.graph.lock_levers:
        yield f"lever.{name}.normal", plant.switch_locks[name].secure, name
        yield f"lever.{name}.reverse", plant.switch_locks[name].unlocked, name
    for name, signals in plant.graph.signal_levers.items():
        for side in SIDES:
            on_side = (s for s in signals if plant.plan.signals[s].control == (name, side))
            yield f"lever.{name}.{side}", any_of(plant.masts[s].off for s in on_side), name
        off = any_of(plant.masts[signal].off for signal in signals)
        yield f"lever.{name}.stop", ~off & ~_in_state(plant, signals, "lit", "timing"), name


def _signal_lamps(plant: Plant, name: str) -> Iterator[tuple[str, Term]]:
    off = plant.masts[name].off
    yield f"signal.{name}.clear", off
    if name in plant.locking:
        yield f"signal.{name}.waiting", ~off & _in_state(plant, [name], "lined", "cleared")
        yield f"signal.{name}.timing", _in_state(plant, [name], "timing")


def _track_lamps(plant: Plant) -> Iterator[tuple[str, Term, str]]:
    for name, circuit in plant.circuits.items():
        yield f"circuit.{name}", ~circuit.reads_clear, name
        through: dict[str, list[Term]] = defaultdict(list)
        for section in plant.sections.in_circuit[name]:
            for joint in (section.passage[0].start, section.passage[-1].end):
                through[joint].append(section.locked)
        for joint, locked in through.items():
            yield f"lined.{name}.{joint}", any_of(locked), name
    for name, piece in plant.graph.switches.items():
        lies = (
            plant.switches.levers[piece.lever].proven
            if piece.lever
            else plant.switches.contacts[name].detected
        )
        for position in POSITIONS:
            yield f"switch.{name}.{position}", lies[position], piece.circuit
    for traffic in plant.traffic.blocks:
        for forward, is_set in traffic.set.items():
            toward = {move.piece.circuit: move.end for move in traffic.block.running(forward)}
            for name, joint in toward.items():
                yield f"traffic.{name}.{joint}", is_set, name
    for name, lock in plant.switch_locks.items():
        yield f"seal.{name}", ~lock.sealed.made, lock.pieces[0].circuit
    for name, contact in plant.detectors.items():
        yield f"detector.{name}", ~contact.made, plant.plan.detectors[name].circuit
