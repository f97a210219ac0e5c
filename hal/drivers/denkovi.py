"""The Denkovi USB 16-relay board. Relay 1 is the top bit, and replies are known only by length."""

from collections.abc import Sequence

from hal.drivers.base import Driver, pack, unpack
from hal.errors import BadReplyError
from hal.links.base import Link
from hal.spec import BoardSpec

STATUS = b"ask//"


class DenkoviDriver(Driver):
    """Sets all the relays with one command, because the board wants a long rest after each."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self.gap = spec.settings["gap_ms"] / 1000

    def initialise(self) -> None:
        self.read_outputs()  # not used, as it may be a late reply

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        command = b"x" + pack(levels[::-1]).to_bytes(2, "big") + b"//"
        # The reply is not known to be an exact echo, so any other is settled by asking.
        if self._ask_for(len(command), command) != command and self.read_outputs() != tuple(levels):
            raise BadReplyError("the board neither echoed a write nor carried it out")

    def read_outputs(self) -> tuple[bool, ...]:
        return unpack(int.from_bytes(self._ask_for(2, STATUS), "big"), 16)[::-1]

    def frame_sizes(self) -> Sequence[int]:
        return [len(STATUS), 2]

    def _ask_for(self, size: int, command: bytes) -> bytes:
        return self.ask(command, lambda heard: heard if len(heard) == size else None)
