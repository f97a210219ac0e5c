"""A link over a serial device."""

import errno
import os
import time
from contextlib import suppress

import serial

from hal.links.base import Link

_PARITY = {"none": serial.PARITY_NONE, "even": serial.PARITY_EVEN, "odd": serial.PARITY_ODD}
_CURES = {
    errno.ENOENT: "there is no such device; is it plugged in?",
    errno.EACCES: "permission denied; on Linux, add yourself to the dialout group",
}
_HELD = (errno.EAGAIN, errno.EBUSY)  # Windows denies access instead, and gives no number
# Changing pyserial's timeout reconfigures the device, so long waits are made of short ones.
_READ_SLICE = 0.01
_WRITE_TIMEOUT = 1.0


class SerialLink(Link):
    """A serial port, held exclusively."""

    _port: serial.Serial | None = None

    def close(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            with suppress(OSError):  # the device may already be gone
                port.close()

    def reset(self) -> None:
        """Stay open: opening a port moves DTR, which reboots an Arduino."""

    def _open(self) -> None:
        if self._port is not None:
            return
        spec = self._spec
        try:
            self._port = serial.Serial(
                spec.address.place,
                baudrate=spec.baud,
                parity=_PARITY[spec.parity],
                stopbits=spec.stop_bits,
                timeout=_READ_SLICE,
                write_timeout=_WRITE_TIMEOUT,
                exclusive=True,
            )
        except OSError as error:
            if error.errno in _HELD or (os.name == "nt" and "PermissionError" in str(error)):
                raise BlockingIOError("another program is using it") from error
            if error.errno is None:
                raise
            # pyserial's own wording gives the port and the error number twice over.
            raise OSError(_CURES.get(error.errno, os.strerror(error.errno))) from error
        except Exception as error:  # ValueError, or termios.error, which Windows does not have
            raise OSError(f"it does not take these line settings ({error})") from error
        # An FTDI adapter otherwise sits on each reply for 16 ms. Only Linux has the call.
        with suppress(AttributeError, NotImplementedError, ValueError, OSError):
            self._port.set_low_latency_mode(True)
        time.sleep(spec.settle)

    def _write(self, frame: bytes) -> None:
        assert self._port is not None
        self._port.write(frame)

    def _read(self, wait: float) -> bytes:
        assert self._port is not None
        first = self._port.read(1) if wait else b""
        waiting = self._port.in_waiting
        return first + self._port.read(waiting) if waiting else first
