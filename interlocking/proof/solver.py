"""The part of a model that one question needs, in a SAT solver of its own.

A solver that held a whole territory would spend its time on track that the question is not about.
"""

from collections.abc import Callable, Iterable
from itertools import chain, combinations, filterfalse
from operator import neg
from typing import Any

from interlocking.proof.model import Model
from interlocking.proof.network import ONE

Answer = Callable[[int], bool]


class UndecidedError(Exception):
    """The solver gave up."""


class NoSolverError(ImportError):
    """The solver is not installed, as on a computer for which it has no wheel."""


def _new_solver() -> Any:
    try:
        from pysat.solvers import Minisat22
    except ImportError as error:
        raise NoSolverError(
            "proving needs the package python-sat, which is not installed. Add it with "
            "`pip install python-sat`, which may need a C++ compiler, or prove the plant "
            "on another computer"
        ) from error
    # The questions are many and easy, so a solver that does little beforehand is quickest.
    return Minisat22()


class Meanings(dict[int, tuple[int, ...]]):
    """For each literal, clauses that say what follows if it is true. Each clause ends in 0.

    The converse is left out, as Plaisted and Greenbaum do. Every clause is true of the real
    circuit, so no answer is lost; and a fact or goal that the solver makes true really is true.
    `rests_on` has the literals whose meanings are needed in turn.
    """

    def __init__(self, model: Model) -> None:
        self._gates, self._one_of = model.net.gates, model.one_of
        self.rests_on: dict[int, Iterable[int]] = {}

    def __missing__(self, literal: int) -> tuple[int, ...]:
        clauses: list[int] = []
        needs: Iterable[int] = ()
        if parts := self._gates[abs(literal)]:
            if literal > 0:
                needs = parts
                for part in parts:
                    clauses += (-literal, part, 0)
            else:
                needs = tuple(map(neg, parts))
                clauses += (-literal, *needs, 0)
        elif states := self._one_of.get(abs(literal)):
            # A device is in just one state. The first state says so for them all.
            needs = states[:1]
            if literal == states[0]:
                clauses += (*states, 0)
                for one, other in combinations(states, 2):
                    clauses += (-one, -other, 0)
        self.rests_on[literal] = needs
        self[literal] = meaning = tuple(clauses)
        return meaning


class Slice:
    """The solver has numbers of its own, since it pays for every number up to the highest."""

    def __init__(self, meanings: Meanings) -> None:
        self._meanings = meanings
        self._solver = _new_solver()
        self._numbers = {0: 0, ONE: 1, -ONE: -1}
        self._count = 1
        self._explained: set[int] = set()
        self._clauses = [1, 0]

    def assume(self, facts: Iterable[int]) -> None:
        for number in self._numbered(facts):
            self._clauses += (number, 0)

    def find(self, goals: Iterable[int], effort: int) -> Answer | None:
        """Tells of some goals that can be true together, or is None if no goal can be.

        `effort` bounds the solver's conflicts.
        """
        clause = self._numbered(goals)
        self._count += 1
        self._clauses += (-self._count, *clause, 0)
        self._hand_over()
        self._clauses = [-self._count, 0]
        self._solver.conf_budget(effort)
        # Expecting an interrupt is what makes it let go of the interpreter.
        found = self._solver.solve_limited([self._count], expect_interrupt=True)
        if found is None:
            raise UndecidedError
        if not found:
            return None
        true, numbers = set(self._solver.get_model()), self._numbers
        return lambda goal: numbers[goal] in true

    def _hand_over(self) -> None:
        clauses, add, start = self._clauses, self._solver.add_clause, 0
        while start < len(clauses):
            end = clauses.index(0, start)
            add(clauses[start:end])
            start = end + 1

    def _numbered(self, literals: Iterable[int]) -> list[int]:
        """Their numbers, once all that they mean is among the clauses. Done in bulk, for speed."""
        meanings, numbers, wanted = self._meanings, self._numbers, list(literals)
        clauses: list[int] = []
        layer = set(wanted)
        while layer := layer - self._explained:
            self._explained |= layer
            clauses += chain.from_iterable(map(meanings.__getitem__, layer))
            layer = set().union(*map(meanings.rests_on.__getitem__, layer))
        nodes = sorted(filterfalse(numbers.__contains__, set(map(abs, {*clauses, *wanted}))))
        fresh = range(self._count + 1, self._count + 1 + len(nodes))
        self._count += len(nodes)
        numbers.update(zip(nodes, fresh, strict=True))
        numbers.update(zip(map(neg, nodes), map(neg, fresh), strict=True))
        self._clauses += map(numbers.__getitem__, clauses)
        return [numbers[literal] for literal in wanted]
