"""The simplest case: one standard Modbus unit with a port to itself."""

from typing import Literal

from hal.sim.bus import Closeable, SimulatedBus
from hal.sim.unit import SimulatedUnit
from hal.spec import BoardSpec

_PORTS = {"tcp": "tcp://127.0.0.1:502", "rtu+tcp": "rtu+tcp://127.0.0.1:4196", "pty": "pty"}


class SimulatedBoard(SimulatedUnit, Closeable):
    """One standard Modbus board, which answers at its `port` until it is closed or its `with` ends.

    Args:
        inputs, outputs: How many terminals of each kind it has.
        link: "tcp" for Modbus TCP, "rtu+tcp" for a serial gateway, or "pty" for a serial port.
        unit: Its Modbus address.
        tcp_port: The loopback port to listen at. 0 picks a free one.
    """

    def __init__(
        self,
        inputs: int = 8,
        outputs: int = 8,
        link: Literal["tcp", "rtu+tcp", "pty"] = "tcp",
        unit: int = 1,
        *,
        tcp_port: int = 0,
    ) -> None:
        if link not in _PORTS:
            raise ValueError(f'link must be "tcp", "rtu+tcp" or "pty", not "{link}"')
        port = _PORTS[link]  # only its kind counts
        spec = BoardSpec(model="modbus", port=port, inputs=inputs, outputs=outputs, unit=unit)
        super().__init__(spec)
        self.bus = SimulatedBus([self], tcp_port=tcp_port)
        self.port = self.bus.port

    def close(self) -> None:
        """Give up the port."""
        self.bus.close()
