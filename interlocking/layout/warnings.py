"""Track that can be signalled as it is written, but is probably not what its author meant."""

from collections.abc import Iterator

from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Piece
from interlocking.support.problems import Problem


def warnings_about(graph: TrackGraph) -> Iterator[Problem]:
    yield from _unguarded_switches(graph)
    yield from _misspelt_joints(graph)


def _unguarded_switches(graph: TrackGraph) -> Iterator[Problem]:
    for joint, pieces in graph.joints.items():
        if len(pieces) > 1 or (pieces[0].derail and joint == pieces[0].joints[2]):
            continue
        moves = list(pieces[0].moves_from(joint))
        for move in moves:
            if graph.signal_before(move) or move.piece.switching:
                continue
            if move.piece.lever:
                other = graph.signal_after(move.reversed)
                yield Problem(
                    move.piece.keys,
                    f'a train from "{joint}" reaches this switch without passing a signal; '
                    f'put one at "{move.start}"'
                    + (f", where {other} faces the other way" if other else ""),
                )
            else:
                moves += [onward for onward in graph.onward(move) if onward not in moves]


def _misspelt_joints(graph: TrackGraph) -> Iterator[Problem]:
    """A joint that is spelt two ways is two edges, and cuts the track."""
    first: dict[str, str] = {}
    for edge in graph.edges:
        if (twin := first.setdefault(edge.casefold(), edge)) != edge:
            message = f'"{edge}" and "{twin}" are two edges; to join them, spell them alike'
            yield Problem(graph.joints[edge][0].keys, message)
    parts = _separate_parts(graph)
    signalled, edges = set(graph.admits.values()), set(graph.edges)
    for part in parts:
        if len(parts) > 1 and signalled.isdisjoint(part):
            ends = ", ".join(f'"{j}"' for piece in part for j in piece.joints if j in edges)
            cure = f"check the spelling of {ends}" if ends else "join it, or remove it"
            yield Problem(part[0].keys, f"it is cut off from the rest, and has no signal; {cure}")


def _separate_parts(graph: TrackGraph) -> list[list[Piece]]:
    """Lines that cross at a diamond count as one part."""
    parts: list[list[Piece]] = []
    joints, circuits = dict(graph.joints), dict(graph.circuits)
    seen: set[Piece] = set()
    for start in graph.pieces:
        if start in seen:
            continue
        seen.add(start)
        parts.append(part := [start])
        for piece in part:
            for near in (
                circuits.pop(piece.circuit, ()),
                *(joints.pop(j, ()) for j in piece.joints),
            ):
                part += [each for each in near if each not in seen]
                seen.update(near)
    return parts
