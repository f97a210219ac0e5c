"""Numato USB relay and GPIO boards."""

import string
from abc import abstractmethod

from hal.sim.firmware.base import Firmware
from hal.sim.terminals import Contacts, Relays
from hal.spec import BoardSpec


class NumatoFirmware(Firmware):
    """Echoes each line and prompts for the next. A bad command gets no complaint."""

    ending = "\n\r"
    """Some units have the two the other way round."""

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        super().__init__(spec, contacts, relays)
        self.channels = spec.inputs + spec.outputs

    def take(self, buffer: bytearray) -> bytes | None:
        size = buffer.find(b"\r") + 1
        frame, buffer[:size] = bytes(buffer[:size]), b""
        return frame or None

    def answer(self, frame: bytes) -> bytes:
        line = frame[:-1].decode("latin-1")
        facts = {"ver": "00000008", "id get": self.spec.settings["id"] or "00000000"}
        result = facts.get(line) or self.obey(line.split(" "))
        lines = [line, result, ">"] if result else [line, ">"]
        return self.ending.join(lines).encode("latin-1")

    @abstractmethod
    def obey(self, words: list[str]) -> str:
        """Carry out a command, and return its result, if any."""

    def channel(self, word: str) -> int | None:
        """The channel that a word names. As on a real board, only its first character counts."""
        names = list(string.digits + string.ascii_uppercase)[: self.channels]
        return names.index(word[:1]) if word[:1] in names else None

    def from_hex(self, word: str) -> list[bool]:
        """A level for each channel, or none if the word is not a bitmap of the right width."""
        if not word or len(word) * 4 != self.channels or word.strip(string.hexdigits):
            return []
        return [digit == "1" for digit in reversed(f"{int(word, 16):0{self.channels}b}")]

    def to_hex(self, levels: list[bool]) -> str:
        digits = "".join("01"[on] for on in reversed(levels))
        return f"{int(digits, 2):X}".zfill(self.channels // 4)


class RelayFirmware(NumatoFirmware):
    """A relay board, which has readall and writeall only if its settings say so."""

    def obey(self, words: list[str]) -> str:
        match words:
            case ["relay", "readall"] if self.spec.settings.get("bitmap"):
                return self.to_hex(self.relays.read())
            case ["relay", "writeall", word] if self.spec.settings.get("bitmap"):
                self.relays.set_block(self.from_hex(word))
            case ["relay", "read", word] if (relay := self.channel(word)) is not None:
                return "on" if self.relays.read()[relay] else "off"
            case ["relay", "on" | "off" as verb, word] if (relay := self.channel(word)) is not None:
                self.relays.set(relay, verb == "on")
        return ""


class GpioFirmware(NumatoFirmware):
    """A GPIO board. It starts with every pin an input, and reporting changes unasked."""

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        super().__init__(spec, contacts, relays)
        self._contact_pins, self._relay_pins = spec.terminal_numbers
        self._mask = [True] * self.channels
        self._is_input = [True] * self.channels
        self._latch = [False] * self.channels
        self._notifying = True
        self._reported = list(contacts.levels)

    def answer(self, frame: bytes) -> bytes:
        report = ""
        if self._notifying and self._reported != self.contacts.levels:
            self._reported = list(self.contacts.levels)
            report = f"# {self.to_hex(self._pins())}{self.ending}"
        return report.encode() + super().answer(frame)

    def obey(self, words: list[str]) -> str:
        match words:
            case ["gpio", "readall"]:
                return self.to_hex(self._pins())
            case ["gpio", "read", word] if (pin := self.channel(word)) is not None:
                return "01"[self._pins()[pin]]
            case ["gpio", "notify", "on" | "off" as state]:
                self._notifying = state == "on"
            case ["gpio", "iomask", word]:
                self._mask = self.from_hex(word) or self._mask
            case ["gpio", "iodir" | "writeall" as verb, word]:
                register = self._is_input if verb == "iodir" else self._latch
                for pin, level in enumerate(self.from_hex(word)):
                    if self._mask[pin]:
                        register[pin] = level
                        self._drive(pin)
            case ["gpio", "set" | "clear" as verb, word] if (pin := self.channel(word)) is not None:
                self._is_input[pin], self._latch[pin] = False, verb == "set"
                self._drive(pin)
        return ""

    def _drive(self, pin: int) -> None:
        if pin in self._relay_pins:
            level = self._latch[pin] and not self._is_input[pin]
            self.relays.set(self._relay_pins.index(pin), level)

    def _pins(self) -> list[bool]:
        levels = list(self._latch)
        for pin, level in zip(self._contact_pins, self.contacts.read(), strict=True):
            if self._is_input[pin]:
                levels[pin] = level
        for pin, level in zip(self._relay_pins, self.relays.read(), strict=True):
            levels[pin] = level
        return levels
