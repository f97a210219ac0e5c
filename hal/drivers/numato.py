"""Numato USB relay and GPIO boards: a command line that echoes, answers and prompts."""

import re
from collections.abc import Sequence
from functools import partial

from hal.drivers.base import Driver, pack, unpack
from hal.errors import BadReplyError, RefusedError
from hal.links.base import Link
from hal.spec import BoardSpec

# An index is one character: "relay on 12" switches relay 1, and lower case does nothing.
_INDEX = "0123456789ABCDEFGHIJKLMNOPQRSTUV"
# A report of a changed pin, sent unasked, and line endings, whose order differs between units.
_NOISE = re.compile(r"#[ 0-9A-Fa-f]*|[\r\n]")
_ANYTHING = ".*"


class NumatoDriver(Driver):
    """The command line that both kinds of board share."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self._digits = (spec.inputs + spec.outputs) // 4

    def initialise(self) -> None:
        self._command("ver", _ANYTHING)  # may be spoilt by the half of a command before it
        wanted = self.spec.settings["id"]
        if wanted and (found := self._command("id get", ".{8}")) != wanted:
            raise RefusedError(
                f"the board on {self.spec.port} has id {found!r}, not {wanted!r}; "
                "check port and settings.id"
            )

    def _command(self, command: str, result: str = "") -> str:
        """Send a command, and return its result, which must match the pattern `result`."""
        found = self.ask(command.encode() + b"\r", partial(_find_result, command))
        if not re.fullmatch(result, found):
            raise BadReplyError(f'"{command}" was answered with {found[:20]!a}; check model')
        return found

    def _read_bitmap(self, command: str) -> int:
        return int(self._command(command, f"[0-9A-Fa-f]{{{self._digits}}}"), 16)

    def _write_bitmap(self, command: str, bits: int) -> None:
        self._command(f"{command} {bits:0{self._digits}x}")


class RelayDriver(NumatoDriver):
    """A relay board. The small ones may lack the commands that work all relays at once."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self.writes_singly = not spec.settings.get("bitmap")

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        if not self.writes_singly:
            self._write_bitmap("relay writeall", pack(levels))
            return
        for index in sorted(changed, key=levels.__getitem__):  # break before make
            self._command(f"relay {'on' if levels[index] else 'off'} {_INDEX[index]}")

    def read_outputs(self) -> tuple[bool, ...]:
        count = self.spec.outputs
        if not self.writes_singly:
            return unpack(self._read_bitmap("relay readall"), count)
        return tuple(self._command(f"relay read {x}", "on|off") == "on" for x in _INDEX[:count])

    def frame_sizes(self) -> Sequence[int]:
        return [13, 20] * self.spec.outputs if self.writes_singly else [14, 18 + self._digits]


class GpioDriver(NumatoDriver):
    """A GPIO board. It never uses "gpio read", which may turn an output into an input."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self._input_pins, self._output_pins = spec.terminal_numbers
        self._input_mask = sum(1 << pin for pin in self._input_pins)
        self._output_mask = sum(1 << pin for pin in self._output_pins)
        self._driving = False

    def initialise(self) -> None:
        self._driving = False
        super().initialise()
        self._command("gpio notify off", _ANYTHING)
        # The outputs are left alone until there is a level to give them.
        self._write_bitmap("gpio iomask", self._input_mask)
        self._write_bitmap("gpio iodir", self._input_mask)

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        bits = sum(1 << pin for pin, on in zip(self._output_pins, levels, strict=True) if on)
        if self._driving:
            self._write_bitmap("gpio writeall", bits)
            if self.read_outputs() == tuple(levels):
                return
        # A reboot makes every pin an input. The levels go first so that no pin starts out wrong,
        # and again in case the board does not keep them for an input.
        self._write_bitmap("gpio iomask", self._output_mask)
        self._write_bitmap("gpio writeall", bits)
        self._write_bitmap("gpio iodir", self._input_mask)
        self._write_bitmap("gpio writeall", bits)
        self._driving = True

    def read_inputs(self) -> tuple[bool, ...]:
        return self._read_pins(self._input_pins)

    def read_outputs(self) -> tuple[bool, ...]:
        return self._read_pins(self._output_pins)

    def frame_sizes(self) -> Sequence[int]:
        return [13, 17 + self._digits]

    def _read_pins(self, pins: Sequence[int]) -> tuple[bool, ...]:
        bits = self._read_bitmap("gpio readall")
        return tuple(bits >> pin & 1 == 1 for pin in pins)


def _find_result(command: str, heard: bytes) -> str | None:
    # Anything that does not begin with the echo is a late reply to another command.
    *replies, _ = _NOISE.sub("", heard.decode("latin-1")).split(">")
    return next((text[len(command) :] for text in replies if text.startswith(command)), None)
