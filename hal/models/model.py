"""What is known of a kind of board without talking to one."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hal.spec import BoardSpec

Numbers = tuple[Sequence[int], Sequence[int]]
"""The numbers printed beside the inputs, and beside the outputs."""


@dataclass(frozen=True)
class Setting:
    """One key of a board's `settings` table. A value must have the type of the default."""

    name: str
    default: Any
    summary: str
    choices: tuple[Any, ...] | range = ()

    def check(self, value: object) -> None:
        """Raise ValueError, with the cure, unless this setting may have the value."""
        kind = type(self.default)
        typed = type(value) is kind or (kind is float and type(value) is int)
        if typed and (not self.choices or value in self.choices):
            return
        if isinstance(self.choices, range):
            allowed = f"a whole number from {self.choices[0]} to {self.choices[-1]}"
        elif self.choices or kind is bool:
            allowed = " or ".join(map(_spelt, self.choices or (True, False)))
        else:
            allowed = f"a value like {_spelt(self.default)}"
        raise ValueError(f"settings.{self.name} must be {allowed}, not {_spelt(value)}")


@dataclass(frozen=True, kw_only=True)
class Model:
    """A kind of board, as data."""

    name: str
    summary: str
    driver: str  # "module:class", so that it is imported only when used
    firmware: str  # the same for its simulation
    protocol: str  # boards share a port only with their own protocol
    example: dict[str, Any]  # the wiring-file keys of a typical board, all but `model`

    inputs: int | None = 0  # None where the wiring file gives the count
    outputs: int | None = 0
    most_inputs: int = 0  # the limits of a count that the wiring file gives
    most_outputs: int = 0
    first_terminal: int = 1  # the number printed beside the first screw
    # Where the settings decide the terminals. It raises ValueError for settings that cannot be.
    terminals: Callable[[Mapping[str, Any]], Numbers] | None = None
    named_terminals: bool = False  # it has those that the points name: see `BoardSpec.naming`

    units: range | None = None  # None if it has no address, and so needs a port to itself
    ports: tuple[str, ...] = ("serial", "tcp")  # the kinds of `hal.ports.port.Port` that reach it
    defaults: Mapping[str, Any] = field(default_factory=dict)  # for baud, stop_bits, settle, ...
    bauds: tuple[int, ...] = ()  # what a probe tries, likeliest first; none if it cannot be probed
    leases: bool = False  # it has a timer or watchdog that drops an output when the host dies
    settings: tuple[Setting, ...] = ()
    check: "Callable[[BoardSpec], None] | None" = None  # further rules; raises ValueError

    @property
    def shares_port(self) -> bool:
        """Whether several boards may be on one port."""
        return self.units is not None

    def complete(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Check a `settings` table and add the defaults."""
        known = {setting.name: setting for setting in self.settings}
        for name, value in given.items():
            if name not in known:
                cure = f"it has: {', '.join(known)}" if known else "it has none, so remove it"
                raise ValueError(f'model "{self.name}" has no setting "{name}"; {cure}')
            known[name].check(value)
        return {name: given.get(name, setting.default) for name, setting in known.items()}


def _spelt(value: object) -> str:
    return json.dumps(value, default=str)
