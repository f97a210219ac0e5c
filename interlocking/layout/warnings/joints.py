"""A joint that is spelt two ways is two edges, and cuts the track.

Real edges have like names too, such as "east-1" and "east-2". So the less that two names look like
a typing error, the more the track must look cut.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations, takewhile

from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Piece
from interlocking.layout.warnings.walks import leaving, reach
from interlocking.support.problems import Problem

Pair = tuple[str, str]

_LONGEST = 60
_LOOK_ALIKES = str.maketrans("o", "0", " _-.")
_BEARING = re.compile(r"(?:.*[^a-z])?(?:[nsew]b?|[ns][ew])\d*")


def misspelt_joints(graph: TrackGraph) -> dict[Pair, Problem]:
    ends, found = _Ends(graph), {}
    paired: set[str] = set()
    for pair in (*_spelt_alike(graph), *ends.mistyped(), *ends.facing_a_bare_end()):
        if paired.isdisjoint(pair):
            paired.update(pair)
            # A name that a signal also uses has been written twice, so is likely the right one.
            right, wrong = sorted(pair, key=lambda joint: not ends.has_signal(joint))
            other = graph.joints[right][0]
            message = (
                f'"{wrong}" and "{right}" are two edges, so the track is cut between this and '
                f"{'switch' if other.switch else 'track'} {other.name}; "
                "to join them, spell them alike"
            )
            found[pair] = Problem(graph.joints[wrong][0].keys, message)
    return found


def _spelt_alike(graph: TrackGraph) -> Iterator[Pair]:
    """But for letter case, punctuation, a doubled letter, or O for zero."""
    first: dict[str, str] = {}
    for edge in graph.edges:
        plain = re.sub(r"([^\W\d])\1+", r"\1", edge.casefold()).translate(_LOOK_ALIKES)
        if (twin := first.setdefault(plain, edge)) != edge:
            yield twin, edge


def _shared_start(one: str, other: str) -> str:
    return "".join(a for a, _ in takewhile(lambda c: c[0] == c[1], zip(one, other, strict=False)))


def _difference(one: str, other: str) -> tuple[str, str, str, str]:
    """What two names start with, the part of each that differs, and what they end with."""
    one, other = one.casefold(), other.casefold()
    start = _shared_start(one, other)
    one, other = one[len(start) :], other[len(start) :]
    end = _shared_start(one[::-1], other[::-1])[::-1]
    return start, one.removesuffix(end), other.removesuffix(end), end


def _one_stroke_apart(one: str, other: str) -> bool:
    _, this, that, _ = _difference(one, other)
    return max(len(this), len(that)) == 1 or (len(this) == 2 and this == that[::-1])


def _is_typing_error(one: str, other: str) -> bool:
    """Names in a series differ in a number, a bearing, or a letter at one end of a word."""
    start, this, that, end = _difference(one, other)
    if not _one_stroke_apart(one, other) or (this + that).isdecimal():
        return False
    if _BEARING.fullmatch(one.casefold()) and _BEARING.fullmatch(other.casefold()):
        return False
    return len(this) != 1 or len(that) != 1 or (start[-1:].isalpha() and end[:1].isalpha())


class _Ends:
    """An edge is `bare` if a switch or a signal stands right at it, with no track leading up."""

    def __init__(self, graph: TrackGraph) -> None:
        self._graph = graph
        self._out = {edge: leaving(graph.joints[edge][0], edge) for edge in graph.edges}
        self._bare = [e for e, out in self._out.items() if out.piece.switch or self.has_signal(e)]
        self._headings = _headings(graph)

    def has_signal(self, edge: str) -> bool:
        return bool(self._graph.signal_before(self._out[edge].reversed))

    def mistyped(self) -> Iterator[Pair]:
        # Names that are one stroke apart are the same once a letter is dropped from one or both.
        alike: dict[str, list[str]] = defaultdict(list)
        for edge in (edge for edge in self._out if len(edge) <= _LONGEST):
            name = edge.casefold()
            for key in dict.fromkeys(name[:n] + name[n + 1 :] for n in range(len(name) + 1)):
                alike[key].append(edge)
        for edges in alike.values():
            for pair in combinations(edges[:_LONGEST], 2):
                in_series = self._side_by_side(*pair) and not any(map(self._is_open_leg, pair))
                if not in_series and _is_typing_error(*pair):
                    yield pair

    def facing_a_bare_end(self) -> Iterator[Pair]:
        """Only where bare edges are not the habit of the plant."""
        for bare in self._bare if len(self._bare) <= 2 else ():
            through = {move.end for move in reach(self._graph, [self._out[bare].reversed])}
            for edge in self._out:
                if edge == bare or not {bare, edge}.issuperset(self._bare):
                    continue
                start, this, that, _ = _difference(bare, edge)
                if this and that and not _one_stroke_apart(bare, edge):
                    continue
                if self._is_open_leg(bare) and self._is_open_leg(edge):
                    yield bare, edge
                elif self._side_by_side(bare, edge) or all(map(self.has_signal, (bare, edge))):
                    continue
                elif edge not in through:
                    yield bare, edge
                # The two ends of a cut oval look like those of any line, but for their names.
                elif len(self._out) == 2 and self._out[bare].piece.switch:
                    replaced = len(this) == len(that) == 1
                    if not replaced or (start and this.isdecimal() != that.isdecimal()):
                        yield bare, edge

    def _is_open_leg(self, edge: str) -> bool:
        """A power switch with neither track nor signal here, which is a slip of some kind."""
        return bool(self._out[edge].piece.lever) and not self.has_signal(edge)

    def _side_by_side(self, one: str, other: str) -> bool:
        """Both lead out the same way, as the two tracks of a double line do."""
        return self._headings[self._out[one]] == self._headings[self._out[other]]


def _headings(graph: TrackGraph) -> dict[Move, tuple[Piece, bool]]:
    """For each move, a piece that it is joined to, and whether it runs the same way as that."""
    headings: dict[Move, tuple[Piece, bool]] = {}
    for first in graph.pieces:
        pending = [(first, True)]
        for piece, forward in pending:
            moves = piece.moves_from(piece.joints[0])
            if moves[0] in headings:
                continue
            for move in moves:
                for each, way in ((move, forward), (move.reversed, not forward)):
                    headings[each] = first, way
                    for onward in graph.onward(each)[:1]:
                        pending.append(
                            (onward.piece, way == (onward.start == onward.piece.joints[0]))
                        )
    return headings


def cut_off_track(graph: TrackGraph, explained: Collection[str]) -> Iterator[Problem]:
    parts = _separate_parts(graph)
    signalled, edges = set(graph.admits.values()), set(graph.edges)
    for part in parts:
        ends = [joint for piece in part for joint in piece.joints if joint in edges]
        if len(parts) > 1 and signalled.isdisjoint(part) and not any(j in explained for j in ends):
            names = ", ".join(f'"{joint}"' for joint in ends)
            cure = f"check the spelling of {names}" if ends else "join it, or remove it"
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
