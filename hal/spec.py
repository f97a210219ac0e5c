"""One `[boards.NAME]` table of a wiring file."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

from hal.models import find_model
from hal.port import Port, parse_port

_PARITIES = {"n": "none", "e": "even", "o": "odd"}


class BoardSpec(BaseModel):
    """What a board is, where it is, and the settings of the line to it."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)

    model: str
    port: str
    unit: int = 1
    inputs: int = 0
    outputs: int = 0
    # Over rtu+tcp these three describe the line behind the gateway, and set only the pacing.
    baud: int = 9600
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 1
    echo: bool = False  # the RS-485 adapter hands back every byte that is sent
    timeout: float = 0.2  # seconds allowed for a reply, on top of its time on the wire

    @property
    def address(self) -> Port:
        """The port, taken apart."""
        return parse_port(self.port)

    @property
    def input_terminals(self) -> tuple[str, ...]:
        """The inputs' labels, in the order that the driver reads them."""
        return self._labels("in", self.inputs)

    @property
    def output_terminals(self) -> tuple[str, ...]:
        """The outputs' labels, in the order that the driver writes them."""
        return self._labels("out", self.outputs)

    @property
    def line_settings(self) -> dict[str, str]:
        """What all boards on one port must agree on, spelt as in a wiring file."""
        kind = self.address.kind
        settings: dict[str, str] = {"protocol": kind}
        if kind != "tcp":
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
        if self.address.kind == "tcp":
            return 0.0
        return (1 + 8 + (self.parity != "none") + self.stop_bits) / self.baud

    def _labels(self, prefix: str, count: int) -> tuple[str, ...]:
        first = find_model(self.model).first_terminal
        return tuple(f"{prefix}{n}" for n in range(first, first + count))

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

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        model = find_model(self.model)
        if not self.inputs and not self.outputs:
            raise ValueError(
                f'model "{self.model}" does not fix the number of terminals; '
                "give inputs and outputs, as in inputs = 8 and outputs = 8"
            )
        for key, count, most in (
            ("inputs", self.inputs, model.most_inputs),
            ("outputs", self.outputs, model.most_outputs),
        ):
            if not 0 <= count <= most:
                raise ValueError(f"{key} must be from 0 to {most}, not {count}")
        return self

    @model_validator(mode="after")
    def _check_line(self) -> Self:
        native_tcp = self.address.kind == "tcp"
        # On a serial line unit 0 is the broadcast address, which every board obeys.
        lowest = 0 if native_tcp else 1
        if not lowest <= self.unit <= 255:
            raise ValueError(
                f"unit must be from {lowest} to 255 on this port, not {self.unit}; "
                "most boards leave the factory as unit 1"
            )
        if native_tcp and self.echo:
            raise ValueError("echo is for RS-485 adapters; remove it from a tcp:// board")
        return self
