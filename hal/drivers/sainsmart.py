"""The SainSmart 16-relay USB board: Modbus ASCII, of which no reply can be counted on."""

import struct
from collections.abc import Sequence

from hal.drivers.modbus import WRITE_COIL, ModbusDriver

# By relay index and level: the three sums that the maker's table has wrong.
_VENDOR_SUMS = {(14, False): b"FF", (15, True): b"FF", (15, False): b"FE"}


class SainSmartDriver(ModbusDriver):
    """Write-only, a relay at a time."""

    reads_back = False
    writes_singly = True
    gap = 0.005

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        for index in changed:
            frame = self.frame(struct.pack(">BHH", WRITE_COIL, index, 0xFF00 * levels[index]))
            if self.spec.settings["sums"] == "vendor":
                checksum = _VENDOR_SUMS.get((index, levels[index]), frame[-4:-2])
                frame = frame[:-4] + checksum + b"\r\n"
            self.send(frame)

    def frame_sizes(self) -> Sequence[int]:
        return self.read_sizes(0)[:1]  # one repeated write, which is as long as a read request
