"""A Denkovi USB 16-relay board."""

import re

from hal.sim.firmware.base import Firmware

_COMMAND = re.compile(rb"(?:x..|ask|on|off|(?:0[1-9]|1[0-6])[+-])//", re.DOTALL)
_LONGEST = 5


class DenkoviFirmware(Firmware):
    """Echoes each write, which is the likeliest reading of what is known."""

    def take(self, buffer: bytearray) -> bytes | None:
        match = _COMMAND.search(bytes(buffer))
        if match is None:
            del buffer[: 1 - _LONGEST]
            return None
        del buffer[: match.end()]
        return match[0]

    def answer(self, frame: bytes) -> bytes:
        if frame == b"ask//":
            digits = "".join("01"[on] for on in self.relays.read())
            return bytes([int(digits[:8], 2), int(digits[8:], 2)])
        if frame.startswith(b"x"):
            self.relays.set_block([digit == "1" for digit in f"{frame[1]:08b}{frame[2]:08b}"])
        elif frame.startswith(b"o"):
            self.relays.set_block([frame == b"on//"] * 16)
        else:
            self.relays.set(int(frame[:2]) - 1, b"+" in frame)
        return frame
