"""C/MRI nodes: those that keep to the standard, and ArduinoCMRI, which does not."""

from abc import abstractmethod

from hal.sim.firmware.base import Firmware

SYN, STX, ETX, DLE = 0xFF, 0x02, 0x03, 0x10
_HEAD = 5  # two SYN, STX, address and type


class NodeFirmware(Firmware):
    """A frame begins with exactly two FF and an 02, and only a bare 03 ends it.

    So one that is cut off swallows the next, as on a real node.
    """

    escaped: tuple[int, ...] = (STX, ETX, DLE)
    ready = False
    """Whether it obeys T and P. A node that needs an I is deaf until it has had a fitting one."""

    @abstractmethod
    def fits(self, letter: str, rest: bytes) -> bool:
        """Whether an I, by its node letter and what follows the delay, describes this node."""

    def take(self, buffer: bytearray) -> bytes | None:
        while len(buffer) >= 3 and tuple(buffer[:3]) != (SYN, SYN, STX):
            del buffer[: 3 if buffer[0] == buffer[1] == SYN else 1]
        at = _HEAD
        while at < len(buffer):
            if buffer[at] == ETX:
                frame, buffer[: at + 1] = bytes(buffer[: at + 1]), b""
                return frame
            at += 2 if buffer[at] == DLE else 1
        return None

    def is_mine(self, frame: bytes) -> bool:
        return frame[3] - ord("A") == self.spec.unit

    def answer(self, frame: bytes) -> bytes:
        stream = iter(frame[_HEAD:-1])
        data = bytes(next(stream) if byte == DLE else byte for byte in stream)
        kind = chr(frame[4])
        self.ready |= any(self.relays.read())  # the run that left them on also sent an I
        if kind == "I":
            self.initialise(data)
        elif kind == "T" and self.ready:
            self.set_outputs(data)
        elif kind == "P" and self.ready:
            return bytes([*frame[:4], ord("R"), *self._inputs(), ETX])
        return b""

    def initialise(self, data: bytes) -> None:
        self.ready = len(data) >= 3 and self.fits(chr(data[0]), data[3:])
        self.turnaround = int.from_bytes(data[1:3], "big") * 10e-6

    def set_outputs(self, data: bytes) -> None:
        """Extra bytes are dropped, and outputs beyond the last byte stay as they were."""
        levels = [bool(byte & 1 << bit) for byte in data for bit in range(8)]
        self.relays.set_block(levels[: self.spec.outputs])

    def _inputs(self) -> list[int]:
        levels = self.contacts.read()
        sent: list[int] = []
        for start in range(0, len(levels), 8):
            byte = sum(2**bit for bit, on in enumerate(levels[start : start + 8]) if on)
            sent += [DLE, byte] if byte in self.escaped else [byte]
        return sent


class SminiFirmware(NodeFirmware):
    """An SMINI. The two leads of a searchlight show as they were commanded."""

    def fits(self, letter: str, rest: bytes) -> bool:
        leads = sum(byte.bit_count() for byte in rest[1:])
        return letter == "M" and len(rest) == (7 if leads else 1) and leads == 2 * rest[0]


class SusicFirmware(NodeFirmware):
    """A SUSIC or USIC, with the cards that its settings list."""

    def fits(self, letter: str, rest: bytes) -> bool:
        kinds = ("", "in", "out", "?")
        slots = [kinds[byte >> shift & 3] for byte in rest[1:] for shift in (0, 2, 4, 6)]
        cards = self.spec.settings["cards"]
        return (
            {"N": 24, "X": 32}.get(letter) == self.spec.settings["card_bits"]
            and slots == cards + [""] * (-len(cards) % 4)
            and rest[0] == len(rest) - 1
        )


class CpNodeFirmware(NodeFirmware):
    """A cpNode. Its sketch fixes its size, so it is taken to answer before any I."""

    ready = True

    def fits(self, letter: str, rest: bytes) -> bool:
        sizes = bytes((count + 7) // 8 for count in (self.spec.inputs, self.spec.outputs))
        return letter == "C" and rest[2:] == sizes + bytes([0xFF] * 6)


class ArduinoFirmware(NodeFirmware):
    """ArduinoCMRI, with the hazards of its several versions together."""

    escaped = (ETX, DLE)  # before 1.7.0
    ready = True
    turnaround = 50e-6

    def take(self, buffer: bytearray) -> bytes | None:
        frame = super().take(buffer)
        if frame is None and buffer[4:] == b"P":  # it does not wait for the end of a poll
            frame, buffer[:] = bytes([*buffer, ETX]), b""
        return frame

    def fits(self, letter: str, rest: bytes) -> bool:
        return True

    def initialise(self, data: bytes) -> None:
        self.set_outputs(data)  # in 1.7.0
