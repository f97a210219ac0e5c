"""The part of a model that one question needs, in a SAT solver of its own.

A solver that held a whole territory would spend its time on track that the question is not about.
"""

from array import array
from collections.abc import Callable, Iterable
from itertools import combinations

from pycryptosat import Solver

from interlocking.proof.model import Model
from interlocking.proof.network import ONE

Answer = Callable[[int], bool]


class UndecidedError(Exception):
    """The solver gave up."""


class Slice:
    def __init__(self, model: Model) -> None:
        self._gates, self._one_of = model.net.gates, model.one_of
        # Local search finds nothing in questions that have no answer, and triples their cost.
        self._solver = Solver(options={"sls": "0"})
        self._numbers = {ONE: 1, -ONE: -1}
        self._count = 1
        self._clauses = [1, 0]

    def assume(self, facts: Iterable[int]) -> None:
        for fact in facts:
            # Most facts are clauses as they stand, and need no variable of their own.
            parts = self._gates[-fact] if fact < 0 else None
            clause = [-self._number(part) for part in parts] if parts else [self._number(fact)]
            self._clauses += (*clause, 0)

    def find(self, goals: Iterable[int], effort: int) -> Answer | None:
        """Values that make any goal true, or None. `effort` bounds the solver's conflicts."""
        clause = [self._number(goal) for goal in goals]
        self._count += 1
        self._clauses += (-self._count, *clause, 0)
        self._solver.add_clauses(array("i", self._clauses))
        self._clauses = [-self._count, 0]
        found, values = self._solver.solve([self._count], confl_limit=effort)
        if found is None:
            raise UndecidedError
        numbers = self._numbers

        def answer(literal: int) -> bool:
            number = numbers.get(literal, -1)
            return bool(values[abs(number)]) == (number > 0)

        return answer if found else None

    def _new(self, node: int) -> int:
        self._count += 1
        self._numbers[node], self._numbers[-node] = self._count, -self._count
        return self._count

    def _number(self, literal: int) -> int:
        numbers, clauses = self._numbers, self._clauses
        # Without recursion, since a long plant makes deep terms.
        stack = [] if literal in numbers else [abs(literal)]
        while stack:
            node = stack[-1]
            parts = self._gates[node]
            if node in numbers:
                stack.pop()
            elif parts is None:
                self._add_variable(node)
            elif missing := [abs(part) for part in parts if part not in numbers]:
                stack += missing
            else:
                gate, inverted = self._new(node), [-numbers[part] for part in parts]
                for part in inverted:
                    clauses += (-gate, -part, 0)
                clauses += (gate, *inverted, 0)
        return numbers[literal]

    def _add_variable(self, node: int) -> None:
        if states := self._one_of.get(node):
            bits = [self._new(state) for state in states]
            self._clauses += (*bits, 0)
            for one, other in combinations(bits, 2):
                self._clauses += (-one, -other, 0)
        else:
            self._new(node)
