"""The one interface between a simulated board and its protocol."""

from abc import ABC, abstractmethod

from hal.sim.terminals import Contacts, Relays
from hal.spec import BoardSpec


class Firmware(ABC):
    """A protocol and nothing else: ports, pacing, locks and faults are done for it.

    Every board on a bus hears every byte, into a buffer of its own. A reboot makes a new instance,
    so keep here whatever a power cut would lose. It is given the board's `spec`, its input
    `contacts`, which have `read()`, and its `relays`, which have `read()` and `set(index, level)`.
    """

    turnaround = 0.0
    """Seconds from the end of a request to the start of its reply, on a paced line."""

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        self.spec = spec
        self.contacts = contacts
        self.relays = relays

    @abstractmethod
    def take(self, buffer: bytearray) -> bytes | None:
        """Remove the next whole frame from `buffer`, with any rubbish ahead of it, and return it.

        Return None if no whole frame has come yet.
        """

    def is_mine(self, frame: bytes) -> bool:
        """Return whether a `frame` from `take` is addressed to this board."""
        return True

    @abstractmethod
    def answer(self, frame: bytes) -> bytes:
        """Obey a `frame` that is addressed to this board. Return the reply, which may be empty."""
