"""C/MRI nodes (NMRA LCS-9.10.1): I initialises, T sets every output, P polls and R answers it.

The protocol has no checksum, no acknowledgement and no read-back, so polls do those jobs. A change
of inputs is believed when two polls agree, and a change of outputs is taken as made when the node
answers the poll after it. A node that reboots either stops answering, and is initialised again,
or answers with its outputs off, and gets them back from the scan's repeated writes.
"""

import math
import re
import time
from abc import abstractmethod
from collections.abc import Sequence

from hal.drivers.base import Driver, pack, unpack
from hal.errors import BadReplyError, NoReplyError
from hal.links.base import Link
from hal.spec import BoardSpec

START, END = b"\xff\xff\x02", b"\x03"
FIRST_ADDRESS = 65

_SPECIAL = re.compile(rb"[\x02\x03\x10]")
_ESCAPED = re.compile(rb"\x10(.)", re.DOTALL)
# A line driver may lose the first FF as it turns on. ArduinoCMRI leaves a data byte 02 bare.
_FRAME = re.compile(rb"\xff\x02([\x41-\xc0][A-Z])((?:\x10.|[^\x03\x10])*+)\x03", re.DOTALL)
_REST_AFTER_T = 0.002  # as JMRI gives, so every node is known to manage with it
_TRIES_BEFORE_BARE_INIT = 3
_FIRST_TRY = 0.1  # seconds; twice the delay of the slowest ArduinoCMRI


class CmriDriver(Driver):
    """What all nodes share. They differ in the body of the I message."""

    reads_back = False
    _before_poll_after_t = b""

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        self.gap = self._usual_gap = spec.settings["gap_ms"] / 1000
        self._input_size, self._output_size = -(-spec.inputs // 8), -(-spec.outputs // 8)
        self._address = bytes([FIRST_ADDRESS + spec.unit])
        self._image: bytes | None = None  # the outputs last asked for
        self._inputs: int | None = None  # the inputs last believed
        self._in_step = False
        self._answering = False
        self._silences = 0  # polls in a row that it has not answered, with no outputs to send
        self._just_wrote = False
        self._sent_any = False
        self._init_at = -math.inf
        self._digesting = False  # it has had an I, and no fair chance to answer since

    def initialise(self) -> None:
        # The I waits for the next write or poll, so that the right T can follow it at once.
        self._in_step = self._answering = False
        self._inputs = None
        if self.has_motors:
            self._image = None  # it may hold a throw that has since been taken back

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        image = pack(levels).to_bytes(self._output_size, "little")
        is_repeat = self._in_step and image == self._image
        self._image = image
        self._transmit()
        if not is_repeat:
            self._poll()

    def read_inputs(self) -> tuple[bool, ...]:
        bits = self._cycle()
        if bits != self._inputs and self.spec.settings["confirm"]:
            second = self._poll()
            if second != bits:
                # Two of three, since holding the old value would hide a chattering contact.
                bits = bits & second | (bits | second) & self._poll()
        self._inputs = bits
        return unpack(bits, self.spec.inputs)

    def ping(self) -> None:
        self._cycle()

    def probe(self) -> None:
        self.ask(self._frame(b"P"), self._find_reply)  # no I, which may disturb the outputs

    def frame_sizes(self) -> Sequence[int]:
        poll = [6, 6 + self._input_size]
        every_cycle = self.spec.settings["every_cycle"] and self._output_size
        return [6 + self._output_size, *poll] if every_cycle else poll

    def send(self, frame: bytes) -> None:
        self._sent_any = True
        super().send(frame)
        self.gap = self._usual_gap

    @abstractmethod
    def _init_body(self) -> bytes:
        """The data of the I message; nothing for a node that is better without one."""

    def _init_head(self, letter: bytes) -> bytes:
        return letter + int(self.spec.settings["reply_delay"]).to_bytes(2, "big")

    def _cycle(self) -> int:
        if self._image is None and self._output_size and self._init_body():
            # With no outputs to follow it, an I is the last resort: a node that is still running
            # may be holding a switch, and one that needs an I has lost its outputs already.
            if self._answering:
                return self._poll()
            if (bits := self._poll_before_init()) is not None:
                return bits
            if not self.has_motors:
                self._image = bytes(self._output_size)
        if self._init_due() or self.spec.settings["every_cycle"]:
            self._transmit()
        return self._poll()

    def _poll_before_init(self) -> int | None:
        """None if the node seems to need an I. With motors at stake, one lost reply is too few."""
        patience, self.link.patience = self.link.patience, min(self.link.patience, _FIRST_TRY)
        try:
            while True:
                try:
                    return self._poll()
                except (NoReplyError, BadReplyError):
                    self._silences += 1
                if not self.has_motors or self._silences >= _TRIES_BEFORE_BARE_INIT:
                    return None
        finally:
            self.link.patience = patience

    def _init_due(self) -> bool:
        period = self.spec.settings.get("init_every") or math.inf
        return not self._in_step or time.monotonic() - self._init_at > period

    def _transmit(self) -> None:
        """Send the outputs, after an I if one is due."""
        frames = b""
        if not self._in_step and self._sent_any:
            # A T that was cut off would take the FF FF of the next frame for outputs. Twice,
            # since the cut may have come just after a DLE.
            frames += END * 2
        # Another I before the last has been digested could keep a slow node deaf for ever.
        body = self._init_body() if self._init_due() and not self._digesting else b""
        if body:
            frames += self._frame(b"I", body)
        # ArduinoCMRI 1.7.0 puts the body of an I on its outputs, so an I goes alone only to a
        # silent node whose motors have no known levels. That sketch answers without one.
        if self._image:
            frames += self._frame(b"T", self._image)
        if frames:
            self.send(frames)
            self.gap = max(self.gap, _REST_AFTER_T)
        if body:
            self._init_at, self._digesting = time.monotonic(), True
        self._in_step, self._just_wrote = True, bool(frames)

    def _poll(self) -> int:
        if time.monotonic() - self._init_at >= self.spec.settings.get("init_ms", 0) / 1000:
            self._digesting = False
        lead = self._before_poll_after_t if self._just_wrote else b""
        self._just_wrote = False
        data = self.ask(lead + self._frame(b"P"), self._find_reply)
        self._answering, self._digesting, self._silences = True, False, 0
        if len(data) != self._input_size:
            raise BadReplyError(
                f"node {self.spec.unit} sent {len(data)} bytes of inputs, not {self._input_size}; "
                "check model, and the inputs or cards given for it"
            )
        return int.from_bytes(data, "little")

    def _frame(self, kind: bytes, data: bytes = b"") -> bytes:
        return START + self._address + kind + _SPECIAL.sub(b"\x10\\g<0>", data) + END

    def _find_reply(self, heard: bytes) -> bytes | None:
        for frame in _FRAME.finditer(heard):  # others may be late replies from other nodes
            if frame[1] == self._address + b"R":
                return _ESCAPED.sub(rb"\1", frame[2])
        return None


class SminiDriver(CmriDriver):
    """An SMINI, which makes yellow on a two-lead searchlight when both leads are on."""

    def _init_body(self) -> bytes:
        firsts = self.spec.settings["searchlights"]
        mask = sum(0b11 << first - 1 for first in firsts).to_bytes(6, "little")
        return self._init_head(b"M") + bytes([len(firsts)]) + (mask if firsts else b"")


class SusicDriver(CmriDriver):
    """A SUSIC or USIC, which is told what card is in each slot."""

    def _init_body(self) -> bytes:
        cards = self.spec.settings["cards"]
        slots = sum((1 if card == "in" else 2) << 2 * slot for slot, card in enumerate(cards))
        size = -(-len(cards) // 4)
        letter = b"N" if self.spec.settings["card_bits"] == 24 else b"X"
        return self._init_head(letter) + bytes([size]) + slots.to_bytes(size, "little")


class CpNodeDriver(CmriDriver):
    """A cpNode, with no options set."""

    def _init_body(self) -> bytes:
        sizes = bytes([0, 0, self._input_size, self._output_size])
        return self._init_head(b"C") + sizes + b"\xff" * 6


class ArduinoDriver(CmriDriver):
    """ArduinoCMRI, which has no use for an I and is known to ignore an END between frames."""

    _before_poll_after_t = END * 2

    def _init_body(self) -> bytes:
        return b""
