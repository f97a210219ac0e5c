"""Waveshare's Modbus boards: standard coils, with flash timers and channel modes."""

import math
from collections.abc import Sequence

from hal.drivers.modbus import WRITE_COIL, WRITE_REGISTER, CoilDriver
from hal.drivers.timers import Timers
from hal.errors import RefusedError
from hal.links.base import Link
from hal.spec import BoardSpec

FLASH_ON, MODES = 0x0200, 0x1000
_MOST_TENTHS = 0x7FFF


class WaveshareDriver(CoilDriver):
    """Never toggles, since a retry would undo it, and never uses flash-off, which ends on."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        if spec.settings.get("byte_order") == "reversed":
            self.byte_order = "big"
        self._timers = Timers(spec.settings["timers"])

    def initialise(self) -> None:
        if not self.spec.inputs:
            super().initialise()
            return
        # In any mode but 0 an input moves the relay, and writes may be acknowledged but ignored.
        for index, mode in enumerate(self.read_registers(MODES, self.spec.outputs)):
            if mode and not self.spec.settings["reset_modes"]:
                raise RefusedError(
                    f"out{index + 1} is in mode {mode}, in which its input works it; "
                    "add settings.reset_modes = true to put it back"
                )
            if mode:
                self.write(WRITE_REGISTER, MODES + index, 0)

    def hold(self, index: int, seconds: float) -> bool:
        tenths = max(math.ceil(seconds * 10), 1)
        if tenths > _MOST_TENTHS or not self._timers.claim(index):
            return False
        self.write(WRITE_COIL, FLASH_ON + index, tenths)
        return True

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        self._timers.release(changed)
        if not self._timers.running:
            super().write_outputs(levels, changed)
            return
        # What a plain write does to a running timer is not known, so blocks go round it.
        # Within one byte, the order of the bytes cannot matter.
        longest = 8 if self.byte_order == "big" else len(levels)
        left = sorted(changed)
        while left:
            first = left[0]
            limit = min([first + longest, *(i for i in self._timers.running if i > first)])
            last = max(index for index in left if index < limit)
            self.write_coils(first, levels[first : last + 1])
            left = [index for index in left if index > last]
