"""A plant's logic as a Boolean transition system, built from its tables and guards alone.

There are two kinds of move. A device takes the first step whose guard holds. Or, when no device
can, the logic has settled: memories take their values, and every input takes any value, except that
only a running timer can expire.
"""

from collections.abc import Mapping

from interlocking.logic.builder import Logic
from interlocking.logic.engine import Engine
from interlocking.logic.tables import Device, Is
from interlocking.logic.terms import Const, Gate, Input, Not, Relay, Say, Term
from interlocking.proof.network import ONE, ZERO, Network, Values
from interlocking.proof.spec import Spec


class Model:
    """A device has a variable a state, of which one is true.

    `steps[device]` and `sense` give the variables' values after a move, and `start` those that are
    not free at the start. `owner` maps a device's variables, its timer's too, to the first of them.
    """

    def __init__(self, logic: Logic, spec: Spec) -> None:
        self.logic, self.spec = logic, spec
        self.net = net = Network()
        self._literals: dict[Term, int] = {logic.running: ONE}
        self._owners: dict[int, frozenset[int]] = {ONE: frozenset()}
        sources = (*logic.inputs.values(), *spec.memories, *spec.rung.values())
        self.inputs = {source: net.variable() for source in sources if source is not logic.running}
        self._literals.update(self.inputs.items())
        self.states = {d: [net.variable() for _ in d.table.states] for d in logic.devices}
        self.one_of = {bit: bits for bits in self.states.values() for bit in bits}
        self.owner = {bit: bits[0] for bit, bits in self.one_of.items()}
        self.fresh = {source: net.variable() for source in logic.inputs.values()}
        self.start: Values = {self.inputs[memory]: ZERO for memory in spec.memories}
        self.sense: Values = {
            self.inputs[s]: self.fresh[s] for s in self.fresh if s in self.inputs
        } | {self.inputs[memory]: self.literal(memory.keeps) for memory in spec.memories}
        self.steps: dict[Device, Values] = {}
        self.quiet: dict[Device, int] = {}
        for device, bits in self.states.items():
            self.start |= {bit: ONE if bit == bits[0] else ZERO for bit in bits}
            self._add_steps(device)
            if isinstance(device.expired, Input):
                rings = net.every((self.fresh[device.expired], self.timed(device)))
                for pulse in self.timer_pulses(device):
                    self.sense[pulse], self.start[pulse], self.owner[pulse] = rings, ZERO, bits[0]

    def literal(self, term: Term) -> int:
        literal = self._literals.get(term)
        if literal is None:
            if isinstance(term, Gate):
                parts = [self.literal(part) for part in term.terms]
                literal = self.net.every(parts) if term.every else self.net.some(parts)
            elif isinstance(term, Not):
                literal = -self.literal(term.term)
            elif isinstance(term, Relay | Say):
                literal = self.literal(term.term)
            elif isinstance(term, Is):
                bits = enumerate(self.states[term.device])
                literal = self.net.some(bit for place, bit in bits if term.mask >> place & 1)
            else:
                assert isinstance(term, Const)
                literal = ONE if term.value else ZERO
            self._literals[term] = literal
        return literal

    def timed(self, device: Device) -> int:
        return self.literal(device.is_(*device.table.timed))

    def timer_pulses(self, device: Device) -> list[int]:
        pulses = (device.expired, self.spec.rung.get(device))
        return [self.inputs[pulse] for pulse in pulses if isinstance(pulse, Input)]

    def owners(self, literal: int) -> frozenset[int]:
        """The devices, inputs and memories that a literal reads, each as one variable."""
        node = abs(literal)
        found = self._owners.get(node)
        if found is None:
            if parts := self.net.gates[node]:
                each = [self._owners.get(abs(part)) or self.owners(part) for part in parts]
                # Sharing a part's set, where that is the whole, saves much memory.
                widest = max(each, key=len)
                found = widest.union(*each)
                found = widest if len(found) == len(widest) else found
            else:
                found = frozenset((self.owner.get(node, node),))
            self._owners[node] = found
        return found

    def stepped(self, literal: int, owner: int, values: Values) -> int:
        """`substitute`, for values of one owner alone. What does not read it stays as it is."""
        node = abs(literal)
        new = values.get(node)
        if new is None:
            parts = self.net.gates[node]
            if not parts or owner not in self.owners(node):
                return literal
            new = values[node] = self.net.every([self.stepped(p, owner, values) for p in parts])
        return new if literal > 0 else -new

    def first_to_step(self, quiet: Mapping[Device, int]) -> tuple[dict[Device, int], int]:
        """Which device the engine would step, and whether there is none."""
        turns: dict[Device, int] = {}
        settled = ONE
        for device, still in quiet.items():
            turns[device] = self.net.every((settled, -still))
            settled = self.net.every((settled, still))
        return turns, settled

    def values(self, engine: Engine) -> Values:
        """The state of the running logic, with every memory false."""
        true = {self.inputs[s] for s in self.fresh if s in self.inputs and engine.value(s)}
        for device, bits in self.states.items():
            true.add(bits[list(device.table.states).index(engine.state(device))])
        return {v: ONE if v in true else ZERO for v in (*self.inputs.values(), *self.one_of)}

    def _add_steps(self, device: Device) -> None:
        net, table = self.net, device.table
        bit = dict(zip(table.states, self.states[device], strict=True))
        entering: dict[str, list[int]] = {state: [] for state in bit}
        staying: dict[str, int] = {}
        for state in bit:
            passed = [bit[state]]
            for step in table.steps:
                if state in step.sources:
                    guard = self.literal(device.guards[step.name])
                    entering[step.dest].append(net.every((*passed, guard)))
                    passed.append(-guard)
            staying[state] = net.every(passed)
        self.quiet[device] = net.some(staying.values())
        self.steps[device] = {bit[s]: net.some((staying[s], *entering[s])) for s in bit}
        if isinstance(device.expired, Input):
            expired = self.inputs[device.expired]
            restarts = (-taken for state in table.timed for taken in entering[state])
            self.steps[device][expired] = net.every((expired, *restarts))
