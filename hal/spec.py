"""One `[boards.NAME]` table of a wiring file."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

from hal.models import find_model
from hal.models.model import Numbers
from hal.ports.port import Port, parse_port

_PARITIES = {"n": "none", "e": "even", "o": "odd"}
_PORT_FORMS = {
    "serial": "a serial device",
    "tcp": "tcp://HOST:PORT",
    "rtu+tcp": "rtu+tcp://HOST:PORT",
    "mqtt": "mqtt://HOST:PORT",
}
Use = Literal["level", "motor", "pulse"]
"""What a named output works. Only a level may be kept for a node to act on later."""


class BoardSpec(BaseModel):
    """One board's table in a wiring file, checked, with its model's defaults filled in.

    Attributes:
        port: Where it is: a serial device, or a URL such as "tcp://192.168.1.200:502".
        unit: Its address on a shared line.
        inputs, outputs: How many terminals of each kind it has.
        settings: A value for every `Setting` of its model.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)

    model: str
    port: str
    unit: int = 1
    inputs: int = 0
    outputs: int = 0
    # Over a gateway these three describe the line behind it, and set only the pacing.
    baud: int = 9600
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 1
    echo: bool = False  # the RS-485 adapter hands back every byte that is sent
    timeout: float = 0.2  # seconds allowed for a reply, on top of its time on the wire
    scan: float = 0.003  # the least seconds from one poll to the next; 0 is flat out
    settle: float = 0.0  # seconds of quiet after opening a serial device, which resets an Arduino
    settings: dict[str, Any] = {}  # those of the model
    _named: tuple[tuple[str, ...], dict[str, Use]] | None = None

    def naming(self, inputs: Iterable[str], outputs: Mapping[str, Use]) -> Self:
        """The board with these terminals, for a model whose terminals have names."""
        labels = tuple(dict.fromkeys(inputs))
        named = self.model_copy(update={"inputs": len(labels), "outputs": len(outputs)})
        named._named = labels, dict(outputs)
        return named

    @property
    def has_names(self) -> bool:
        """Whether its terminals have names, and not numbers."""
        return find_model(self.model).named_terminals

    @property
    def uses(self) -> Mapping[str, Use]:
        """What each named output works."""
        return self._named[1] if self._named else {}

    @property
    def address(self) -> Port:
        """The port, taken apart."""
        return parse_port(self.port)

    @property
    def input_terminals(self) -> tuple[str, ...]:
        """The inputs' labels, in the order that the driver reads them."""
        return self._named[0] if self._named else tuple(f"in{n}" for n in self.terminal_numbers[0])

    @property
    def output_terminals(self) -> tuple[str, ...]:
        """The outputs' labels, in the order that the driver writes them."""
        return tuple(self.uses if self._named else (f"out{n}" for n in self.terminal_numbers[1]))

    @property
    def terminal_numbers(self) -> Numbers:
        """The numbers in the labels of the inputs, and of the outputs."""
        model = find_model(self.model)
        if model.terminals:
            return model.terminals(self.settings)
        first = model.first_terminal
        return range(first, first + self.inputs), range(first, first + self.outputs)

    @property
    def has_line(self) -> bool:
        """Whether the bytes cross a serial line, here or behind a gateway. Modbus TCP does not."""
        kind, protocol = self.address.kind, find_model(self.model).protocol
        return kind != "mqtt" and (kind, protocol) != ("tcp", "modbus")

    @property
    def line_settings(self) -> dict[str, str]:
        """What all boards on one port must agree on, spelt as in a wiring file."""
        kind, protocol = self.address.kind, find_model(self.model).protocol
        settings = {"protocol": kind if protocol == "modbus" and kind != "serial" else protocol}
        if self.has_line:
            settings |= {
                "baud": str(self.baud),
                "parity": self.parity,
                "stop_bits": str(self.stop_bits),
                "echo": str(self.echo).lower(),
            }
        return settings

    @property
    def character_time(self) -> float:
        """Seconds that one byte takes on the serial line; 0 where there is none."""
        bits = 1 + 8 + (self.parity != "none") + self.stop_bits
        return bits / self.baud if self.has_line else 0.0

    @model_validator(mode="before")
    @classmethod
    def _fill_in(cls, table: Any) -> Any:
        try:
            model = find_model(table["model"])
        except (LookupError, TypeError, ValueError, AttributeError):
            return table  # the field's own check says what is wrong
        table = {**model.defaults, "settings": {}, **table}
        if not isinstance(table["settings"], dict):
            return table
        table["settings"] = model.complete(table["settings"])
        counts = [model.inputs, model.outputs]
        if model.named_terminals:
            if table.get("inputs") or table.get("outputs"):
                raise ValueError(
                    "the points name this board's terminals; remove inputs and outputs"
                )
        elif model.terminals:
            counts = [len(numbers) for numbers in model.terminals(table["settings"])]
        for key, count in zip(("inputs", "outputs"), counts, strict=True):
            if count is not None and table.setdefault(key, count) != count:
                raise ValueError(f'this "{model.name}" has {count} {key}; remove the key "{key}"')
        return table

    @field_validator("model")
    @classmethod
    def _check_model(cls, name: str) -> str:
        return find_model(name).name

    @field_validator("port")
    @classmethod
    def _check_port(cls, port: str) -> str:
        parse_port(port)
        return port

    @field_validator("baud")
    @classmethod
    def _check_baud(cls, baud: int) -> int:
        if not 1200 <= baud <= 4_000_000:
            raise ValueError(f"baud must be from 1200 to 4000000, not {baud}; most boards use 9600")
        return baud

    @field_validator("parity", mode="before")
    @classmethod
    def _spell_parity(cls, parity: object) -> str:
        word = str(parity).lower()
        word = _PARITIES.get(word, word)
        if word not in _PARITIES.values():
            raise ValueError(f'parity must be "none", "even" or "odd", not "{parity}"')
        return word

    @field_validator("timeout", mode="before")
    @classmethod
    def _check_timeout(cls, timeout: object) -> object:
        # Any longer, and waiting on one dead board would make its neighbours' inputs stale.
        if not isinstance(timeout, int | float) or not 0.01 <= timeout <= 0.8:
            raise ValueError(
                f"timeout must be a number of seconds from 0.01 to 0.8, not {timeout!r}; "
                "a board that is silent for a whole second counts as failed"
            )
        return timeout

    @field_validator("scan")
    @classmethod
    def _check_scan(cls, scan: float) -> float:
        if not 0 <= scan <= 0.25:
            raise ValueError(f"scan must be from 0 (flat out) to 0.25 seconds, not {scan}")
        return scan

    @field_validator("settle")
    @classmethod
    def _check_settle(cls, settle: float) -> float:
        if not 0 <= settle <= 10:
            raise ValueError(f"settle must be from 0 to 10 seconds, not {settle}")
        return settle

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        model = find_model(self.model)
        if not (self.inputs or self.outputs or model.named_terminals):
            raise ValueError(
                f'model "{self.model}" does not fix the number of terminals; '
                "give inputs and outputs, as in inputs = 8 and outputs = 8"
            )
        for key, count, fixed, most in (
            ("inputs", self.inputs, model.inputs, model.most_inputs),
            ("outputs", self.outputs, model.outputs, model.most_outputs),
        ):
            if fixed is None and not model.terminals and not 0 <= count <= most:
                raise ValueError(f"{key} must be from 0 to {most}, not {count}")
        return self

    @model_validator(mode="after")
    def _check_line(self) -> Self:
        model = find_model(self.model)
        if self.address.kind not in model.ports:
            forms = " or ".join(_PORT_FORMS[kind] for kind in model.ports)
            raise ValueError(f'model "{self.model}" cannot be on "{self.port}"; give {forms}')
        # On a serial line Modbus unit 0 is the broadcast address, which every board obeys.
        units = model.units if self.has_line or model.named_terminals else range(256)
        usual = model.defaults.get("unit", 1)
        if units is None and self.unit != usual:
            raise ValueError(f'model "{self.model}" has no address to set; remove unit')
        if units is not None and self.unit not in units:
            raise ValueError(
                f"unit must be from {units[0]} to {units[-1]} on this port, not {self.unit}; "
                f"most boards leave the factory as unit {usual}"
            )
        if self.echo and not self.has_line:
            raise ValueError(
                f"echo is for RS-485 adapters; remove it from a {self.address.kind}:// board"
            )
        if model.check:
            model.check(self)
        return self
