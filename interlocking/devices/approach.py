"""Approach circuits: where a train may already have acted on a signal that is being taken away.

They run back, as the switches lie, to the signal in the rear. While that signal can let a train by
they run back one block more, because its aspect vouched for this one.
"""

from typing import TYPE_CHECKING

from interlocking.devices.switch import OTHER
from interlocking.logic.terms import FALSE, TRUE, Say, Term, all_of, any_of, implies
from interlocking.track import Move

if TYPE_CHECKING:
    from interlocking.plant import Plant


class Approaches:
    def __init__(self, plant: "Plant") -> None:
        self._plant = plant
        self._known: dict[tuple[Move, bool], Term] = {}

    def circuits(self, signal: str) -> list[str]:
        """The circuits back to the signals in the rear, nearest first."""
        graph = self._plant.graph
        moves = list(self._rear(signal))
        for move in moves:
            if not graph.signal_before(move):
                moves += [m for m in graph.leading_to(move.piece, move.start) if m not in moves]
        return list(dict.fromkeys(move.piece.circuit for move in moves))

    def clear(self, signal: str, further: bool = True) -> Term:
        """No train approaches. That is never known of a signal at the very edge of the plant."""
        rear = self._rear(signal)
        return all_of(self._clear(move, further, ())[0] for move in rear) if rear else FALSE

    def _rear(self, signal: str) -> tuple[Move, ...]:
        graph = self._plant.graph
        return graph.leading_to(graph.admits[signal], graph.plan.signals[signal].at)

    def _clear(self, move: Move, further: bool, path: tuple[Move, ...]) -> tuple[Term, bool]:
        """Also says whether the answer is whole: one cut short by a loop is not kept."""
        plant = self._plant
        if (move, further) in self._known:
            return self._known[move, further], True
        if move in path:
            return TRUE, False
        terms, whole = [plant.circuits[move.piece.circuit].clear], True
        signal = plant.graph.signal_before(move)
        if signal is None:
            for rear in plant.graph.leading_to(move.piece, move.start):
                term, complete = self._clear(rear, further, (*path, move))
                terms.append(term)
                whole &= complete
        elif further:
            open_ = any_of(
                plant.locks[route].shown if route in plant.locks else plant.unopposed(route)
                for route in plant.routes_from[signal]
            )
            terms.append(implies(Say(open_, on=""), self.clear(signal, further=False)))
        term = all_of(terms)
        if move.piece.lever and move.needs:
            away = plant.levers[move.piece.lever].proven[OTHER[move.needs]]
            term = Say(away, off="") | term
        term = plant.logic.relay(f"{move.piece.name}.no-train-to-{move.end}", term)
        if whole:
            self._known[move, further] = term
        return term, whole
