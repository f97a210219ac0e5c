"""KMTronic USB relay boards: three bytes a command, with no checksum and no acknowledgement."""

from collections.abc import Sequence

from hal.drivers.base import Driver
from hal.links.base import Link
from hal.spec import BoardSpec

QUERY = 0x03
STATUS = b"\xff\x09\x00"


class KmtronicDriver(Driver):
    """Boards of one or two relays report each by itself, and larger ones all together."""

    writes_singly = True

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self.gap = spec.settings["gap_ms"] / 1000
        self._reports_singly = spec.outputs <= 2

    def initialise(self) -> None:
        self.read_outputs()  # not used, as it may be a late reply

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        for index in sorted(changed, key=levels.__getitem__):  # break before make
            self.send(_frame(index, levels[index]))

    def read_outputs(self) -> tuple[bool, ...]:
        if self._reports_singly:
            return tuple(map(self._read_one, range(self.spec.outputs)))
        return self.ask(STATUS, self._decode_all)

    def frame_sizes(self) -> Sequence[int]:
        return [3, 3] * self.spec.outputs if self._reports_singly else [3, self.spec.outputs]

    def _read_one(self, index: int) -> bool:
        replies = {_frame(index, 0): False, _frame(index, 1): True}
        return self.ask(_frame(index, QUERY), replies.get)

    def _decode_all(self, heard: bytes) -> tuple[bool, ...] | None:
        sound = len(heard) == self.spec.outputs and max(heard) <= 1
        return tuple(map(bool, heard)) if sound else None


def _frame(index: int, operation: int) -> bytes:
    return bytes([0xFF, index + 1, operation])
