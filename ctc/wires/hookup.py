"""A wiring, with what the railroad must know of the parts on the ends of its wires."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import AfterValidator

from hal.wiring import Wiring
from interlocking.plan import Part, Seconds

# The outputs that drive each kind of switch machine.
DRIVES = {
    "stall": ("motor",),
    "two-wire": ("to-normal", "to-reverse"),
    "twin-coil": ("coil-normal", "coil-reverse"),
}


def _brief(seconds: float) -> float:
    if seconds > 5:
        raise ValueError(f"{seconds:g} s is too long; write one like 100ms, and 5s at most")
    return seconds


def _pulse(seconds: float) -> float:
    if not 0.01 <= seconds <= 1:
        raise ValueError(f"a coil's pulse is from 10ms to 1s, not {seconds:g} s; try 100ms")
    return seconds


Brief = Annotated[Seconds, AfterValidator(_brief)]
Pulse = Annotated[Seconds, AfterValidator(_pulse)]


class Parts(Part):
    debounce: Brief = 0.03
    stagger: Brief = 0.25
    pulse: Pulse = 0.1


class SwitchParts(Part):
    detection: Literal["contacts", "timed"] = "contacts"
    throw: Seconds | None = None
    pulse: Pulse | None = None


@dataclass(frozen=True)
class Hookup(Wiring):
    parts: Parts = field(default_factory=Parts)
    switches: Mapping[str, SwitchParts] = field(default_factory=dict)
    real_layout: bool = False

    def drive(self, switch: str) -> str | None:
        """The kind of its machine, which shows in the points that are wired."""
        kinds = (k for k, ends in DRIVES.items() if f"switch.{switch}.{ends[0]}" in self.outputs)
        return next(kinds, None)

    def pulse(self, switch: str) -> float:
        return self.switches.get(switch, SwitchParts()).pulse or self.parts.pulse

    def is_timed(self, switch: str) -> bool:
        """It has a machine and no contacts, so it is taken to arrive."""
        return bool(self.drive(switch)) and f"switch.{switch}.normal" not in self.inputs
