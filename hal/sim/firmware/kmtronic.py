"""A KMTronic USB relay board."""

from hal.sim.firmware.base import Firmware


class KmtronicFirmware(Firmware):
    """FF, a relay and an operation. Each size of board knows only its own status request."""

    def take(self, buffer: bytearray) -> bytes | None:
        while buffer and (buffer[0] != 0xFF or 0xFF in buffer[1:3]):
            del buffer[0]
        if len(buffer) < 3:
            return None
        frame, buffer[:3] = bytes(buffer[:3]), b""
        return frame

    def answer(self, frame: bytes) -> bytes:
        _, relay, operation = frame
        levels = self.relays.read()
        if (relay, operation) == (9, 0) and len(levels) > 2:
            return bytes(levels)
        if 1 <= relay <= len(levels):
            if operation == 3 and len(levels) <= 2:
                return bytes([0xFF, relay, levels[relay - 1]])
            if operation in (0, 1):
                self.relays.set(relay - 1, operation == 1)
        return b""
