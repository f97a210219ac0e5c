"""Bytes to and from a port. A link knows no protocol, and all drivers on a bus share one."""

import math
import time
from abc import ABC, abstractmethod

from hal.errors import BadReplyError, InUseError, LinkError
from hal.spec import BoardSpec

CONNECT_TIMEOUT = 1.0


class Link(ABC):
    """A port that opens when it is first used, and again after it has been closed."""

    def __init__(self, spec: BoardSpec) -> None:
        self.patience = math.inf
        """A limit on every timeout, which the scan lowers when other boards cannot wait."""
        self.slowest = 0.0
        """The longest that a reply has taken, beyond its time on the wire, since this was reset."""
        self.quiet_since = 0.0
        """When the last byte, either way, has left the wire or will have."""
        self._spec = spec
        self._character_time = spec.character_time
        self._reply_from = self._reply_due = 0.0
        self._echo_due = b""

    def open(self) -> None:
        """Make sure that the port is there, and throw away anything unread."""
        self._connect()
        self._await_echo()
        self._hear(0.0)

    def send(self, frame: bytes, *, gap: float, timeout: float) -> None:
        """Send a frame after `gap` seconds of silence, and allow `timeout` for the reply."""
        self._connect()
        self._await_echo()
        timeout = min(timeout, self.patience)
        self._drain(gap, give_up=max(time.monotonic(), self.quiet_since) + gap + timeout)
        try:
            self._write(frame)
        except OSError as error:
            raise self._lost(error) from error
        self.quiet_since = self._reply_from = time.monotonic() + len(frame) * self._character_time
        self._reply_due = self.quiet_since + timeout
        self._echo_due = frame if self._spec.echo else b""

    def receive(self) -> bytes:
        """The next piece of the reply, or nothing once its time is up."""
        while True:
            wait = self._reply_due - time.monotonic()
            data = self._strip_echo(self._hear(max(wait, 0.0)))
            if data:
                # A long reply on a slow line is not a late one.
                self._reply_due += len(data) * self._character_time
                self._reply_from += len(data) * self._character_time
                self.slowest = max(self.slowest, self.quiet_since - self._reply_from)
                return data
            if wait <= 0:
                self._echo_due = b""
                return b""

    @abstractmethod
    def close(self) -> None:
        """Let go of the port."""

    @abstractmethod
    def reset(self) -> None:
        """Do whatever may help when no board on the port is answering."""

    @abstractmethod
    def _open(self) -> None:
        """Open the port unless it is open."""

    @abstractmethod
    def _write(self, frame: bytes) -> None:
        """Send the frame in one piece."""

    @abstractmethod
    def _read(self, wait: float) -> bytes:
        """Return what has arrived, waiting for it no longer than about `wait` seconds."""

    def _connect(self) -> None:
        try:
            self._open()
        except OSError as error:
            kind = InUseError if isinstance(error, BlockingIOError) else LinkError
            raise kind(f"cannot open {self._spec.port}: {_reason(error)}") from error

    def _await_echo(self) -> None:
        # The echo of a frame that has no reply must not be taken for the echo of the next.
        while self._echo_due and (wait := self._reply_due - time.monotonic()) > 0:
            self._echo_due = self._echo_due[len(self._hear(wait)) :]
        self._echo_due = b""

    def _drain(self, gap: float, give_up: float) -> None:
        # Whatever arrives before a request is sent cannot be the answer to it.
        while True:
            if (pause := self.quiet_since + gap - time.monotonic()) > 0:
                time.sleep(pause)
            if not self._hear(0.0):
                return
            if time.monotonic() > give_up:
                raise BadReplyError("the line is never quiet; is something else sending on it?")

    def _hear(self, wait: float) -> bytes:
        try:
            data = self._read(wait)
        except OSError as error:
            raise self._lost(error) from error
        if data:
            self.quiet_since = time.monotonic()
        return data

    def _strip_echo(self, data: bytes) -> bytes:
        size = min(len(data), len(self._echo_due))
        if data[:size] != self._echo_due[:size]:
            self._echo_due = b""
            raise BadReplyError("the adapter did not echo what was sent; try echo = false")
        self._echo_due = self._echo_due[size:]
        return data[size:]

    def _lost(self, error: OSError) -> LinkError:
        self.close()
        self._echo_due = b""
        return LinkError(f"lost {self._spec.port}: {_reason(error)}")


def _reason(error: OSError) -> str:
    return error.strerror or str(error) or type(error).__name__
