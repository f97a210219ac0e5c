"""The one interface between the scan and a kind of board."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from pkgutil import resolve_name
from typing import TypeVar

from hal.errors import BadReplyError, EchoError, HalError, NoReplyError
from hal.links.base import Link
from hal.models import find_model
from hal.spec import BoardSpec

Reply = TypeVar("Reply")
Levels = tuple[bool | None, ...]
"""By terminal. None is one that the board cannot vouch for."""

_LONGEST_REPLY = 2048  # room for the longest frame after a few that were meant for others


class Driver(ABC):
    """Speaks one board's protocol over a link that it may share with other boards.

    Values are electrical levels, indexed from 0 in the order of the spec's terminals. Each call
    succeeds whole or raises a `HalError`, whatever bytes come back. Making a driver does no I/O.
    Retrying, reconnecting, polarity and threads belong to the scan. An instance may set the
    attributes below from its settings. `spec` is the board's table in the wiring file.
    """

    reads_back = True
    """Whether `read_outputs` works. If not, the scan repeats writes instead of checking them."""
    writes_singly = False
    """Whether each output takes a frame of its own, so that the scan repeats one at a time."""
    forgets = True
    """Whether a wrong output suggests a reboot, after which the board must be set up again."""
    has_motors = False
    """Set by the scan. A driver must then send no output a level that it was not given."""
    gap = 0.0
    """Seconds of silence that the board needs before each frame."""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        self.spec = spec
        self.link = link

    @property
    def writes_blind(self) -> bool:
        """Whether any write sets every output, with no way to learn how they stood."""
        return not (self.reads_back or self.writes_singly)

    @abstractmethod
    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        """Set the outputs whose indices are in `changed`, of which there is at least one.

        `levels` has every output, for a protocol that sets them all at once. One that was never
        given a value is as it was read back, or else False. The scan lists those going off first.
        """

    @abstractmethod
    def frame_sizes(self) -> Sequence[int]:
        """The bytes in each frame of one poll, sent or received, for estimating the scan time."""

    def initialise(self) -> None:
        """Get in step with the board: called first, and again after any error.

        The scan follows it at once with a read-back, and a write of every output that has a value.
        """
        return

    def examine(self) -> str | None:
        """The start of each poll: what is wrong with a board that a go-between answers for.

        Its inputs are unknown meanwhile, and its outputs are rewritten afterwards.
        """
        return None

    def read_inputs(self) -> Levels:
        """Every input. Not called for a board without any."""
        raise NotImplementedError

    def read_outputs(self) -> Levels:
        """Every output, as the board has it. Called only if it has some, and `reads_back`."""
        raise NotImplementedError

    def ping(self) -> None:
        """The poll of a board with no inputs and no read-back. By default, the port is there."""
        self.link.open()

    def probe(self) -> None:
        """Return if such a board answers, and change nothing on it. Needs `Model.bauds`."""
        if self.spec.inputs:
            self.read_inputs()
        else:
            self.read_outputs()

    def hold(self, index: int, seconds: float) -> bool:
        """Turn an output on, and have the board's own timer drop it after `seconds` or more.

        False means that there is no timer to be had, and nothing was done. Until that output is
        next in `changed`, `write_outputs` must keep off it.
        """
        return False

    def guard(self, alive: Mapping[int, bool]) -> None:
        """Told, before any I/O, which outputs must leave these levels when the host is lost."""
        return

    def arm_watchdog(self, seconds: float) -> None:
        """If it can, have the board drop all its outputs after that long without a request."""
        return

    def disarm_watchdog(self) -> None:
        """The last request of a clean exit, after which the board must hold its outputs."""
        return

    def send(self, frame: bytes) -> None:
        """Send the bytes of one `frame`, after the `gap`, and wait for no reply."""
        self.link.send(frame, gap=self.gap, timeout=self.spec.timeout)

    def ask(self, frame: bytes, decode: Callable[[bytes], Reply | None]) -> Reply:
        """Send the bytes of one `frame`, and return the reply as `decode` gives it.

        `decode` is given all that has come so far, and returns None until that is enough. Raises
        NoReplyError or BadReplyError if it never is.
        """
        self.send(frame)
        heard = b""
        while len(heard) <= _LONGEST_REPLY and (data := self.link.receive()):
            heard += data
            if (reply := decode(heard)) is not None:
                return reply
        raise self._unanswered(frame, heard)

    def _unanswered(self, frame: bytes, heard: bytes) -> HalError:
        spec = self.spec
        shared = find_model(spec.model).shares_port
        who = f"unit {spec.unit}" if shared else "the board"
        if not heard:
            return NoReplyError(f"no reply from {who} on {spec.port}")
        if heard.startswith(frame) and shared and spec.has_line and not spec.echo:
            return EchoError("the adapter hands back what is sent; set echo = true")
        shown = heard[:12].hex(" ").upper() + (" ..." if len(heard) > 12 else "")
        return BadReplyError(f"what came back ({shown}) is not a sound reply from {who}")


def make_driver(spec: BoardSpec, link: Link) -> Driver:
    """Import the driver of the board's model and put it on the link."""
    driver_class: type[Driver] = resolve_name(find_model(spec.model).driver)
    return driver_class(spec, link)


def pack(levels: Sequence[bool]) -> int:
    """Return on/off `levels` as the bits of a number, the first in the lowest bit."""
    return sum(1 << n for n, on in enumerate(levels) if on)


def unpack(bits: int, count: int) -> tuple[bool, ...]:
    """Return the lowest `count` bits of the number `bits` as on/off levels, lowest first."""
    return tuple([bits >> n & 1 == 1 for n in range(count)])
