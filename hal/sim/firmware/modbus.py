"""A standard Modbus unit."""

import struct
from collections.abc import Sequence
from typing import Literal

from hal.models import find_model
from hal.sim.firmware.base import Firmware
from hal.sim.firmware.modbus_framing import AsciiFraming, Framing, RtuFraming, TcpFraming
from hal.sim.terminals import Contacts, Relays
from hal.spec import BoardSpec

BAD_FUNCTION, BAD_ADDRESS, BAD_VALUE = 1, 2, 3
_MOST_READ, _MOST_WRITTEN, _MOST_REGISTERS = 2000, 1968, 125


class RefusalError(Exception):
    """Becomes an exception reply; its argument is the code."""


class CoilFirmware(Firmware):
    """Coils and discrete inputs. Other boards override the parts in which they differ."""

    functions: tuple[int, ...] = (0x01, 0x02, 0x05, 0x0F)
    refuses_aloud = True  # or else with silence
    byte_order: Literal["little", "big"] = "little"

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        super().__init__(spec, contacts, relays)
        self.input_address: int = spec.settings.get("input_address", 0)
        self.output_address: int = spec.settings.get("output_address", 0)
        self.framing: Framing = TcpFraming()
        if find_model(spec.model).protocol == "modbus-ascii":
            self.framing = AsciiFraming()
        elif spec.has_line:
            self.framing = RtuFraming()
            self.turnaround = max(3.5 * spec.character_time, 0.00175)

    def take(self, buffer: bytearray) -> bytes | None:
        return self.framing.take(buffer)

    def is_mine(self, frame: bytes) -> bool:
        return self.framing.unwrap(frame)[0] == self.spec.unit

    def answer(self, frame: bytes) -> bytes:
        message = self.framing.unwrap(frame)
        unit, function, data = message[0], message[1], message[2:]
        try:
            reply = bytes([unit, function]) + self._obey(function, data)
        except RefusalError as refusal:
            if not self.refuses_aloud:
                return b""
            reply = bytes([unit, function | 0x80, refusal.args[0]])
        return self.framing.wrap(reply, frame)

    def read_bits(self, function: int, address: int, count: int) -> Sequence[bool]:
        if function == 0x01:
            return part(self.relays.read(), address - self.output_address, count)
        return part(self.contacts.read(), address - self.input_address, count)

    def write_coils(self, address: int, levels: Sequence[bool]) -> None:
        part(self.relays.read(), address - self.output_address, len(levels))
        self.relays.set_block(levels, address - self.output_address)

    def write_coil(self, address: int, value: int) -> None:
        if value not in (0x0000, 0xFF00):
            raise RefusalError(BAD_VALUE)
        self.write_coils(address, [value == 0xFF00])

    def read_register(self, address: int) -> int:
        raise RefusalError(BAD_ADDRESS)

    def write_register(self, address: int, value: int) -> None:
        raise RefusalError(BAD_ADDRESS)

    def _obey(self, function: int, data: bytes) -> bytes:
        if function not in self.functions:
            raise RefusalError(BAD_FUNCTION)
        if len(data) < 4 or (len(data) > 4 and function != 0x0F):
            raise RefusalError(BAD_VALUE)
        address, value = struct.unpack_from(">HH", data)
        if function <= 0x03:
            block = self._read(function, address, value)
            return bytes([len(block)]) + block
        if function == 0x05:
            self.write_coil(address, value)
        elif function == 0x06:
            self.write_register(address, value)
        else:
            size = (value + 7) // 8
            if not 1 <= value <= _MOST_WRITTEN or len(data) != 5 + size or data[4] != size:
                raise RefusalError(BAD_VALUE)
            packed = int.from_bytes(data[5:], self.byte_order)
            self.write_coils(address, [bool(packed >> n & 1) for n in range(value)])
        return data[:4]

    def _read(self, function: int, address: int, count: int) -> bytes:
        if not 1 <= count <= (_MOST_REGISTERS if function == 0x03 else _MOST_READ):
            raise RefusalError(BAD_VALUE)
        if function == 0x03:
            return b"".join(self.read_register(address + n).to_bytes(2) for n in range(count))
        packed = sum(on << n for n, on in enumerate(self.read_bits(function, address, count)))
        return packed.to_bytes((count + 7) // 8, self.byte_order)


def part(table: Sequence[bool], first: int, count: int) -> Sequence[bool]:
    """Some of a table, or a refusal if it does not have them all."""
    if first < 0 or first + count > len(table):
        raise RefusalError(BAD_ADDRESS)
    return table[first : first + count]
