"""Industrial Modbus TCP units, whose maps differ a little from the standard one."""

import math

from hal.drivers.modbus import READ_COILS, WRITE_REGISTER, CoilDriver
from hal.links.base import Link
from hal.spec import BoardSpec

_READ_BACK = 0x0200
_TIMEOUT, _STATE, _STOP, _ALTERNATIVE = 0x1000, 0x1006, 0x1008, 0x100A


class AdamDriver(CoilDriver):
    """The Advantech ADAM-6060: inputs are coils from 0, and relays are coils from 16."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self.output_address = 16

    def read_inputs(self) -> tuple[bool, ...]:
        # It reads an open contact as 1. Turned round, a broken wire is off as on any other board.
        return tuple(not level for level in self.read_bits(READ_COILS, 0, self.spec.inputs))


class WagoDriver(CoilDriver):
    """A WAGO 750 coupler, where the coils from 0 read as the inputs."""

    def read_outputs(self) -> tuple[bool, ...]:
        return self.read_bits(READ_COILS, _READ_BACK, self.spec.outputs)

    def arm_watchdog(self, seconds: float) -> None:
        # The alternative mode, which is the one known to drop the outputs and to recover unaided.
        if not self.spec.settings["watchdog"]:
            return
        tenths = math.ceil(seconds * 10)
        [state], [timeout], [mode] = map(self.read_registers, (_STATE, _TIMEOUT, _ALTERNATIVE))
        if state and mode and timeout == tenths:
            return  # the coupler stores these for good, so they are not written without need
        if state:
            self.write(WRITE_REGISTER, _STOP, 0xAA55)  # the timeout is fixed while it runs
        self.write(WRITE_REGISTER, _TIMEOUT, tenths)
        self.write(WRITE_REGISTER, _ALTERNATIVE, 1)

    def disarm_watchdog(self) -> None:
        if self.spec.settings["watchdog"]:
            self.write(WRITE_REGISTER, _STOP, 0xAA55)
