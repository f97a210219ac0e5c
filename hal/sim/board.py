"""The usual case: one simulated unit with a port to itself."""

from typing import Self

from hal.sim.bus import LinkKind, SimulatedBus
from hal.sim.unit import SimulatedUnit


class SimulatedBoard(SimulatedUnit):
    """A standard Modbus board, which answers at `port` until it is closed.

    with SimulatedBoard(inputs=8, outputs=8, link="pty") as board:
        board.set_input(1, True)
    """

    def __init__(
        self,
        inputs: int = 8,
        outputs: int = 8,
        link: LinkKind = "tcp",
        unit: int = 1,
        *,
        tcp_port: int = 0,
    ) -> None:
        super().__init__(inputs, outputs, unit)
        self.bus = SimulatedBus([self], link, tcp_port=tcp_port)
        self.port = self.bus.port

    def close(self) -> None:
        """Unplug the board."""
        self.bus.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
