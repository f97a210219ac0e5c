"""The running lines that go round and round. Each is a list of eastward moves."""

from collections.abc import Mapping
from heapq import heappop, heappush
from itertools import combinations, count

from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Piece
from panels.diagram.scissors import crossover

# A running line may take the reverse leg of a switch, but would take many to avoid a crossover.
CROSSOVER = 100


def find_ovals(graph: TrackGraph, east_side: Mapping[tuple[Piece, str], bool]) -> list[list[Move]]:
    """No two share a piece. Those that keep best to normal legs are taken first."""
    moves = [
        move
        for piece in graph.pieces
        for joint in piece.joints
        if not east_side[piece, joint]
        for move in piece.moves_from(joint)
    ]
    ovals = []
    while leaving := _without_dead_ends(moves):
        best: tuple[float, list[Move]] = float("inf"), []
        for joint in leaving:
            best = _way_round(graph, leaving, joint, best[0]) or best
        ovals += _laps(graph, best[1])
        taken = {move.piece for move in best[1]}
        moves = [move for move in moves if move.piece not in taken]
    return ovals


def _laps(graph: TrackGraph, oval: list[Move]) -> list[list[Move]]:
    """A line that goes twice round, with crossovers between its laps, is taken as two lines."""
    index = {move.piece: n for n, move in enumerate(oval)}
    chords = [
        (n, index[other])
        for n, move in enumerate(oval)
        if (other := crossover(graph, move.piece)) and index.get(other, 0) > n
    ]
    for (a, b), (c, d) in combinations(chords, 2):
        # Two that overlap cannot be sidings.
        if a < c < b < d:
            return [oval[a:b], oval[b:] + oval[:a]]
    return [oval]


def _without_dead_ends(moves: list[Move]) -> dict[str, list[Move]]:
    """By joint, the moves from it after which a train could run on for ever."""
    leaving: dict[str, list[Move]] = {}
    arriving: dict[str, list[Move]] = {}
    for move in moves:
        leaving.setdefault(move.start, []).append(move)
        arriving.setdefault(move.end, []).append(move)
    dead = [joint for joint in arriving if joint not in leaving]
    for joint in dead:
        for move in arriving.get(joint, ()):
            leaving[move.start].remove(move)
            if not leaving[move.start]:
                del leaving[move.start]
                dead.append(move.start)
    return leaving


def _way_round(
    graph: TrackGraph, leaving: Mapping[str, list[Move]], home: str, limit: float
) -> tuple[float, list[Move]] | None:
    """The straightest way from a joint back to it, and its cost, if that is under the limit."""
    reached_by: dict[str, Move] = {}
    waiting: list[tuple[int, int, Move]] = []
    cost, joint, order = 0, home, count()
    while home not in reached_by:
        for move in leaving[joint]:
            extra = (CROSSOVER if crossover(graph, move.piece) else 1) if move.curved else 0
            heappush(waiting, (cost + extra, next(order), move))
        while waiting and waiting[0][2].end in reached_by:
            heappop(waiting)
        if not waiting or waiting[0][0] >= limit:
            return None
        cost, _, move = heappop(waiting)
        reached_by[joint := move.end] = move
    way = [reached_by[home]]
    while way[-1].start != home:
        way.append(reached_by[way[-1].start])
    return cost, way[::-1]
