"""What a standard Modbus unit does with a request, whatever link it is on."""

import struct
import threading
from collections import deque
from collections.abc import Callable, Sequence

_BAD_FUNCTION, _BAD_ADDRESS, _BAD_VALUE = 1, 2, 3
_MOST_READ, _MOST_WRITTEN = 2000, 1968


class _RefusalError(Exception):
    """Becomes an exception reply; its argument is the code."""


class SimulatedUnit:
    """Coils and discrete inputs. Terminals count from 1, and any thread may use them."""

    def __init__(self, inputs: int = 8, outputs: int = 8, unit: int = 1) -> None:
        self.unit = unit
        self.silent = False
        """While true, requests are neither obeyed nor answered."""
        self.tamper: Callable[[bytes], bytes] | None = None
        """Given each whole reply frame, returns what is sent instead. It may take its time."""
        self.requests: deque[bytes] = deque(maxlen=10_000)
        """The latest requests to this unit, as function and data, even if it was silent."""
        self._inputs = [False] * inputs
        self._outputs = [False] * outputs
        self._lock = threading.Lock()

    def set_input(self, n: int, on: bool) -> None:
        """Close or open the contact on input `n`."""
        with self._lock:
            self._inputs[_index(n, self._inputs, "input")] = on

    def output(self, n: int) -> bool:
        """Whether output `n` is on."""
        with self._lock:
            return self._outputs[_index(n, self._outputs, "output")]

    def set_output(self, n: int, on: bool) -> None:
        """Move output `n` behind the host's back, as an earlier run or a reboot would."""
        with self._lock:
            self._outputs[_index(n, self._outputs, "output")] = on

    def answer(self, request: bytes) -> bytes | None:
        """Obey a request (function and data) and return the reply, or None for silence."""
        self.requests.append(request)
        if self.silent:
            return None
        function, data = request[0], request[1:]
        try:
            with self._lock:
                return bytes([function]) + self._obey(function, data)
        except _RefusalError as refusal:
            return bytes([function | 0x80, refusal.args[0]])

    def _obey(self, function: int, data: bytes) -> bytes:
        if function not in (0x01, 0x02, 0x05, 0x0F):
            raise _RefusalError(_BAD_FUNCTION)
        if len(data) < 4 or (len(data) > 4 and function != 0x0F):
            raise _RefusalError(_BAD_VALUE)
        address, value = struct.unpack_from(">HH", data)
        if function == 0x05:
            self._write_one(address, value)
        elif function == 0x0F:
            self._write_many(address, value, data[4:])
        else:
            return _read(self._outputs if function == 0x01 else self._inputs, address, value)
        return data[:4]

    def _write_one(self, address: int, value: int) -> None:
        if value not in (0x0000, 0xFF00):
            raise _RefusalError(_BAD_VALUE)
        self._outputs[_span(self._outputs, address, 1)] = [value == 0xFF00]

    def _write_many(self, address: int, count: int, block: bytes) -> None:
        size = (count + 7) // 8
        if not 1 <= count <= _MOST_WRITTEN or len(block) != 1 + size or block[0] != size:
            raise _RefusalError(_BAD_VALUE)
        packed = int.from_bytes(block[1:], "little")
        span = _span(self._outputs, address, count)
        self._outputs[span] = [bool(packed >> n & 1) for n in range(count)]


def _read(table: Sequence[bool], address: int, count: int) -> bytes:
    if not 1 <= count <= _MOST_READ:
        raise _RefusalError(_BAD_VALUE)
    packed = sum(1 << n for n, on in enumerate(table[_span(table, address, count)]) if on)
    size = (count + 7) // 8
    return bytes([size]) + packed.to_bytes(size, "little")


def _span(table: Sequence[bool], address: int, count: int) -> slice:
    if address + count > len(table):
        raise _RefusalError(_BAD_ADDRESS)
    return slice(address, address + count)


def _index(n: int, table: Sequence[bool], kind: str) -> int:
    if not 1 <= n <= len(table):
        raise IndexError(f"there is no {kind} {n}; this board has {len(table)}, counted from 1")
    return n - 1
