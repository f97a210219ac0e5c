"""The track as a dispatcher thinks of it: runs from one lever's signal to the next.

A set of circuits is an integer with a bit for each, since the search for a way out tests thousands.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ctc.model.territory import Territory, TrainKind
from ctc.trains.motion import builds
from ctc.trains.way import Way
from interlocking.description.plan import Track
from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route, signalled
from interlocking.layout.track import Move, Piece

# What a run costs besides 1. Each outweighs any number of the next.
LAST_RESORT, DIVERGING, ON_SIGHT = 1_000_000, 1000, 100


@dataclass(frozen=True, eq=False)
class Run:
    """A route, and the track beyond it on which nothing can hold a train.

    `signal` is where it ends, unless that is an edge or a dead end. `exits` are the destinations
    that it reaches. A train that stands in any circuit of `needs` keeps it from being made.
    """

    route: Route
    moves: tuple[Move, ...]
    signal: str | None
    leaves: bool
    exits: frozenset[str]
    circuits: int
    needs: int
    cost: int


class Reach(NamedTuple):
    """Moves on end, with what it takes to pass over them."""

    moves: tuple[Move, ...]
    seconds: float
    circuits: int


def thrown_with(graph: TrackGraph, route: Route) -> list[Piece]:
    """The switches of a route, and the far ends of its crossovers."""
    groups = dict.fromkeys(move.piece.group for move in route.moves)
    return [switch for group in groups if group for switch in graph.groups[group]]


class Runs:
    def __init__(self, territory: Territory, way: Way) -> None:
        self.graph, self._way, self._tended = territory.graph, way, territory.tended
        self.station_of = territory.station_of
        self.bit = {name: 1 << n for n, name in enumerate(self.graph.circuits)}
        self._seconds: dict[tuple[Move | Run, TrainKind], float] = {}
        self._reaches: dict[tuple[Move | Route, TrainKind], Reach] = {}
        worked = [name for name, signal in self.graph.plan.signals.items() if signal.lever]
        self.starting: dict[str, list[Run]] = {name: [] for name in worked}
        for name, runs in self.starting.items():
            runs += map(self._run, territory.plant.routes_from[name])

    def circuits(self, moves: Iterable[Move]) -> int:
        mask = 0
        for move in moves:
            mask |= self.bit[move.piece.circuit]
        return mask

    def seconds(self, over: Move | Run, kind: TrainKind) -> float:
        """At the speed limit all the way."""
        if (time := self._seconds.get((over, kind))) is None:
            if isinstance(over, Run):
                time = sum(self.seconds(move, kind) for move in over.moves)
            else:
                stretches = self._way.stretches(over, kind)
                top = builds(self._way.graph.plan)[kind].top_speed
                time = sum((end - start) / min(limit, top) for start, end, limit in stretches)
            self._seconds[over, kind] = time
        return time

    def reach(self, over: Move | Route, kind: TrainKind) -> Reach:
        if (reach := self._reaches.get((over, kind))) is None:
            moves = over.moves if isinstance(over, Route) else (over,)
            seconds = sum(self.seconds(move, kind) for move in moves)
            reach = self._reaches[over, kind] = Reach(moves, seconds, self.circuits(moves))
        return reach

    def _run(self, route: Route) -> Run:
        graph, moves = self.graph, list(route.moves)
        while (signal := graph.signal_after(moves[-1])) not in self.starting:
            onward = signalled(graph.onward(moves[-1]))
            if not onward or onward[0] in moves:
                signal = None
                break
            moves.append(onward[0])
        exits = {route.exit, moves[-1].end, *filter(None, map(graph.signal_after, moves))}
        circuits = needs = self.circuits(moves)
        for switch in thrown_with(graph, route):
            needs |= self.bit[switch.circuit]
        cost = 1 + DIVERGING * sum(move.diverges for move in moves)
        cost += ON_SIGHT * any(move.piece.switching for move in moves)
        cost += LAST_RESORT * any(map(self._out_of_the_way, moves))
        leaves = signal is None and moves[-1].end not in graph.bumpers
        return Run(route, tuple(moves), signal, leaves, frozenset(exits), circuits, needs, cost)

    def _out_of_the_way(self, move: Move) -> bool:
        """Yard track, or a hand switch that nobody is there to throw."""
        piece = move.piece
        if isinstance(piece.part, Track):
            return piece.part.yard
        return move.diverges and not piece.lever and piece.name not in self._tended
