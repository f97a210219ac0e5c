"""Named Modbus boards, as they differ from a standard unit."""

from collections.abc import Sequence

from hal.sim.firmware.base import Firmware
from hal.sim.firmware.modbus import BAD_ADDRESS, BAD_VALUE, CoilFirmware, RefusalError, part
from hal.sim.terminals import Contacts, Relays
from hal.spec import BoardSpec


class WaveshareFirmware(CoilFirmware):
    """Has flash-on, all-relays and channel modes. It lacks toggles, flash-off and line settings.

    A second flash restarts the timer and a plain write cancels it, though a real board may differ.
    """

    functions = (0x01, 0x02, 0x03, 0x05, 0x06, 0x0F)

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        super().__init__(spec, contacts, relays)
        if spec.settings.get("byte_order") == "reversed":
            self.byte_order = "big"
        self.modes = [0] * spec.inputs

    def write_coils(self, address: int, levels: Sequence[bool]) -> None:
        part(self.relays.read(), address, len(levels))
        for index, level in enumerate(levels, address):
            if self.modes[index : index + 1] != [1]:  # mode 1 acknowledges writes and ignores them
                self.relays.set(index, level)

    def write_coil(self, address: int, value: int) -> None:
        if 0x0200 <= address < 0x0200 + self.spec.outputs:
            if not 1 <= value <= 0x7FFF:
                raise RefusalError(BAD_VALUE)
            self.relays.hold(address - 0x0200, value / 10)
        elif address == 0x00FF:
            for index in range(self.spec.outputs):
                super().write_coil(index, value)
        else:
            super().write_coil(address, value)

    def read_register(self, address: int) -> int:
        registers = {0x4000: self.spec.unit, 0x8000: 300} | dict(enumerate(self.modes, 0x1000))
        if address not in registers:
            raise RefusalError(BAD_ADDRESS)
        return registers[address]

    def write_register(self, address: int, value: int) -> None:
        if not 0 <= address - 0x1000 < len(self.modes):
            raise RefusalError(BAD_ADDRESS)
        self.modes[address - 0x1000] = value


class EletechsupFirmware(CoilFirmware):
    """Registers only. Boards with inputs have the bitmaps too."""

    functions = (0x03, 0x06)
    refuses_aloud = False

    def read_register(self, address: int) -> int:
        if 1 <= address <= self.spec.outputs:
            return self.relays.read()[address - 1]
        if address == 0x0070 and self.spec.inputs:
            bits = part(self.relays.read(), 0, 16)
        else:
            bits = part(self.contacts.read(), (address - 0x00C0) * 16, 16)
        return sum(on << n for n, on in enumerate(bits))

    def write_register(self, address: int, value: int) -> None:
        command, seconds = divmod(value, 0x100)
        if address == 0x0070 and self.spec.inputs:
            self.write_coils(0, [bool(value >> n & 1) for n in range(16)])
        elif not 1 <= address <= self.spec.outputs:
            raise RefusalError(BAD_ADDRESS)
        elif value in (0x0100, 0x0200):
            self.relays.set(address - 1, value == 0x0100)
        elif command == 6 and seconds:
            self.relays.hold(address - 1, seconds)
        else:
            raise RefusalError(BAD_VALUE)


class AdamFirmware(CoilFirmware):
    """Inputs are the coils from 0, where an open contact reads 1."""

    functions = (0x01, 0x05, 0x0F)

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        super().__init__(spec, contacts, relays)
        self.output_address = 16

    def read_bits(self, function: int, address: int, count: int) -> Sequence[bool]:
        if address >= self.output_address:
            return super().read_bits(function, address, count)
        return [not closed for closed in part(self.contacts.read(), address, count)]


class WagoFirmware(CoilFirmware):
    """Outputs read back from 0200. Of the watchdog's two modes it has only the alternative."""

    functions = (0x01, 0x02, 0x03, 0x05, 0x06, 0x0F)

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        super().__init__(spec, contacts, relays)
        self._registers = {0x1000: 0, 0x1006: 0, 0x100A: 0}

    def answer(self, frame: bytes) -> bytes:
        reply = super().answer(frame)
        self.relays.feed(self._registers[0x1000] / 10 if self._registers[0x1006] else float("inf"))
        return reply

    def read_bits(self, function: int, address: int, count: int) -> Sequence[bool]:
        if address >= 0x0200:
            return part(self.relays.read(), address - 0x0200, count)
        return part(self.contacts.read(), address, count)

    def read_register(self, address: int) -> int:
        if address not in self._registers:
            raise RefusalError(BAD_ADDRESS)
        return self._registers[address]

    def write_register(self, address: int, value: int) -> None:
        if address == 0x1008 and value in (0xAA55, 0x55AA):
            self._registers[0x1006] = 0
        elif address == 0x1000 and not self._registers[0x1006]:
            self._registers[0x1000] = value
        elif address == 0x100A and value in (0, 1):
            self._registers[0x100A] = self._registers[0x1006] = value
        else:
            raise RefusalError(BAD_VALUE)


class SainSmartFirmware(Firmware):
    """Obeys the single-relay lines of the maker's table, and says nothing."""

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        super().__init__(spec, contacts, relays)
        self._table = {
            f":FE0500{index:02X}{0xFF * on:02X}00{(0xFD - index + on) % 256:02X}": (index, on)
            for index in range(16)
            for on in (False, True)
        }
        if spec.settings["sums"] == "vendor":
            self._table = {
                line[:-2]
                + {"0E00": "FF", "0FFF": "FF", "0F00": "FE"}.get(line[7:11], line[-2:]): act
                for line, act in self._table.items()
            }

    def take(self, buffer: bytearray) -> bytes | None:
        line, ended, _ = bytes(buffer).partition(b"\r\n")
        if not ended:
            return None
        del buffer[: len(line) + 2]
        return line[max(line.rfind(b":"), 0) :] + ended

    def answer(self, frame: bytes) -> bytes:
        if action := self._table.get(frame[:-2].decode("latin-1")):
            self.relays.set(*action)
        return b""
