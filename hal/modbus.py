"""Modbus boards over TCP, RTU and RTU over TCP.

pymodbus builds and parses the frames, but the bytes travel on our own link, because its stock
clients keep no inter-frame gap and cannot share a port with other protocols. It also takes short
and mismatched replies for successes, so every reply is checked here against its request.
"""

import logging
from collections.abc import Sequence

from pymodbus import FramerType, ModbusException
from pymodbus.client import ModbusBaseSyncClient
from pymodbus.pdu import ModbusPDU
from pymodbus.pdu.bit_message import (
    ReadCoilsRequest,
    ReadDiscreteInputsRequest,
    WriteMultipleCoilsRequest,
)
from pymodbus.transport import CommParams, CommType

from hal.driver import Driver
from hal.errors import BadReplyError, HalError, NoReplyError, RefusedError
from hal.link import Link
from hal.spec import BoardSpec

# Without a handler Python prints pymodbus's errors on stderr, across whatever is on the screen.
logging.getLogger("pymodbus").addHandler(logging.NullHandler())
logging.getLogger("pymodbus").propagate = False

_SHORTEST_GAP = 0.00175  # the standard's fixed gap above 19200 baud
_LONGEST_REPLY = 1024  # room for the longest frame after a few that were meant for others
_REFUSALS = {
    0x01: "it does not support that function; check model",
    0x02: "it has no such address; check inputs and outputs",
    0x03: "it does not take that count or value; check inputs and outputs",
    0x04: "it reports a failure of its own",
    0x06: "it is busy",
    0x0A: "the gateway has no path to that unit; check unit",
    0x0B: "the gateway got no reply from that unit; check unit",
}


class ModbusClient(ModbusBaseSyncClient):
    """A pymodbus client for one unit on a link."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        rtu = spec.address.kind != "tcp"
        super().__init__(
            FramerType.RTU if rtu else FramerType.SOCKET,
            retries=0,
            # The link ends the wait for a reply, so pymodbus's own limit is set well beyond it.
            comm_params=CommParams(comm_type=CommType.SERIAL, timeout_connect=10.0),
            trace_packet=None,
            trace_pdu=None,
            trace_connect=None,
        )
        self._spec = spec
        self._link = link
        self._gap = max(3.5 * spec.character_time, _SHORTEST_GAP) if rtu else 0.0
        self._sent = self._heard = b""

    def ask(self, request: ModbusPDU) -> ModbusPDU:
        """Send a request once, and return a reply with the same unit and function."""
        request.dev_id = self._spec.unit
        try:
            reply = self.execute(False, request)
        except ModbusException as error:
            raise self._explain_no_answer() from error
        asked, got = request.function_code, reply.function_code
        if got == asked | 0x80:
            code = reply.exception_code
            why = _REFUSALS.get(code, "see its manual")
            raise RefusedError(f"function {asked:02X} was refused with exception {code:02X}: {why}")
        if got != asked:
            raise BadReplyError(f"function {asked:02X} was answered with function {got:02X}")
        return reply

    def connect(self) -> bool:
        return True  # the link opens itself

    def send(self, request: bytes, addr: tuple[object, ...] | None = None) -> int:
        self._sent, self._heard = request, b""
        self._link.send(request, gap=self._gap, timeout=self._spec.timeout)
        return len(request)

    def recv(self, size: int | None) -> bytes:
        if len(self._heard) > _LONGEST_REPLY:
            return b""
        data = self._link.receive()
        self._heard += data
        return data

    def _explain_no_answer(self) -> HalError:
        spec = self._spec
        if not self._heard:
            return NoReplyError(f"no reply from unit {spec.unit} on {spec.port}")
        if self._gap and self._heard.startswith(self._sent):
            return BadReplyError("the adapter hands back what is sent; set echo = true")
        shown = self._heard[:12].hex(" ").upper() + (" ..." if len(self._heard) > 12 else "")
        return BadReplyError(f"what came back ({shown}) is not a sound reply from unit {spec.unit}")


class CoilDriver(Driver):
    """A standard unit: outputs are coils and inputs are discrete inputs, both from address 0."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self._client = ModbusClient(spec, link)

    def initialise(self) -> None:
        # RTU has no transaction numbers, so a very late reply can pass for the next one. The first
        # request after an error must therefore be one whose answer is never taken for the inputs.
        if self.spec.outputs:
            self.read_outputs()
        else:
            self.read_inputs()

    def read_inputs(self) -> tuple[bool, ...]:
        return self._read(ReadDiscreteInputsRequest(address=0, count=self.spec.inputs))

    def read_outputs(self) -> tuple[bool, ...]:
        return self._read(ReadCoilsRequest(address=0, count=self.spec.outputs))

    def write_outputs(self, levels: Sequence[bool]) -> None:
        # Function 0F even for one coil: the reply to 05 is its own request, so an echoing adapter
        # would acknowledge it with no board attached.
        reply = self._client.ask(WriteMultipleCoilsRequest(address=0, bits=list(levels)))
        if (reply.address, reply.count) != (0, len(levels)):
            raise BadReplyError(
                f"a write of {len(levels)} coils at address 0 was acknowledged "
                f"as {reply.count} at address {reply.address}"
            )

    def _read(self, request: ModbusPDU) -> tuple[bool, ...]:
        bits = self._client.ask(request).bits
        if len(bits) != (request.count + 7) // 8 * 8:
            raise BadReplyError(f"a read of {request.count} bits was answered with {len(bits)}")
        return tuple(bits[: request.count])  # the rest of the last byte may be anything
