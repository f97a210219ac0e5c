"""LCUS USB relay boards. All take the same commands, but report in three ways or not at all."""

import re
from collections.abc import Sequence

from hal.drivers.base import Driver
from hal.errors import BadReplyError, NoReplyError
from hal.links.base import Link
from hal.spec import BoardSpec

OFF, OFF_AND_REPORT, QUERY = 0x00, 0x02, 0x05  # one more than either kind of off is on
STATUS = b"\xff"

_LINE = re.compile(rb"\s*CH *(\d) *: *(ON|OFF) *\r")


class LcusDriver(Driver):
    """The wiring file names the firmware, since one's query is said to be another's "off"."""

    writes_singly = True

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self._status: str = spec.settings["status"]
        self.reads_back = self._status != "none"
        self.gap = spec.settings["gap_ms"] / 1000

    def initialise(self) -> None:
        if self.reads_back:
            self.read_outputs()  # not used, as it may be a late reply

    def probe(self) -> None:
        if not self.reads_back:
            raise NoReplyError('a board with settings.status = "none" cannot be asked anything')
        self.read_outputs()

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        unmoved = []
        for index in sorted(changed, key=levels.__getitem__):  # break before make
            if self._status != "feedback":
                self.send(_frame(index, OFF + levels[index]))
            elif self._report(index, OFF_AND_REPORT + levels[index]) != levels[index]:
                unmoved.append(index)
        if unmoved:  # only now, so that one bad relay does not hold up the rest
            raise BadReplyError(f"out{unmoved[0] + 1} did not move when told to")

    def read_outputs(self) -> tuple[bool, ...]:
        try:
            if self._status == "feedback":
                return tuple(self._report(index, QUERY) for index in range(self.spec.outputs))
            return self.ask(STATUS, self._text if self._status == "text" else self._binary)
        except NoReplyError as error:
            raise NoReplyError(f"{error}; if it never answers, check settings.status") from error

    def frame_sizes(self) -> Sequence[int]:
        count = self.spec.outputs
        sizes = {"text": [1, 10 * count], "binary": [1, count], "feedback": [4, 4] * count}
        return sizes.get(self._status, [])

    def _report(self, index: int, operation: int) -> bool:
        replies = {_frame(index, 0): False, _frame(index, 1): True}
        return self.ask(_frame(index, operation), replies.get)

    def _binary(self, heard: bytes) -> tuple[bool, ...] | None:
        sound = len(heard) == self.spec.outputs and max(heard) <= 1
        return tuple(map(bool, heard)) if sound else None

    def _text(self, heard: bytes) -> tuple[bool, ...] | None:
        *lines, rest = heard.split(b"\n")
        found = [match for line in lines if (match := _LINE.fullmatch(line))]
        in_order = [int(match[1]) for match in found] == list(range(1, self.spec.outputs + 1))
        if in_order and len(found) == len(lines) and not rest.strip():
            return tuple(match[2] == b"ON" for match in found)
        return None


def _frame(index: int, operation: int) -> bytes:
    body = [0xA0, index + 1, operation]
    return bytes([*body, sum(body) & 0xFF])
