"""Standard Modbus units over TCP, RTU, RTU over TCP and ASCII.

pymodbus frames the requests and finds the replies, but the bytes travel on our own link, because
its clients keep no inter-frame gap. They also take short and mismatched replies for successes, so
every reply is checked here against its request.
"""

import logging
import struct
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

from pymodbus.framer import FramerAscii, FramerBase, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU

from hal.drivers.base import Driver, pack, unpack
from hal.errors import BadReplyError, RefusedError
from hal.links.base import Link
from hal.models import find_model
from hal.spec import BoardSpec

# Without a handler Python prints pymodbus's errors on stderr, across whatever is on the screen.
logging.getLogger("pymodbus").addHandler(logging.NullHandler())
logging.getLogger("pymodbus").propagate = False

READ_COILS, READ_INPUTS, READ_REGISTERS = 0x01, 0x02, 0x03
WRITE_COIL, WRITE_REGISTER, WRITE_COILS = 0x05, 0x06, 0x0F

_SHORTEST_GAP = 0.00175  # the standard's fixed gap above 19200 baud
_REFUSALS = {
    0x01: "it does not support that function; check model",
    0x02: "it has no such address; check model, inputs and outputs",
    0x03: "it does not take that count or value; check model, inputs and outputs",
    0x04: "it reports a failure of its own",
    0x06: "it is busy",
}
_GATEWAY_REFUSALS = (0x0A, 0x0B)


class ModbusDriver(Driver):
    """Checked Modbus requests, whatever the framing and the board's map."""

    byte_order: Literal["little", "big"] = "little"  # of a block of coils

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        framer: type[FramerBase] = FramerSocket
        if find_model(spec.model).protocol == "modbus-ascii":
            framer = FramerAscii
        elif spec.has_line:
            framer = FramerRTU
            self.gap = max(3.5 * spec.character_time, _SHORTEST_GAP)
        self._framer = framer(DecodePDU(False))
        self._transaction = 0

    def probe(self) -> None:
        with suppress(RefusedError):  # a board of another size is a board all the same
            super().probe()

    def frame(self, request: bytes) -> bytes:
        """The next frame, for this function and data."""
        self._transaction = self._framer.next_transaction_id(self._transaction)
        return self._framer.encode(request, self.spec.unit, self._transaction)

    def read_sizes(self, data_bytes: int) -> Sequence[int]:
        """The frame sizes of a read that brings back so many bytes."""
        return [len(self._framer.encode(bytes(size), 1, 0)) for size in (5, 2 + data_bytes)]

    def request(self, function: int, address: int, value: int, block: bytes = b"") -> bytes:
        """Send a request once, and return the data of a reply with the same unit and function."""
        frame = self.frame(struct.pack(">BHH", function, address, value) + block)
        reply = self.ask(frame, self._find_reply)
        if reply[0] == function:
            return reply[1:]
        if reply[0] != function | 0x80 or len(reply) != 2:
            raise BadReplyError(
                f"function {function:02X} was answered with function {reply[0]:02X}"
            )
        if reply[1] in _GATEWAY_REFUSALS:
            raise BadReplyError(f"the gateway cannot reach unit {self.spec.unit}; check unit")
        why = _REFUSALS.get(reply[1], "see its manual")
        raise RefusedError(
            f"function {function:02X} was refused with exception {reply[1]:02X}: {why}"
        )

    def read_bits(self, function: int, address: int, count: int) -> tuple[bool, ...]:
        data = self._read(function, address, count, (count + 7) // 8)
        # The rest of the last byte may be anything.
        return unpack(int.from_bytes(data, self.byte_order), count)

    def read_registers(self, address: int, count: int = 1) -> tuple[int, ...]:
        return struct.unpack(f">{count}H", self._read(READ_REGISTERS, address, count, 2 * count))

    def write_coils(self, address: int, levels: Sequence[bool]) -> None:
        # Function 0F even for one coil: the reply to 05 is its own request, so an echoing adapter
        # would acknowledge it with no board attached.
        data = pack(levels).to_bytes((len(levels) + 7) // 8, self.byte_order)
        self.write(WRITE_COILS, address, len(levels), bytes([len(data)]) + data)

    def write(self, function: int, address: int, value: int, block: bytes = b"") -> None:
        """A request that is acknowledged with its own address and value."""
        got, due = self.request(function, address, value, block), struct.pack(">HH", address, value)
        if got != due:
            raise BadReplyError(f"the write {due.hex(' ')} was acknowledged as {got[:8].hex(' ')}")

    def _read(self, function: int, address: int, count: int, size: int) -> bytes:
        data = self.request(function, address, count)
        if len(data) != 1 + size or data[0] != size:
            raise BadReplyError(f"a read of {size} bytes was answered with {max(len(data) - 1, 0)}")
        return data[1:]

    def _find_reply(self, heard: bytes) -> bytes | None:
        while True:
            used, unit, transaction, reply = self._framer.decode(heard)
            if reply and (unit, transaction) == (self.spec.unit, self._transaction):
                return reply
            if not used:
                return None
            heard = heard[used:]  # a late reply to something else


class CoilDriver(ModbusDriver):
    """A standard unit: outputs are coils and inputs are discrete inputs."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self.input_address: int = spec.settings.get("input_address", 0)
        self.output_address: int = spec.settings.get("output_address", 0)

    def initialise(self) -> None:
        # RTU has no transaction numbers, so a very late reply can pass for the next one. The first
        # request after an error must therefore be one whose answer is not used.
        if self.spec.outputs:
            self.read_outputs()
        else:
            self.read_inputs()

    def read_inputs(self) -> tuple[bool, ...]:
        return self.read_bits(READ_INPUTS, self.input_address, self.spec.inputs)

    def read_outputs(self) -> tuple[bool, ...]:
        return self.read_bits(READ_COILS, self.output_address, self.spec.outputs)

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        self.write_coils(self.output_address, levels)

    def frame_sizes(self) -> Sequence[int]:
        return self.read_sizes(((self.spec.inputs or self.spec.outputs) + 7) // 8)
