"""Finding Modbus requests in a stream of bytes, and wrapping the replies."""

import re
import struct
from functools import lru_cache
from typing import Protocol

_ASCII_FRAME = re.compile(rb":((?:[0-9A-F]{2}){3,})\r\n")


class Framing(Protocol):
    """How a message (unit, function and data) is laid out on one kind of link."""

    def take(self, buffer: bytearray) -> bytes | None:
        """Remove the next sound frame from the buffer, and any rubbish ahead of it."""

    def unwrap(self, frame: bytes) -> bytes:
        """The message in a frame."""

    def wrap(self, message: bytes, request: bytes) -> bytes:
        """The frame that answers the frame `request` with this message."""


class TcpFraming:
    """Modbus TCP: transaction, protocol 0, length."""

    def take(self, buffer: bytearray) -> bytes | None:
        if len(buffer) < 6:
            return None
        protocol, length = struct.unpack_from(">HH", buffer, 2)
        if protocol != 0 or not 2 <= length <= 254:
            buffer.clear()
            return None
        if len(buffer) < 6 + length:
            return None
        frame = bytes(buffer[: 6 + length])
        del buffer[: 6 + length]
        return frame

    def unwrap(self, frame: bytes) -> bytes:
        return frame[6:]

    def wrap(self, message: bytes, request: bytes) -> bytes:
        return request[:4] + len(message).to_bytes(2) + message


class RtuFraming:
    """Modbus RTU. Sockets and ptys keep no timing, so frames are found by length and CRC."""

    def take(self, buffer: bytearray) -> bytes | None:
        del buffer[:-1024]  # no frame is that long, so anything older is rubbish
        for start in range(len(buffer) - 3):
            end = start + _request_size(buffer[start:])
            frame = bytes(buffer[start:end])
            if end <= len(buffer) and with_crc(frame[:-2]) == frame:
                del buffer[:end]
                return frame
        return None

    def unwrap(self, frame: bytes) -> bytes:
        return frame[:-2]

    def wrap(self, message: bytes, request: bytes) -> bytes:
        return with_crc(message)


class AsciiFraming:
    """Modbus ASCII: a colon, upper-case hex, a sum that comes to zero, and CR LF."""

    def take(self, buffer: bytearray) -> bytes | None:
        del buffer[:-1024]
        while found := _ASCII_FRAME.search(bytes(buffer)):
            del buffer[: found.end()]
            if sum(bytes.fromhex(found[1].decode())) % 256 == 0:
                return found[0]
        return None

    def unwrap(self, frame: bytes) -> bytes:
        return bytes.fromhex(frame[1:-4].decode())

    def wrap(self, message: bytes, request: bytes) -> bytes:
        return f":{message.hex()}{-sum(message) % 256:02x}\r\n".upper().encode()


@lru_cache(maxsize=256)  # every board on a bus checks every frame, and polls repeat
def with_crc(data: bytes) -> bytes:
    """The data followed by its Modbus CRC-16."""
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return data + crc.to_bytes(2, "little")


def _request_size(data: bytearray) -> int:
    function = data[1]
    if 0x01 <= function <= 0x06:
        return 8
    if function in (0x0F, 0x10):
        return 9 + (data[6] if len(data) > 6 else 0)
    return len(data)  # an unknown function: the CRC alone says whether it ends here
