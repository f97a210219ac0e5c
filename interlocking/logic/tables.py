"""Transition tables, and the devices that follow them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Literal

from interlocking.logic.terms import Input, Relay, Term, parts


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
    guards: Mapping[str, Term] = field(default_factory=dict, repr=False)  # they lead everywhere

    def is_(self, *states: str) -> Term:
        return Is(self, self.table.mask(states))

    def guard(self, **guards: Term) -> None:
        """Give every step its guard. FALSE rules a step out for this device."""
        if set(guards) != {step.name for step in self.table.steps}:
            raise ValueError(f"{self.label}: the guards do not match the steps of its table")
        self.guards = MappingProxyType(guards)


@dataclass(eq=False, slots=True)
class Is(Term):
    """A device is in one of some states, given as one bit a state."""

    device: Device
    mask: int


def reads(term: Term) -> Iterator[Input | Relay | Device]:
    """What a term reads directly, without looking into relays."""
    stack = [term]
    while stack:
        term = stack.pop()
        if type(term) is Relay or type(term) is Input:
            yield term
        elif type(term) is Is:
            yield term.device
        else:
            stack += parts(term)
