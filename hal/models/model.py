"""What is known of a kind of board without talking to one."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

Numbers = tuple[Sequence[int], Sequence[int]]
"""The numbers printed beside the inputs, and beside the outputs."""


class Configured(Protocol):
    """What a model's own rules may read of a board's table."""

    port: str
    outputs: int
    settings: dict[str, Any]


@dataclass(frozen=True)
class Setting:
    """One key of a board's `settings` table.

    Attributes:
        name: The key.
        default: Its value when it is left out. Any other value must be of the same type.
        summary: What it does, in a few words.
        choices: The only values allowed, if there is such a list or range.
    """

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
    """A kind of board, as data. Offer one by an entry point in the group `leverman.boards`.

    Attributes:
        name: What a wiring file gives as `model`.
        summary: One line for `leverman boards models`.
        driver: Its `Driver`, as "module:class", so that it is imported only when used.
        firmware: Its simulation, a `hal.sim.Firmware`, named in the same way.
        protocol: Any word. Boards share a port only with others of their own protocol.
        example: The wiring-file keys of a typical board, all but `model`.
        inputs, outputs: How many it has, or None where the wiring file gives the count.
        most_inputs, most_outputs: The limits of a count that the wiring file gives.
        first_terminal: The number printed beside the first screw.
        terminals: Where the settings decide the terminals' numbers. It may raise ValueError.
        named_terminals: It has whatever terminals the points name: see `BoardSpec.naming`.
        units: The addresses that it can have. With None, it needs a port to itself.
        ports: The kinds of port that reach it, of "serial", "tcp", "rtu+tcp" and "mqtt".
        defaults: Its own defaults for wiring-file keys, such as `baud` or `settle`.
        bauds: The rates that a probe tries, likeliest first. With none, it cannot be probed.
        leases: It has a timer or watchdog that drops an output when the host dies.
        settings: The keys of its `settings` table.
        check: Further rules for a board's table. It raises ValueError with the cure.
    """

    name: str
    summary: str
    driver: str
    firmware: str
    protocol: str
    example: dict[str, Any]

    inputs: int | None = 0
    outputs: int | None = 0
    most_inputs: int = 0
    most_outputs: int = 0
    first_terminal: int = 1
    terminals: Callable[[Mapping[str, Any]], Numbers] | None = None
    named_terminals: bool = False

    units: range | None = None
    ports: tuple[str, ...] = ("serial", "tcp")
    defaults: Mapping[str, Any] = field(default_factory=dict)
    bauds: tuple[int, ...] = ()
    leases: bool = False
    settings: tuple[Setting, ...] = ()
    check: Callable[[Configured], None] | None = None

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
