"""Any number of simulated boards behind one port."""

import re
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Self

from hal.models import find_model
from hal.sim.servers import PtyServer, Send, Server, SocketServer
from hal.sim.unit import SimulatedUnit
from hal.sleeper import Sleeper

_PIECE = 16  # bytes of a paced reply that arrive together, as they do from a USB adapter


class Closeable(ABC):
    """Closes itself at the end of a `with` block."""

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class SimulatedBus(Closeable):
    """Serves from the moment it is made until it is closed. `port` goes in the wiring file.

    The port is of the same kind as in the first board's spec: a pty for a serial device, or else a
    loopback socket. If `paced`, bytes take as long as they would at that spec's baud rate.
    """

    def __init__(
        self, units: Iterable[SimulatedUnit], *, paced: bool = False, tcp_port: int = 0
    ) -> None:
        self.units = list(units)
        numbers = [unit.spec.unit for unit in self.units]
        if twice := [number for number in numbers if numbers.count(number) > 1]:
            raise ValueError(f"two boards on this bus are unit {twice[0]}")
        spec = self.units[0].spec
        self._character_time = spec.character_time if paced else 0.0
        self._sleep = Sleeper()
        self._server: Server
        kind = spec.address.kind
        if kind == "serial" and sys.platform != "win32":
            self._server = PtyServer(self._listener)
            self.port = self._server.address
        else:
            if kind == "serial":  # Windows has no ptys, so a gateway carries the same bytes
                kind = "rtu+tcp" if find_model(spec.model).protocol == "modbus" else "tcp"
            self._server = SocketServer(self._listener, tcp_port)
            self.port = f"{kind}://{self._server.address}"
            if kind == "mqtt":  # with the same user and prefix, but no TLS
                self.port = re.sub(
                    r"^.*?//(.*@)?[^/]*", rf"mqtt://\g<1>{self._server.address}", spec.port
                )

    def unplug(self, unit: SimulatedUnit | None = None) -> None:
        """Pull the cable of one board, or of all. The port goes with the last; relays hold."""
        for each in [unit] if unit else self.units:
            each.plugged = False
        if not any(each.plugged for each in self.units):
            self._server.unplug()

    def plug(self, unit: SimulatedUnit | None = None) -> None:
        """Put the cable back, at the same port."""
        for each in [unit] if unit else self.units:
            each.plugged = True
        self._server.plug()

    def close(self) -> None:
        """Give up the port. The boards keep their state, and may be put on another bus."""
        self._server.close()

    def _listener(self, send: Send) -> Callable[[bytes], None]:
        buffers = [bytearray() for _ in self.units]

        def hear(data: bytes) -> None:
            ended = self._carry(time.monotonic(), data)
            if any(unit.echo for unit in self.units):
                send(data)
            replies = []
            for unit, buffer in zip(self.units, buffers, strict=True):
                buffer += data
                if reply := unit.hear(buffer):
                    replies.append((unit, reply))
            for unit, reply in replies:
                if delay := unit.delay:  # on a thread, since the other boards are not held up
                    late = threading.Timer(delay, self._reply, (send, unit, reply, ended + delay))
                    late.daemon = True
                    late.start()
                else:
                    self._reply(send, unit, reply, ended)

        return hear

    def _reply(self, send: Send, unit: SimulatedUnit, reply: bytes, at: float) -> None:
        if not self._character_time:
            send(reply)
            return
        at += unit.firmware.turnaround
        for start in range(0, len(reply), _PIECE):
            piece = reply[start : start + _PIECE]
            at = self._carry(at, piece)
            send(piece)

    def _carry(self, start: float, data: bytes) -> float:
        """Wait until bytes that set out at `start` have crossed the line, and return that time."""
        end = start + len(data) * self._character_time
        self._sleep.until(end)
        return end
