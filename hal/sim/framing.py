"""Finding Modbus requests in a stream of bytes, and wrapping the replies."""

import struct
from dataclasses import dataclass
from typing import Protocol


@dataclass(frozen=True)
class Request:
    """One request, out of its frame."""

    unit: int
    body: bytes  # function and data
    transaction: int = 0


class Framing(Protocol):
    """How requests and replies are laid out on one kind of link."""

    def take(self, buffer: bytearray) -> Request | None:
        """Remove the next whole request from the buffer, and any rubbish ahead of it."""

    def wrap(self, request: Request, body: bytes) -> bytes:
        """The frame that answers the request with this function and data."""


class TcpFraming:
    """Modbus TCP: transaction, protocol 0, length, unit."""

    def take(self, buffer: bytearray) -> Request | None:
        if len(buffer) < 7:
            return None
        transaction, protocol, length, unit = struct.unpack_from(">HHHB", buffer)
        if protocol != 0 or not 2 <= length <= 254:
            buffer.clear()
            return None
        if len(buffer) < 6 + length:
            return None
        body = bytes(buffer[7 : 6 + length])
        del buffer[: 6 + length]
        return Request(unit, body, transaction)

    def wrap(self, request: Request, body: bytes) -> bytes:
        return struct.pack(">HHHB", request.transaction, 0, len(body) + 1, request.unit) + body


class RtuFraming:
    """Modbus RTU. Sockets and ptys keep no timing, so frames are found by length and CRC."""

    def take(self, buffer: bytearray) -> Request | None:
        del buffer[:-1024]  # no frame is that long, so anything older is rubbish
        for start in range(len(buffer) - 3):
            end = start + _request_size(buffer[start:])
            frame = bytes(buffer[start:end])
            if end <= len(buffer) and with_crc(frame[:-2]) == frame:
                del buffer[:end]
                return Request(frame[0], frame[1:-2])
        return None

    def wrap(self, request: Request, body: bytes) -> bytes:
        return with_crc(bytes([request.unit]) + body)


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
