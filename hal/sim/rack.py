"""A simulated board for every board of a wiring, worked by the names of its points."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import TypeVar

from hal.errors import LinkError
from hal.sim.bus import Closeable, SimulatedBus
from hal.sim.unit import BOUNCE, SimulatedUnit
from hal.wiring import Wiring

Found = TypeVar("Found")

_LOOPBACK = ("127.0.0.1", "localhost")


class SimulatedRack(Closeable):
    """Serves a simulated board for each board of a wiring, until it is closed or its `with` ends.

    Args:
        wiring: From `load_wiring`. Its boards are put on fresh ptys and loopback sockets.
        paced: Bytes take their time on the wire, and boards their time to settle.
        same_ports: A board whose port is on loopback listens at that very port.

    Attributes:
        wiring: The same wiring with the simulated ports, to give to a `Runner`.
        boards: Each `SimulatedUnit` by its name, to give it faults.
    """

    def __init__(self, wiring: Wiring, paced: bool = False, same_ports: bool = False) -> None:
        self.boards = {name: SimulatedUnit(spec) for name, spec in wiring.boards.items()}
        self._buses: dict[str, SimulatedBus] = {}
        with ExitStack() as stack:
            for specs in wiring.buses():
                address = next(iter(specs.values())).address
                # A broker's port is the real broker's, and may be that of several boards.
                same = same_ports and address.place in _LOOPBACK and address.kind != "mqtt"
                number = address.number if same else 0
                try:
                    bus = SimulatedBus(
                        [self.boards[n] for n in specs], paced=paced, tcp_port=number
                    )
                except OSError as error:
                    raise LinkError(f"cannot simulate {address.bus}: {error.strerror}") from error
                self._buses |= dict.fromkeys(specs, stack.enter_context(bus))
            self._stack = stack.pop_all()
        boards = {
            name: spec.model_copy(
                update={"port": self._buses[name].port, "settle": spec.settle if paced else 0.0}
            )
            for name, spec in wiring.boards.items()
        }
        for name, spec in boards.items():
            self.boards[name].echo = spec.echo
        self.wiring = replace(wiring, boards=boards)

    def set(self, point: str, value: bool) -> None:
        """Give the input `point` a `value`. An inverted terminal gets the opposite level."""
        self.bounce(point, value, 0.0)

    def bounce(self, point: str, value: bool, seconds: float = BOUNCE) -> None:
        """Give the input `point` a `value`, by a contact that first chatters for `seconds`."""
        terminal = _find(self.wiring.inputs, point, "wired input")
        level = bool(value) != terminal.inverted
        self.boards[terminal.board].bounce(terminal.label, level, seconds)

    def get(self, point: str) -> bool:
        """Return a wired `point`. An output on several terminals is on when they all say so."""
        if terminal := self.wiring.inputs.get(point):
            return self.boards[terminal.board].input(terminal.label) != terminal.inverted
        terminals = _find(self.wiring.outputs, point, "wired point")
        return all(self.boards[t.board].output(t.label) != t.inverted for t in terminals)

    def unplug(self, board: str) -> None:
        """Pull the cable of a `board`. Its relays hold, and its port goes unless it is shared."""
        _find(self._buses, board, "board").unplug(self.boards[board])

    def plug(self, board: str) -> None:
        """Put the cable of a `board` back."""
        _find(self._buses, board, "board").plug(self.boards[board])

    def close(self) -> None:
        """Give up every port."""
        self._stack.close()


def _find(table: Mapping[str, Found], name: str, kind: str) -> Found:
    if name not in table:
        raise KeyError(f'there is no {kind} "{name}"')
    return table[name]
