"""Approach circuits: where a train may already have acted on a signal that is being taken away.

They run back, as the switches lie, to the signal in the rear. While that signal can let a train by
they run back one block more, because its aspect vouched for this one.
"""

from collections.abc import Callable

from interlocking.devices.builder import Builder
from interlocking.devices.switch import OTHER
from interlocking.layout.routes import Route
from interlocking.layout.track import Move
from interlocking.logic.terms import FALSE, TRUE, Say, Term, all_of, any_of, implies

Moves = tuple[Move, ...]


class Approaches:
    """`lets_by` is true of a route while a train may pass its signal."""

    def __init__(self, builder: Builder, lets_by: Callable[[Route], Term]) -> None:
        self._builder, self._lets_by = builder, lets_by
        self._known: dict[tuple[Move, bool, str], Term] = {}

    def clear(self, signal: str, further: bool = True, but: str = "") -> Term:
        """No train approaches. That is never known at the very edge, or of an undetected spur.

        `further` looks past the signal in the rear, and `but` is a circuit to overlook.
        """
        rear = self._builder.graph.watched_rear(signal)
        return all_of(self._clear(move, further, but, ())[0] for move in rear) if rear else FALSE

    def toward(self, move: Move) -> Term:
        """No train approaches a move within a block, unless it is in that move's own circuit."""
        return self._behind(move, True, move.piece.circuit, (move,))[0]

    def _clear(self, move: Move, further: bool, but: str, path: Moves) -> tuple[Term, bool]:
        """Also says whether the answer is whole: one cut short by a loop is not kept."""
        builder, circuit = self._builder, move.piece.circuit
        if (move, further, but) in self._known:
            return self._known[move, further, but], True
        if move in path:
            return TRUE, False
        term, whole = self._behind(move, further, but, (*path, move))
        if circuit != but:
            term = builder.circuits[circuit].clear & term
        if move.piece.lever and move.needs:
            away = builder.switches.levers[move.piece.lever].proven[OTHER[move.needs]]
            term = Say(away, off="") | term
        name = f"{move.piece.name}.no-train-to-{move.end}" + (f"-but-in-{but}" if but else "")
        term = builder.logic.relay(name, term)
        if whole:
            self._known[move, further, but] = term
        return term, whole

    def _behind(self, move: Move, further: bool, but: str, path: Moves) -> tuple[Term, bool]:
        builder = self._builder
        signal = builder.graph.signal_before(move)
        if signal is None:
            rear = builder.graph.leading_to(move.piece, move.start)
            answers = [self._clear(each, further, but, path) for each in rear]
            return all_of(term for term, _ in answers), all(whole for _, whole in answers)
        if not further:
            return TRUE, True
        open_ = any_of(map(self._lets_by, builder.layout.routes_from[signal]))
        return implies(Say(open_, on=""), self.clear(signal, False, but)), True
