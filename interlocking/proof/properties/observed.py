"""What can be seen from the ground: where trains are, how switches lie, and where signals lead."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from interlocking.description.plan import Position
from interlocking.devices.switch import OTHER
from interlocking.layout.routes import Route
from interlocking.layout.track import Move, Passage
from interlocking.logic.terms import FALSE, TRUE, Term, all_of, any_of
from interlocking.plant import Plant
from interlocking.proof.spec import Spec


@dataclass(frozen=True, eq=False)
class Path:
    """A way from a signal to the next, which a train takes if `lies` is true.

    `passages` leaves out switching track. `route` serves only to find the devices for lemmas.
    """

    signal: str
    moves: tuple[Move, ...]
    passages: tuple[Passage, ...]
    next_signal: str | None
    lies: Term
    admits: Term
    route: Route

    def circuit(self, place: int) -> str:
        return self.passages[place][0].piece.circuit


class Observed:
    """`busy` is occupied, unknown, or clear for less than the loss-of-shunt time.

    `strays` has the start of every way that the interlocking has no route for. Once it is proved
    that no signal admits a train to those, `paths` are all the ways that there are.
    """

    def __init__(self, plant: Plant, spec: Spec) -> None:
        self.plant, self.spec, self.graph = plant, spec, plant.graph
        self.outputs = plant.logic.outputs
        # Where a train is only remembered, the properties take that memory for a detector.
        sensed = {f"circuit.{name}.clear": each.contact for name, each in plant.circuits.items()}
        self._contacts = {**plant.logic.contacts, **sensed}
        self.shunted = {name: spec.memory(f"{name}.was-busy") for name in plant.circuits}
        self.busy: dict[str, Term] = {}
        for name, circuit in plant.circuits.items():
            waited = spec.time_run(circuit.device, plant.plan.shunt(name))
            self.busy[name] = ~self.made(f"circuit.{name}.clear") | (self.shunted[name] & ~waited)
            self.shunted[name].keeps = self.busy[name]
        self._detected: dict[tuple[str, Position], Term] = {}
        self.strays: list[tuple[str, Move, Term]] = []
        self.paths = {signal: list(self._walk(signal)) for signal in plant.plan.signals}
        self.every_path = [path for paths in self.paths.values() for path in paths]

    def made(self, point: str) -> Term:
        contact = self._contacts[point]
        return contact.known & contact.value

    def seen_open(self, point: str) -> Term:
        contact = self._contacts[point]
        return contact.known & ~contact.value

    def detected(self, switch: str, position: Position) -> Term:
        if (switch, position) not in self._detected:
            other = self.plant.logic.contacts[f"switch.{switch}.{OTHER[position]}"]
            made = self.made(f"switch.{switch}.{position}")
            self._detected[switch, position] = made & other.known & ~other.value
        return self._detected[switch, position]

    def secure(self, lock: str) -> Term:
        contacts = (self.made(f"lock.{lock}.{point}") for point in ("closed", "lever", "sealed"))
        released = (self.outputs[f"lock.{lock}.{point}"] for point in ("unlocked", "timing"))
        return all_of(contacts) & ~any_of(released)

    def may_lie_for(self, move: Move) -> Term:
        """A switch that is not detected may lie either way."""
        return ~self.detected(move.piece.name, OTHER[move.needs]) if move.needs else TRUE

    def at_stop(self, signal: str) -> str:
        """The name of that output."""
        return f"aspect.{signal}.{self.plant.rulebook.stop}"

    def shows(self, signal: str, *rules: str | None) -> Term:
        return any_of(self.outputs.get(f"aspect.{signal}.{rule}", FALSE) for rule in rules)

    def _walk(self, signal: str) -> Iterator[Path]:
        graph, off = self.graph, ~self.outputs[self.at_stop(signal)]
        routes = {route.moves: route for route in self.plant.routes_from[signal]}
        begun = {moves[:end] for moves in routes for end in range(1, len(moves) + 1)}
        ways: list[tuple[Move, ...]] = [(move,) for move in graph.past(signal)]
        for moves in ways:
            last = moves[-1]
            next_signal = graph.signal_after(last)
            onward = () if next_signal or last.piece.switching else graph.onward(last)
            if onward and moves in begun:
                ways += [(*moves, move) for move in onward]
                continue
            lies = all_of(self.may_lie_for(move) for move in moves if move.facing)
            if onward or moves not in routes:
                self.strays.append((signal, last, off & lies))
                continue
            checked = (move for move in moves if not move.piece.switching)
            passages = tuple(tuple(run) for _, run in groupby(checked, lambda m: m.piece.circuit))
            yield Path(signal, moves, passages, next_signal, lies, off & lies, routes[moves])
