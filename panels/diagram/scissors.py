"""Scissors: two crossovers between the same tracks, which cross each other."""

from typing import NamedTuple

from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Piece


class Scissors(NamedTuple):
    """`tracks` and `joints` are those that lie between the points of its four switches."""

    switches: frozenset[Piece]
    tracks: frozenset[Piece]
    joints: frozenset[str]


def find_scissors(graph: TrackGraph) -> list[Scissors]:
    found = []
    signalled = {signal.at for signal in graph.plan.signals.values()}
    for first in graph.switches.values():
        # Go round the bow tie: over, back along the other track, over again, and back.
        walk = [first]
        for _ in range(2):
            if not (over := crossover(graph, walk[-1])) or not (back := _heel_to_heel(graph, over)):
                break
            walk += [over, *back]
        else:
            switches = frozenset(piece for piece in walk if piece.switch)
            inner = {j for p in walk for j in (p.joints[1:] if p.switch else p.joints)}
            # The diagonals leave no room for a signal.
            if walk[-1] is first and len(switches) == 4 and signalled.isdisjoint(inner):
                found.append(Scissors(switches, frozenset(walk) - switches, frozenset(inner)))
    return list(dict.fromkeys(found))


def crossover(graph: TrackGraph, piece: Piece) -> Piece | None:
    """The switch whose reverse leg meets that of this piece."""
    other = graph.beyond(piece, piece.joints[2]) if piece.switch else None
    return other if other and other.joints[2:] == piece.joints[2:] else None


def _heel_to_heel(graph: TrackGraph, piece: Piece) -> list[Piece]:
    """The pieces from a switch's normal leg to that of the next, if the two are close together.

    They are close if any track between is in their circuits. Without that rule, the two halves of
    a universal crossover on an oval would be heel to heel the long way round.
    """
    way, joint, circuit = [], piece.joints[1], piece.circuit
    while other := graph.beyond(piece, joint):
        way.append(piece := other)
        if piece.switch:
            close = {each.circuit for each in way} <= {circuit, piece.circuit}
            return way if close and joint == piece.joints[1] else []
        joint = piece.moves_from(joint)[0].end
    return []
