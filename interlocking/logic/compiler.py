"""Terms to Python callables over one flat list of values.

The source that is compiled holds operators and numbered slots only, never text from a plant.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from interlocking.logic.tables import Device, Logic, Step
from interlocking.logic.terms import FALSE, Const, Gate, Input, Is, Not, Relay, Say, Term, reads

Node = Input | Relay | Device
Test = Callable[[list[int]], bool]


@cache
def _maker(source: str, count: int) -> Any:
    """Terms of one shape share their code, so a long plant compiles no more than a short one."""
    slots = ",".join(f"a{place}" for place in range(count))
    return eval(f"lambda {slots}: lambda v: {source}", {"__builtins__": {}})


def compile_term(term: Term, index: Mapping[Node, int]) -> Test:
    slots: list[int] = []

    def slot(node: Node) -> str:
        slots.append(index[node])
        return f"v[a{len(slots) - 1}]"

    def source(term: Term) -> str:
        if isinstance(term, Input | Relay):
            return slot(term)
        if isinstance(term, Is):
            return f"{slot(term.device)} & {term.mask:d} != 0"
        if isinstance(term, Gate):
            return f"({(' and ' if term.every else ' or ').join(map(source, term.terms))})"
        if isinstance(term, Not):
            return f"not {source(term.term)}"
        if isinstance(term, Say):
            return source(term.term)
        assert isinstance(term, Const)
        return str(term.value)

    test: Test = _maker(source(term), len(slots))(*slots)
    return test


class Program:
    """A plant's logic, numbered in the order of work and compiled.

    Inputs come first, then the relays that guards read, then devices, then the relays that only
    outputs read. Always working the lowest waiting number therefore keeps guards up to date, and
    reads outputs off only when no device can move.
    """

    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        read = {n for d in logic.devices for guard in d.guards.values() for n in reads(guard)}
        for relay in reversed(logic.relays):
            if relay in read:
                read.update(reads(relay.term))
        self.nodes: list[Node] = [
            *logic.inputs.values(),
            *(relay for relay in logic.relays if relay in read),
            *logic.devices,
            *(relay for relay in logic.relays if relay not in read),
        ]
        self.index = {node: place for place, node in enumerate(self.nodes)}
        self.tests: dict[int, Test] = {}
        self.steps: dict[int, dict[int, list[tuple[Step, Test]]]] = {}
        readers: list[set[int]] = [set() for _ in self.nodes]
        for place, node in enumerate(self.nodes):
            terms: list[Term] = []
            if isinstance(node, Relay):
                self.tests[place] = compile_term(node.term, self.index)
                terms = [node.term]
            elif isinstance(node, Device):
                self.steps[place] = self._steps_by_state(node)
                readers[place].add(place)
                terms = list(node.guards.values())
            for term in terms:
                for source in reads(term):
                    readers[self.index[source]].add(place)
        self.readers = [tuple(found) for found in readers]
        self.outputs: dict[int, list[str]] = {}
        for name, term in logic.outputs.items():
            if isinstance(term, Input | Relay):
                self.outputs.setdefault(self.index[term], []).append(name)

    def _steps_by_state(self, device: Device) -> dict[int, list[tuple[Step, Test]]]:
        table = device.table
        steps: dict[int, list[tuple[Step, Test]]] = {bit: [] for bit in table.by_bit}
        for step in table.steps:
            guard = device.guards[step.name]
            if guard is not FALSE:
                entry = step, compile_term(guard, self.index)
                for state in step.sources:
                    steps[table.bits[state]].append(entry)
        return steps
