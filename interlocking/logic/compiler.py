"""Terms to Python callables over one flat list of values.

The source that is compiled holds operators and numbered slots only, never text from a plant.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from interlocking.logic.builder import Logic
from interlocking.logic.tables import Device, Is, reads
from interlocking.logic.terms import FALSE, Const, Gate, Input, Not, Relay, Say, Term

Node = Input | Relay | Device
Test = Callable[[list[int]], bool]


@cache
def _maker(source: str, count: int) -> Any:
    """Terms of one shape share their code, so a long plant compiles no more than a short one."""
    slots = ",".join(f"a{place}" for place in range(count))
    return eval(f"lambda {slots}: lambda v: {source}", {"__builtins__": {}})


def compile_term(term: Term, index: Mapping[Node, int]) -> tuple[Test, list[int]]:
    """With the slots that it reads."""
    slots: list[int] = []
    test: Test = _maker(_source(term, index, slots), len(slots))(*slots)
    return test, slots


def _source(term: Term, index: Mapping[Node, int], slots: list[int]) -> str:
    if type(term) is Relay or type(term) is Input:
        slots.append(index[term])
        return f"v[a{len(slots) - 1}]"
    if type(term) is Gate:
        joined = " and " if term.every else " or "
        return f"({joined.join([_source(each, index, slots) for each in term.terms])})"
    if type(term) is Not:
        return f"not {_source(term.term, index, slots)}"
    if type(term) is Is:
        slots.append(index[term.device])
        return f"v[a{len(slots) - 1}] & {term.mask:d} != 0"
    if type(term) is Say:
        return _source(term.term, index, slots)
    assert isinstance(term, Const)
    return str(term.value)


class Program:
    """A plant's logic, numbered in the order of work and compiled.

    Inputs come first, then the relays that guards read, then devices, then the relays that only
    outputs read. Always working the lowest waiting number therefore keeps guards up to date, and
    reads outputs off only when no device can move.

    `readers` has the relays that read each slot. `watchers` has the devices that do, each with the
    states in which it has a guard that does. `steps` has each device's guards, by state and step.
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
        self.tests: list[Test | None] = [None] * len(self.nodes)
        self.steps: dict[int, dict[int, dict[str, Test]]] = {}
        readers: dict[int, dict[int, None]] = defaultdict(dict)
        watchers: dict[int, dict[int, int]] = defaultdict(dict)
        for place, node in enumerate(self.nodes):
            if isinstance(node, Relay):
                self.tests[place], slots = compile_term(node.term, self.index)
                for slot in slots:
                    readers[slot][place] = None
            elif isinstance(node, Device):
                self._compile_steps(node, place, watchers)
        places = range(len(self.nodes))
        self.readers = [tuple(readers.get(place, ())) for place in places]
        self.watchers = [tuple(watchers[p].items()) if p in watchers else () for p in places]
        self.outputs: list[tuple[str, ...]] = [()] * len(self.nodes)
        for name, term in logic.outputs.items():
            if isinstance(term, (Input, Relay)):
                self.outputs[self.index[term]] += (name,)

    def _compile_steps(
        self, device: Device, place: int, watchers: dict[int, dict[int, int]]
    ) -> None:
        table = device.table
        steps = self.steps[place] = {bit: {} for bit in table.by_bit}
        for step in table.steps:
            guard = device.guards[step.name]
            if guard is not FALSE:
                test, slots = compile_term(guard, self.index)
                mask = table.mask(step.sources)
                for state in step.sources:
                    steps[table.bits[state]][step.name] = test
                for slot in slots:
                    watchers[slot][place] = watchers[slot].get(place, 0) | mask
        watchers[place][place] = -1  # having moved, it may move again
