"""Any number of simulated units behind one port."""

from collections.abc import Iterable
from typing import Literal, Self

from hal.sim.framing import Framing, RtuFraming, TcpFraming
from hal.sim.servers import PtyServer, Server, SocketServer
from hal.sim.unit import SimulatedUnit

LinkKind = Literal["tcp", "rtu+tcp", "pty"]


class SimulatedBus:
    """Serves from the moment it is made until it is closed. `port` goes in the wiring file."""

    def __init__(
        self, units: Iterable[SimulatedUnit], link: LinkKind = "tcp", *, tcp_port: int = 0
    ) -> None:
        self.echo = False
        """While true, the host hears its own requests, as it does through some RS-485 adapters."""
        self._units: dict[int, SimulatedUnit] = {}
        for unit in units:
            if self._units.setdefault(unit.unit, unit) is not unit:
                raise ValueError(f"two boards on this bus are unit {unit.unit}")
        self._framing: Framing = TcpFraming() if link == "tcp" else RtuFraming()
        self._server: Server
        if link == "pty":
            self._server = PtyServer(self._respond)
            self.port = self._server.address
        elif link in ("tcp", "rtu+tcp"):
            self._server = SocketServer(self._respond, tcp_port)
            self.port = f"{link}://{self._server.address}"
        else:
            raise ValueError(f'link must be "tcp", "rtu+tcp" or "pty", not "{link}"')

    def close(self) -> None:
        """Unplug the bus. Its units keep their state, and may be put on another."""
        self._server.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _respond(self, buffer: bytearray) -> bytes:
        sent = b""
        while request := self._framing.take(buffer):
            if self.echo:
                sent += self._framing.wrap(request, request.body)
            unit = self._units.get(request.unit)
            if unit and (body := unit.answer(request.body)):
                frame, tamper = self._framing.wrap(request, body), unit.tamper
                sent += tamper(frame) if tamper else frame
        return sent
