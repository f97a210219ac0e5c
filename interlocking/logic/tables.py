"""Transition tables, the devices that follow them, and the logic of a plant as a whole."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from interlocking.logic.terms import FALSE, Const, Input, Is, Relay, Term, all_of


@dataclass(frozen=True)
class Step:
    name: str
    sources: tuple[str, ...]
    dest: str


@dataclass(frozen=True, eq=False)
class Table:
    """One kind of device.

    `states` gives each state its phrase; a device starts in the first. Of the steps whose guards
    hold, the first listed is taken. Entering a `timed` state starts the device's timer afresh.
    Entering one that is `news` is worth a line in a log.
    """

    kind: str
    states: Mapping[str, str]
    steps: tuple[Step, ...]
    timed: tuple[str, ...] = ()
    news: Mapping[str, Literal["notice", "fault"]] = field(default_factory=dict)

    @cached_property
    def bits(self) -> dict[str, int]:
        return {state: 1 << place for place, state in enumerate(self.states)}

    @cached_property
    def by_bit(self) -> dict[int, str]:
        return {bit: state for state, bit in self.bits.items()}

    def mask(self, states: Iterable[str]) -> int:
        return sum(self.bits[state] for state in set(states))


@dataclass(eq=False, slots=True)
class Device:
    """`label` starts the device's phrases, as in "switch 1" + "is moving"."""

    table: Table
    name: str
    label: str
    seconds: float
    expired: Term
    guards: dict[str, Term] = field(default_factory=dict, repr=False)  # they lead to every device

    def is_(self, *states: str) -> Term:
        return Is(self, self.table.mask(states))

    def guard(self, guards: Mapping[str, Term]) -> None:
        """Give every step its guard. FALSE rules a step out for this device."""
        if set(guards) != {step.name for step in self.table.steps}:
            raise ValueError(f"{self.label}: the guards do not match the steps of its table")
        self.guards = dict(guards)


@dataclass(frozen=True, slots=True)
class Contact:
    """A field input. While it is unknown it is neither made nor open, so it permits nothing.

    Even a real layout may leave an `optional` one unwired.
    """

    value: Input
    known: Input
    optional: bool = False

    @property
    def made(self) -> Term:
        return all_of((self.known, self.value), first=True)

    @property
    def open(self) -> Term:
        return all_of((self.known, ~self.value), first=True)


class Logic:
    """Inputs, relays and devices. Devices step in the order in which they were added."""

    def __init__(self) -> None:
        self.inputs: dict[str, Input] = {}
        self.contacts: dict[str, Contact] = {}
        self.relays: list[Relay] = []
        self.evidence: dict[Term, list[Contact]] = {}
        self.devices: list[Device] = []
        self.outputs: dict[str, Term] = {}
        self.running = self.input(
            "running", "the logic is running", "the logic did not settle, and has stopped", True
        )
        self.output("running", self.running)

    def input(self, name: str, on: str, off: str, rest: bool = False, pulse: bool = False) -> Input:
        if name in self.inputs:
            raise ValueError(f"two inputs are named {name}")
        self.inputs[name] = Input(name, on, off, rest, pulse)
        return self.inputs[name]

    def contact(self, name: str, on: str, off: str, rest: bool, optional: bool = False) -> Contact:
        known = self.input(f"{name}?", f"{name} is known", f"input {name} is unknown", True)
        self.contacts[name] = Contact(self.input(name, on, off, rest), known, optional)
        return self.contacts[name]

    def relay(self, name: str, term: Term) -> Term:
        if isinstance(term, Const | Input | Relay):
            return term
        self.relays.append(Relay(name, term))
        return self.relays[-1]

    def seen_open(self, name: str, *contacts: Contact) -> Term:
        """The contacts are known to be open. Only here may unknown differ from open."""
        relay = self.relay(name, all_of(contact.open for contact in contacts))
        self.evidence[relay] = list(contacts)
        return relay

    def output(self, name: str, term: Term) -> Term:
        self.outputs[name] = self.relay(name, term)
        return self.outputs[name]

    def device(self, table: Table, name: str, label: str = "", seconds: float = 0) -> Device:
        label = label or f"{table.kind} {name}"
        expired: Term = FALSE
        if table.timed:
            phrases = f"time is up for {label}", f"time is not up for {label}"
            expired = self.input(f"{table.kind}.{name}.expired", *phrases, pulse=True)
        self.devices.append(Device(table, name, label, seconds, expired))
        return self.devices[-1]
