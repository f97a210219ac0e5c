"""An LCUS relay board, with the firmware that its `status` setting names."""

from hal.sim.firmware.base import Firmware


class LcusFirmware(Firmware):
    """Four-byte commands with a sum, and a lone FF for the status."""

    def take(self, buffer: bytearray) -> bytes | None:
        while buffer:
            if buffer[0] == 0xFF:
                return bytes([buffer.pop(0)])
            if buffer[0] == 0xA0:
                if len(buffer) < 4:
                    return None
                if sum(buffer[:3]) % 256 == buffer[3]:
                    frame, buffer[:4] = bytes(buffer[:4]), b""
                    return frame
            del buffer[0]
        return None

    def answer(self, frame: bytes) -> bytes:
        variant, levels = self.spec.settings["status"], self.relays.read()
        if len(frame) == 1:
            if variant == "text":
                lines = (f"CH{n}: {'ON ' if on else 'OFF'}\r\n" for n, on in enumerate(levels, 1))
                return "".join(lines).encode()
            return bytes(levels) if variant == "binary" else b""
        _, channel, operation, _ = frame
        if not 1 <= channel <= len(levels) or operation > (5 if variant == "feedback" else 1):
            return b""
        if operation == 4:
            self.relays.set(channel - 1, not levels[channel - 1])
        elif operation != 5:
            self.relays.set(channel - 1, operation in (1, 3))
        state = self.relays.read()[channel - 1]
        return bytes([0xA0, channel, state, 0xA0 + channel + state]) if operation > 1 else b""
