"""Ways on to a power switch or a crossing that have no signal of their own.

A signal may stand well back, and may govern several switches in a row. It is no longer a switch's
own once the train has passed the back of an opposing signal, which marks the end of its plant.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence

from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.layout.track import Move, Piece
from interlocking.layout.warnings.walks import FARTHEST, leaving
from interlocking.support.problems import Problem


class UnsignalledWays:
    """`cuts` are misspelt joints. What follows from those is left out."""

    def __init__(
        self,
        graph: TrackGraph,
        routes: Sequence[Route],
        over: Mapping[Piece, Sequence[Route]],
        cuts: Collection[str],
    ) -> None:
        self._graph, self._over, self._signals = graph, over, graph.plan.signals
        self._cuts = cuts
        self._crossings = set(filter(self._is_crossing, graph.diamonds))
        self._entered = {piece.circuit for piece in graph.admits.values()}
        self._guards = {r.entrance for r in routes if any(self._at_risk(m.piece) for m in r.moves)}

    def warnings(self) -> Iterator[Problem]:
        for piece in filter(self._at_risk, self._graph.pieces):
            for joint in piece.joints:
                out = leaving(piece, joint)
                for last, passed in self._look_back(out):
                    if last.end not in self._cuts:
                        yield self._warning(out, last, passed)
                        break

    def _at_risk(self, piece: Piece) -> bool:
        return bool(piece.lever) or piece.circuit in self._crossings

    def _is_crossing(self, circuit: str) -> bool:
        """Spurs that share a detector are not, nor is a circuit that a misspelling has cut."""
        graph = self._graph
        pieces = graph.circuits[circuit]
        if pieces[0].switching or any(j in self._cuts for p in pieces for j in p.joints):
            return False
        through = [p for p in pieces if p.switch or graph.bumpers.isdisjoint(p.joints)]
        return bool(through) and not set(through).issubset(graph.connected(through[0]))

    def _look_back(self, out: Move) -> Iterator[tuple[Move, tuple[Move, ...]]]:
        """Each move at which the search for a signal fails, with the opposing signals on the way.

        Those are given as the moves that come up to them.
        """
        graph = self._graph
        pending: list[tuple[Move, tuple[Move, ...]]] = [(out, ())]
        seen = {out}
        for move, passed in pending:
            beyond = graph.beyond(move.piece, move.end)
            if signal := graph.signal_before(move.reversed):
                if set(passed) - {out} or self._is_block_signal(signal, move, out.piece):
                    yield move, passed
                continue
            if graph.signal_after(move):
                passed = (*passed, move)
            if beyond is None:
                # No train can stand on a leg that ends at once, such as a derail's.
                fails = move != out or move.end not in graph.bumpers
            elif beyond.switching:
                fails = bool(self._over[out.piece])  # a yard's own switch needs no signals
            elif self._at_risk(beyond):
                fails = bool(passed) and move != out
            else:
                fails = False
                if len(seen) < FARTHEST:
                    pending += [(each, passed) for each in graph.onward(move) if each not in seen]
                    seen.update(graph.onward(move))
            if fails:
                yield move, passed

    def _is_block_signal(self, signal: str, move: Move, piece: Piece) -> bool:
        """It is automatic and stands out on the line, unlike the others that lead here."""
        if self._signals[signal].lever or move.piece.circuit == piece.circuit:
            return False
        if piece.lever:
            return any(self._signals[route.entrance].lever for route in self._over[piece])
        return piece.circuit in self._entered and bool(self._graph.signal_after(move))

    def _warning(self, out: Move, last: Move, passed: tuple[Move, ...]) -> Problem:
        graph, piece = self._graph, out.piece
        behind = graph.beyond(piece, out.end)
        at_end = graph.beyond(last.piece, last.end) is None
        source = behind.circuit if behind and not at_end else f'"{last.end}"'
        for move in passed:
            signal = graph.signal_after(move) or ""
            near = move.piece.circuit == piece.circuit
            if signal not in self._guards and (near or self._signals[signal].lever):
                what = f"switch {piece.name}" if piece.lever else f"crossing {piece.circuit}"
                message = (
                    f"it faces away from {what}, which a train from {source} reaches without a "
                    f'signal; write into = "{move.piece.circuit}", or add a signal at "{move.end}"'
                )
                return Problem(("signals", signal), message)
        what = "switch" if piece.lever else "crossing"
        lack = "without passing a signal" if at_end else "with no signal of its own"
        message = f'a train from {source} reaches this {what} {lack}; put one at "{out.end}"'
        return Problem(piece.keys, message)
