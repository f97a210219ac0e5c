"""Absolute permissive block. That no two trains are admitted head on is in conflicts.py."""

from itertools import takewhile

from interlocking.devices.traffic import STATE
from interlocking.logic.terms import TRUE, Term, any_of, implies
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Observed, Path
from interlocking.proof.spec import Allowance, Property

TUMBLE_DOWN = Property(
    "Between headblocks, a signal is off toward a train only to follow it", "236.204"
)
HEADBLOCKS = Allowance(
    "Headblocks, where trains that are admitted toward each other meet",
    "236.204",
    "none are admitted toward each other between one headblock and the next",
)


def state(journeys: Journeys) -> None:
    observed, spec, plant = journeys.observed, journeys.spec, journeys.plant
    for name, signal in plant.plan.signals.items():
        if signal.headblock:
            spec.allow(HEADBLOCKS, name)
    paths = [path for path in observed.every_path if path.route in plant.traffic.sticks]
    met = {path.signal: _met(observed, path) for path in paths}
    for path in paths:
        output = observed.at_stop(path.signal)
        fault = f"signal {path.signal} is off toward a train that may be coming"
        for traffic, forward in plant.traffic.for_route[path.route]:
            moves = traffic.block.running(forward)
            first = next((n for n, move in enumerate(moves) if move in path.moves), 0)
            train = any_of(observed.busy[move.piece.circuit] for move in moves[first:])
            with_it = observed.outputs[f"traffic.{traffic.block.name}.{STATE[forward]}"]
            if traffic.block.permissive:
                spec.claim(TUMBLE_DOWN, implies(path.admits & train, with_it), fault, output)
        if path.next_signal in met and plant.graph.headblocks.isdisjoint(m.end for m in path.moves):
            holds = implies(path.admits & ~_busy(observed, path), ~met[path.next_signal])
            spec.claim(TUMBLE_DOWN, holds, fault, output)


def _busy(observed: Observed, path: Path) -> Term:
    rest = takewhile(lambda move: move.start not in observed.graph.headblocks, path.moves[1:])
    return any_of(observed.busy[move.piece.circuit] for move in (path.moves[0], *rest))


def _met(observed: Observed, path: Path) -> Term:
    """What is in this signal's block came in while nothing was at the signal to pass it."""
    spec, busy = observed.spec, _busy(observed, path)
    rear = observed.graph.in_rear(path.signal)
    behind = any_of(observed.seen_open(f"circuit.{m.piece.circuit}.clear") for m in rear)
    behind = behind if rear else TRUE
    was_clear = spec.memory(f"{path.signal}.block-was-clear", ~busy)
    was_met = spec.memory(f"{path.signal}.block-was-met")
    was_met.keeps = busy & (was_met | (was_clear & ~behind))
    stick = observed.plant.traffic.sticks[path.route]
    spec.lemma(was_met | (was_clear & ~behind), ~stick.up)
    spec.lemma(was_met & busy, stick.device.is_("against"))
    return was_met.keeps
