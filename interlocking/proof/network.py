"""A Boolean circuit of AND gates, in which equal gates are one.

A literal is a node's number, negative if inverted, as SAT solvers write them.
"""

from collections.abc import Iterable
from operator import neg

ONE, ZERO = 1, -1
Values = dict[int, int]
"""The literals that stand for some nodes."""


class Network:
    def __init__(self) -> None:
        self.gates: list[frozenset[int] | None] = [None, None]
        self._numbers: dict[frozenset[int], int] = {}

    def variable(self) -> int:
        self.gates.append(None)
        return len(self.gates) - 1

    def every(self, literals: Iterable[int]) -> int:
        parts = frozenset(literals)
        if ONE in parts:
            parts = parts - {ONE}
        if number := self._numbers.get(parts):
            return number
        if ZERO in parts or not parts.isdisjoint(map(neg, parts)):
            return ZERO
        if len(parts) < 2:
            return next(iter(parts), ONE)
        self._numbers[parts] = len(self.gates)
        self.gates.append(parts)
        return len(self.gates) - 1

    def some(self, literals: Iterable[int]) -> int:
        return -self.every([-literal for literal in literals])

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        return self.some((self.every((condition, then)), self.every((-condition, otherwise))))

    def substitute(self, literal: int, values: Values) -> int:
        """The literal with some variables replaced. `values` also keeps what is worked out."""
        node = abs(literal)
        new = values.get(node)
        if new is None:
            parts = self.gates[node]
            new = self.every([self.substitute(part, values) for part in parts]) if parts else node
            values[node] = new
        return new if literal > 0 else -new

    def cone(self, literals: Iterable[int]) -> list[int]:
        """Every node that these depend on, each after its own parts."""
        found: set[int] = set()
        stack = [abs(literal) for literal in literals]
        while stack:
            if (node := stack.pop()) not in found:
                found.add(node)
                stack += map(abs, self.gates[node] or ())
        return sorted(found - {ONE})
