"""One simulated board of any model: its terminals, its firmware and its faults."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from pkgutil import resolve_name

from hal.models import find_model
from hal.sim.firmware.base import Firmware
from hal.sim.terminals import Contacts, Relays
from hal.spec import BoardSpec

BOUNCE = 0.02


class SimulatedUnit:
    """A board that is not yet on a port. Any thread may use it.

    A terminal is its label ("in3") or the number in its label, and levels are electrical.
    """

    def __init__(self, spec: BoardSpec) -> None:
        self.spec = spec
        self.silent = False
        """While true, requests are neither obeyed nor answered."""
        self.delay = 0.0
        """Seconds by which each reply is late."""
        self.corrupt = False
        """While true, every bit of each reply is inverted."""
        self.cut_off = False
        """While true, only the first half of each reply is sent."""
        self.echo = False
        """While true, the host hears all that it sends, as through some RS-485 adapters."""
        self.tamper: Callable[[bytes], bytes] | None = None
        """Given each whole reply, returns what is sent instead."""
        self.plugged = True
        """Whether its cable is in. The bus sets this."""
        self.requests: deque[bytes] = deque(maxlen=10_000)
        """The latest frames addressed to this board, even if it was silent."""
        self._inputs, self._outputs = spec.input_terminals, spec.output_terminals
        self._contacts, self._relays = Contacts(spec.inputs), Relays(spec.outputs)
        self._lock = threading.Lock()
        self._deaf_until = 0.0
        self.firmware = self._boot()

    def set_input(self, terminal: str | int, level: bool) -> None:
        """Close the contact on the input `terminal` if `level` is true, or else open it."""
        self.bounce(terminal, level, 0.0)

    def bounce(self, terminal: str | int, level: bool, seconds: float = BOUNCE) -> None:
        """Move the contact on `terminal`, which chatters for `seconds` and rests at `level`."""
        with self._lock:
            self._contacts.set(_index(terminal, "in", self._inputs), bool(level), seconds)

    def input(self, terminal: str | int) -> bool:
        """The level at which an input rests."""
        return self._contacts.levels[_index(terminal, "in", self._inputs)]

    def output(self, terminal: str | int) -> bool:
        """Return whether the output `terminal` is on."""
        with self._lock:
            return self._relays.read()[_index(terminal, "out", self._outputs)]

    def history(self, terminal: str | int) -> list[tuple[float, bool]]:
        """Return the latest changes of the output `terminal`, as (`time.monotonic()`, level)."""
        wanted = _index(terminal, "out", self._outputs)
        with self._lock:
            self._relays.read()
            return [(at, level) for at, index, level in self._relays.history if index == wanted]

    def set_output(self, terminal: str | int, level: bool) -> None:
        """Put the output `terminal` at `level` behind the host's back, as an earlier run would."""
        with self._lock:
            self._relays.set(_index(terminal, "out", self._outputs), bool(level))

    def stick(self, terminal: str | int, level: bool) -> None:
        """Hold the output `terminal` at `level`, in the read-back too, until `free`."""
        with self._lock:
            self._relays.stick(_index(terminal, "out", self._outputs), bool(level))

    def free(self, terminal: str | int) -> None:
        """Let the stuck output `terminal` go to the level at which it is driven."""
        with self._lock:
            self._relays.stick(_index(terminal, "out", self._outputs), None)

    def reboot(self, seconds: float = 0.0) -> None:
        """Drop every output, forget all that the host has set up, and be deaf for `seconds`."""
        with self._lock:
            self._relays.set_block([False] * len(self._outputs))
            self._deaf_until = time.monotonic() + seconds
            self.firmware = self._boot()

    def hear(self, buffer: bytearray) -> bytes:
        """Obey the whole frames in a buffer of unread bytes, and return what is sent back."""
        replies = []
        with self._lock:
            if not self.plugged or time.monotonic() < self._deaf_until:
                buffer.clear()
            while buffer and (frame := self.firmware.take(buffer)) is not None:
                if self.firmware.is_mine(frame):
                    if not self.silent:
                        replies.append(self.firmware.answer(frame))
                    self.requests.append(frame)
        return b"".join(self._spoil(reply) for reply in replies if reply)

    def _spoil(self, reply: bytes) -> bytes:
        if tamper := self.tamper:
            reply = tamper(reply)
        if self.corrupt:
            reply = bytes(byte ^ 0xFF for byte in reply)
        return reply[: len(reply) // 2] if self.cut_off else reply

    def _boot(self) -> Firmware:
        firmware: type[Firmware] = resolve_name(find_model(self.spec.model).firmware)
        return firmware(self.spec, self._contacts, self._relays)


def _index(terminal: str | int, prefix: str, labels: Sequence[str]) -> int:
    label = terminal if isinstance(terminal, str) else f"{prefix}{terminal}"
    if label not in labels:
        has = f"{labels[0]} to {labels[-1]}" if labels else "none"
        raise IndexError(f"there is no {prefix}put {terminal}; this board has {has}")
    return labels.index(label)
