"""The logic of a plant as a whole, and the builder that collects it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType as ReadOnly

from interlocking.logic.tables import Device, Table
from interlocking.logic.terms import FALSE, Const, Input, Relay, Term, all_of


@dataclass(frozen=True, slots=True)
class Contact:
    """A field input. While it is unknown it is neither made nor open, so it permits nothing.

    Even a real layout may leave an `optional` one unwired. A `lasting` one stays as somebody left
    it, so the state file keeps its simulated value.
    """

    value: Input
    known: Input
    optional: bool = False
    lasting: bool = False

    @property
    def made(self) -> Term:
        return all_of((self.known, self.value), first=True)

    @property
    def open(self) -> Term:
        return all_of((self.known, ~self.value), first=True)


@dataclass(frozen=True, eq=False)
class Logic:
    """Inputs, relays, devices and outputs. Devices step in the order in which they are listed.

    `evidence` has the relays that tell an open contact from an unknown one. `meanings` describes
    the outputs that devices offer to a wiring file. `running` falls if the logic does not settle.
    `repeats` has the inputs that no wire sets: each takes a term's value once all has settled.
    """

    inputs: Mapping[str, Input]
    contacts: Mapping[str, Contact]
    relays: Sequence[Relay]
    evidence: Mapping[Term, Sequence[Contact]]
    devices: Sequence[Device]
    outputs: Mapping[str, Term]
    meanings: Mapping[str, str]
    running: Input
    repeats: Mapping[Input, Term]

    def with_outputs(self, terms: Mapping[str, Term]) -> "Logic":
        """A copy that has more outputs. No guard reads them, so they cannot change what it does."""
        relays = {name: Relay(name, term) for name, term in terms.items() if _needs_relay(term)}
        outputs = ReadOnly({**self.outputs, **terms, **relays})
        return replace(self, relays=(*self.relays, *relays.values()), outputs=outputs)


class LogicBuilder:
    """Each method adds one part to the logic, and returns that part."""

    def __init__(self) -> None:
        self._inputs: dict[str, Input] = {}
        self._contacts: dict[str, Contact] = {}
        self._relays: list[Relay] = []
        self._evidence: dict[Term, Sequence[Contact]] = {}
        self._devices: list[Device] = []
        self._outputs: dict[str, Term] = {}
        self._meanings: dict[str, str] = {}
        self.repeats: dict[Input, Term] = {}
        self.running = self.input(
            "running", "the logic is running", "the logic did not settle, and has stopped", True
        )
        self.output("running", self.running)

    def build(self) -> Logic:
        inputs, contacts = ReadOnly(self._inputs), ReadOnly(self._contacts)
        relays, evidence, devices = (*self._relays,), ReadOnly(self._evidence), (*self._devices,)
        outputs, meanings = ReadOnly(self._outputs), ReadOnly(self._meanings)
        rest = outputs, meanings, self.running, ReadOnly(self.repeats)
        return Logic(inputs, contacts, relays, evidence, devices, *rest)

    def input(self, name: str, on: str, off: str, rest: bool = False, pulse: bool = False) -> Input:
        """`on` and `off` are what `why` says of it, and `rest` is its value at the start."""
        if name in self._inputs:
            raise ValueError(f"two inputs are named {name}")
        self._inputs[name] = Input(name, on, off, rest, pulse)
        return self._inputs[name]

    def contact(self, name: str, on: str, off: str, rest: bool, **traits: bool) -> Contact:
        """An input that a wiring file may name. `traits` are `optional` and `lasting`."""
        known = self.input(f"{name}?", f"{name} is known", f"input {name} is unknown", True)
        self._contacts[name] = Contact(self.input(name, on, off, rest), known, **traits)
        return self._contacts[name]

    def relay(self, name: str, term: Term) -> Term:
        if not _needs_relay(term):
            return term
        self._relays.append(Relay(name, term))
        return self._relays[-1]

    def seen_open(self, name: str, *contacts: Contact) -> Term:
        """The contacts are known to be open. Only here may unknown differ from open."""
        relay = self.relay(name, all_of(contact.open for contact in contacts))
        self._evidence[relay] = contacts
        return relay

    def output(self, name: str, term: Term, meaning: str = "") -> Term:
        """With a `meaning`, it is listed among the points that a wiring file may name."""
        if meaning:
            self._meanings[name] = meaning
        self._outputs[name] = self.relay(name, term)
        return self._outputs[name]

    def device(self, table: Table, name: str, label: str = "", seconds: float = 0) -> Device:
        """`seconds` is the length of its timer. Give it its guards with `Device.guard`."""
        label = label or f"{table.kind} {name}"
        expired: Term = FALSE
        if table.timed:
            phrases = f"time is up for {label}", f"time is not up for {label}"
            expired = self.input(f"{table.kind}.{name}.expired", *phrases, pulse=True)
        self._devices.append(Device(table, name, label, seconds, expired))
        return self._devices[-1]


def _needs_relay(term: Term) -> bool:
    return not isinstance(term, Const | Input | Relay)
