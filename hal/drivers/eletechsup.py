"""Eletechsup's Modbus boards, which have holding registers and no coils."""

import math
from collections.abc import Sequence

from hal.drivers.base import pack, unpack
from hal.drivers.modbus import WRITE_REGISTER, ModbusDriver
from hal.drivers.timers import Timers
from hal.links.base import Link
from hal.spec import BoardSpec

ON, OFF, TIMED = 0x0100, 0x0200, 0x0600
FIRST_CHANNEL, ALL_OUTPUTS, ALL_INPUTS = 0x0001, 0x0070, 0x00C0


class _ChannelDriver(ModbusDriver):
    """Each output takes commands at a register of its own."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self._timers = Timers(spec.settings.get("timers", "none"))

    def hold(self, index: int, seconds: float) -> bool:
        whole = max(math.ceil(seconds), 1)
        if whole > 0xFF or not self._timers.claim(index):
            return False
        self._command(index, TIMED + whole)
        return True

    def _command(self, index: int, command: int) -> None:
        self.write(WRITE_REGISTER, FIRST_CHANNEL + index, command)


class BitmapDriver(_ChannelDriver):
    """The N4D3E16 and N4DIH32, which also hold sixteen terminals to a register."""

    def initialise(self) -> None:
        # A very late reply would pass for this one, so its answer is not used.
        self.read_inputs()

    def read_inputs(self) -> tuple[bool, ...]:
        words = self.read_registers(ALL_INPUTS, self.spec.inputs // 16)
        return tuple(level for word in words for level in unpack(word, 16))

    def read_outputs(self) -> tuple[bool, ...]:
        return unpack(self.read_registers(ALL_OUTPUTS)[0], self.spec.outputs)

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        self._timers.release(changed)
        if not self._timers.running:
            self.write(WRITE_REGISTER, ALL_OUTPUTS, pack(levels))
            return
        for index in changed:
            self._command(index, ON if levels[index] else OFF)

    def frame_sizes(self) -> Sequence[int]:
        return self.read_sizes(self.spec.inputs // 8)


class RelayDriver(_ChannelDriver):
    """The R421A08 and R4D3B16, which may answer for only one relay at a time.

    Reading them all would hold the bus for half a second. That is done only after `initialise`;
    later read-backs take the relays in turn, along with any that has been found wrong.
    """

    writes_singly = True

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self.gap = max(self.gap, spec.settings["gap_ms"] / 1000)
        self._levels: list[bool] = []  # as last read or written
        self._fresh: set[int] = set()  # read since `initialise`, and not yet written
        self._doubted: dict[int, bool] = {}  # the level that each should have had
        self._turn = 0

    def initialise(self) -> None:
        self.probe()  # a very late reply would pass for this one, so its answer is not used
        self._levels = []

    def probe(self) -> None:
        self._read_one(0)

    def read_outputs(self) -> tuple[bool, ...]:
        count = self.spec.outputs
        if self.spec.settings["block_reads"]:
            return tuple(map(bool, self.read_registers(FIRST_CHANNEL, count)))
        if not self._levels:
            self._levels = [self._read_one(index) for index in range(count)]
            self._fresh = set(range(count))
            return tuple(self._levels)
        self._fresh.clear()
        self._turn = (self._turn + 1) % count
        for index in {self._turn, *self._doubted}:
            level = self._read_one(index)
            if level == self._doubted.get(index):
                del self._doubted[index]
            elif level != self._levels[index]:
                self._doubted[index] = not level
            self._levels[index] = level
        return tuple(self._levels)

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        fresh, self._fresh = self._fresh - self._timers.running, set()
        self._timers.release(changed)
        # A relay that has just been read as right is spared, but something is always sent.
        wrong = [i for i in changed if i not in fresh or self._levels[i] != levels[i]]
        for index in wrong or changed[:1]:
            self._command(index, ON if levels[index] else OFF)

    def frame_sizes(self) -> Sequence[int]:
        return self.read_sizes(2 * self.spec.outputs if self.spec.settings["block_reads"] else 2)

    def _command(self, index: int, command: int) -> None:
        super()._command(index, command)
        if self._levels:
            self._levels[index] = command != OFF

    def _read_one(self, index: int) -> bool:
        return bool(self.read_registers(FIRST_CHANNEL + index)[0])
