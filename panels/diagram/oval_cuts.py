"""Where to cut each running line of an oval, so that it can be drawn straight.

A line's *place* n is the joint before its move n. Each place has a cost of its own. Lines that run
side by side are also joined by *rungs*: their crossovers, and the stations that they share.
They are cut at the same place if both then meet their rungs in the same order.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate, combinations, groupby, pairwise
from operator import add
from typing import NamedTuple

from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Piece
from panels.diagram.plainness import Plainness
from panels.diagram.scissors import crossover

# The choices that are kept from one line to the next.
BEAM = 24
USUAL_FEET = 1000


class Cost(NamedTuple):
    """What is wrong with some cuts, the worst fault first."""

    not_plain: int = 0
    sidings_cut: int = 0
    stations_split: int = 0
    out_of_step: int = 0
    not_open: int = 0
    first_station_not_west: int = 0
    shortness: float = 0
    not_between_tracks: int = 0
    off_centre: float = 0


def cut_ovals(
    graph: TrackGraph,
    ovals: list[list[Move]],
    east_side: Mapping[tuple[Piece, str], bool],
    plainness: Mapping[Piece, Plainness],
    station_of: Mapping[str, str],
) -> set[str]:
    """One joint of each line."""
    lines = [_Line(moves, station_of) for moves in ovals]
    line_of = {move.piece: line for line in lines for move in line.moves}
    for piece, line in line_of.items():
        for other in _reached(graph, piece, east_side, line_of):
            line.join(piece, line_of[other], other)
    for one, two in combinations(lines, 2):
        for name, pieces in one.stations.items():
            if name in two.stations:
                one.join(pieces[0], two, two.stations[name][0])
    choices: list[tuple[Cost, dict[_Line, int]]] = [(Cost(), {})]
    while lines:
        line = max(lines, key=lambda line: len(line.rungs.keys() & choices[0][1].keys()))
        lines.remove(line)
        places = line.best_places(plainness)
        choices = [
            (Cost(*map(add, cost, line.beside(chosen, place, own))), {**chosen, line: place})
            for cost, chosen in choices
            for own, place in places
        ]
        choices = sorted(choices, key=lambda choice: choice[0])[:BEAM]
    return {line.moves[place].start for line, place in choices[0][1].items()}


def _reached(
    graph: TrackGraph,
    start: Piece,
    east_side: Mapping[tuple[Piece, str], bool],
    line_of: Mapping[Piece, "_Line"],
) -> Iterator[Piece]:
    """The switches of running lines that side tracks put east of this one, or abreast of it."""
    found = [start] if start.switch else []
    for piece in found:
        for joint in piece.joints:
            other = graph.beyond(piece, joint)
            if not other or other in found or east_side[piece, joint] == east_side[other, joint]:
                continue
            if piece is start and joint in line_of[start].joints:
                continue
            if east_side[piece, joint] or other is crossover(graph, piece):
                if other in line_of:
                    yield other
                else:
                    found.append(other)


class _Line:
    def __init__(self, moves: list[Move], station_of: Mapping[str, str]) -> None:
        self.moves, self.joints = moves, {move.start for move in moves}
        self._index = {move.piece: n for n, move in enumerate(moves)}
        self.stations: dict[str, list[Piece]] = {name: [] for name in station_of.values()}
        for piece in self._index:
            if piece.circuit in station_of:
                self.stations[station_of[piece.circuit]].append(piece)
        self.stations = {name: pieces for name, pieces in self.stations.items() if pieces}
        # By other line, where the rungs to it meet this line. Both list them in one order.
        self.rungs: dict[_Line, list[int]] = defaultdict(list)
        self._sidings = [0] * len(moves)

    def join(self, piece: Piece, line: "_Line", other: Piece) -> None:
        if line is self:
            for place in self._between(piece, other):
                self._sidings[place] = 1
        else:
            self.rungs[line].append(self._index[piece])
            line.rungs[self].append(line._index[other])

    def best_places(self, plainness: Mapping[Piece, Plainness]) -> list[tuple[Cost, int]]:
        """The cheapest place between each rung and the next."""
        rungs = {n for each in self.rungs.values() for n in each}
        best: dict[int, tuple[Cost, int]] = {}
        for cost, place in sorted(self._costs(plainness)):
            best.setdefault(
                min(rungs, key=lambda n: self._ahead(place, n), default=0), (cost, place)
            )
        return list(best.values())

    def beside(self, chosen: Mapping["_Line", int], place: int, own: Cost) -> Cost:
        """The cost of a place, given those already chosen for other lines."""
        out_of_step = sum(
            abs(mine - theirs)
            for line in self.rungs.keys() & chosen.keys()
            for mine, theirs in zip(
                self._ranks(line, place), line._ranks(self, chosen[line]), strict=True
            )
        )
        return own._replace(out_of_step=out_of_step)

    def _ranks(self, line: "_Line", place: int) -> list[int]:
        """For each rung to another line, how many of them are met before it."""
        distances = [self._ahead(place, n) for n in self.rungs[line]]
        order = sorted(distances)
        return [order.index(distance) for distance in distances]

    def _ahead(self, place: int, n: int) -> int:
        return (n - place) % len(self.moves)

    def _between(self, west: Piece, east: Piece) -> list[int]:
        """The places from one piece eastward to another, or right round to itself."""
        first = self._index[west] + 1
        count = self._ahead(first, self._index[east]) + 1
        return [(first + n) % len(self.moves) for n in range(count)]

    def _outside(self, station: list[Piece]) -> set[int]:
        """The places beyond a station, which need not list every track between its switches."""
        others = {p for pieces in self.stations.values() if pieces is not station for p in pieces}

        def size(gap: list[int]) -> tuple[bool, bool, float]:
            pieces = [self.moves[place].piece for place in gap[:-1]]
            single = not all(self._sidings[place] for place in gap)
            return not others.isdisjoint(pieces), single, sum(map(_feet, pieces))

        return set(max((self._between(*p) for p in pairwise([*station, station[0]])), key=size))

    def _costs(self, plainness: Mapping[Piece, Plainness]) -> Iterator[tuple[Cost, int]]:
        pieces = list(self._index)
        outsides = [self._outside(station) for station in self.stations.values()]
        firsts = [self._index[station[0]] for station in self.stations.values()]
        stretch = self._stretches(plainness)
        for place, east in enumerate(pieces):
            west = pieces[place - 1]
            worse, better = sorted((plainness[west], plainness[east]))
            before, length = stretch[west if plainness[west] == better else east]
            before += _feet(west) if plainness[west] == better else 0
            cost = Cost(
                not_plain=not better,
                sidings_cut=self._sidings[place],
                stations_split=sum(place not in outside for outside in outsides),
                not_open=better < Plainness.OPEN,
                first_station_not_west=any(
                    self._ahead(place, n) < self._ahead(place, firsts[0]) for n in firsts
                ),
                shortness=-length,
                not_between_tracks=worse < better,
                # Of two ends of one track, the eastern wins, so that parallel lines match.
                off_centre=abs(before - 0.51 * length),
            )
            yield cost, place

    def _stretches(self, plainness: Mapping[Piece, Plainness]) -> dict[Piece, tuple[float, float]]:
        """For each piece, how far it is along a run of equally plain ones, and the run's length."""
        pieces = list(self._index)
        changes = (n for n, p in enumerate(pieces) if plainness[p] != plainness[pieces[n - 1]])
        start = next(changes, 0)
        stretches: dict[Piece, tuple[float, float]] = {}
        for _, group in groupby(pieces[start:] + pieces[:start], plainness.get):
            run = list(group)
            marks = list(accumulate(map(_feet, run), initial=0.0))
            stretches |= {piece: (marks[n], marks[-1]) for n, piece in enumerate(run)}
        return stretches


def _feet(piece: Piece) -> float:
    return 0 if piece.switch else piece.part.feet or USUAL_FEET
