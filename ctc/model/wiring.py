"""A wiring, with what the railroad must know of the parts on the ends of its wires."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import AfterValidator

from hal.wiring import ALIVE, Wiring
from interlocking.description.plan import POSITIONS, Part, Position, Seconds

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
    unknown_switches: Literal["ask", "normal"] | None = None


class SwitchParts(Part):
    detection: Literal["contacts", "timed"] = "contacts"
    throw: Seconds | None = None
    pulse: Pulse | None = None


@dataclass(frozen=True)
class RailroadWiring(Wiring):
    parts: Parts = field(default_factory=Parts)
    switches: Mapping[str, SwitchParts] = field(default_factory=dict)
    real_layout: bool = False
    simulated: bool = False  # its boards are a test's, and work no real machinery
    warnings: tuple[str, ...] = ()  # about how its files were saved

    @property
    def confirms_in_advance(self) -> bool:
        """A switch whose position nothing tells may be run to normal at the start."""
        return (self.parts.unknown_switches or ("normal" if self.simulated else "ask")) == "normal"

    def boards_of(self, outputs: Iterable[str]) -> set[str]:
        return {terminal.board for point in outputs for terminal in self.outputs[point]}

    def lights(self) -> list[str]:
        """Every output but `alive` and those of switch machines."""
        return [p for p in self.outputs if p != ALIVE and not p.startswith("switch.")]

    def machines(self, switches: Iterable[str]) -> list[tuple[str, ...]]:
        """The switches that have a machine, with those that share any terminal put together."""
        groups: dict[tuple[str, ...], set[object]] = {}
        for switch in filter(self.drive, switches):
            names: tuple[str, ...] = (switch,)
            ends: set[object] = {end for p in self.motor_outputs(names) for end in self.outputs[p]}
            for other in [group for group, theirs in groups.items() if theirs & ends]:
                names, ends = other + names, ends | groups.pop(other)
            groups[names] = ends
        return list(groups)

    def motor_outputs(self, switches: Iterable[str]) -> list[str]:
        return [f"switch.{s}.{end}" for s in switches for end in DRIVES[self.drive(s) or ""]]

    def is_on_relays(self, switches: tuple[str, ...]) -> bool:
        """Their machine goes where its outputs' levels say, and not by a pulse or a message."""
        boards = (self.boards[name] for name in self.boards_of(self.motor_outputs(switches)))
        return self.drive(switches[0]) != "twin-coil" and not all(b.has_names for b in boards)

    def contacts(self, switch: str) -> list[str]:
        """The inputs that are contacts of its own. One that only inverts the other is not."""
        wired = [p for way in POSITIONS if (p := f"switch.{switch}.{way}") in self.inputs]
        ends = {(self.inputs[point].board, self.inputs[point].label) for point in wired}
        # A node's topic names the side that it has reached, so is as good as two contacts.
        if len(wired) > len(ends) and not self.boards[ends.pop()[0]].has_names:
            return [point for point in wired if not self.inputs[point].inverted]
        return wired

    def unseen(self, switch: str) -> Position | None:
        """The side that has no contact, of a switch that has only one."""
        if len(wired := self.contacts(switch)) != 1:
            return None
        return "reverse" if wired[0].endswith("normal") else "normal"

    def throw(self, switch: str) -> float | None:
        return self.switches.get(switch, SwitchParts()).throw

    def drive(self, switch: str) -> str | None:
        """The kind of its machine, which shows in the points that are wired."""
        kinds = (k for k, ends in DRIVES.items() if f"switch.{switch}.{ends[0]}" in self.outputs)
        return next(kinds, None)

    def pulse(self, switch: str) -> float:
        return self.switches.get(switch, SwitchParts()).pulse or self.parts.pulse

    def is_timed(self, switch: str) -> bool:
        """It has a machine and no contacts, so it is taken to arrive."""
        return bool(self.drive(switch)) and not self.contacts(switch)
