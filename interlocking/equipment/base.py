"""What each kind of equipment must say of itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

from interlocking.devices.builder import Builder
from interlocking.devices.locking import Locking
from interlocking.logic.tables import Device
from interlocking.logic.terms import Term
from interlocking.support.frozen import Freezable


class Signalling(NamedTuple):
    """The finished interlocking, as equipment may read it.

    `shows` is true while a signal shows any of some aspects. `siblings` has the equipment of the
    same kind that has been wired already.
    """

    locking: Locking
    shows: Callable[[str, frozenset[str]], Term]
    siblings: list["Equipment"]


class Equipment(Freezable, ABC):
    """One device. Its contacts, and any output that has a meaning, become points for wiring."""

    kind: ClassVar[str]
    """Its word in commands and module names. With an "s", its table in a plant file."""
    noun: ClassVar[str]
    """What a message calls it."""
    keeps_state: ClassVar[bool] = False
    """Whether a restart puts `device` back in the state that it had."""
    device: Device

    def __init__(self, builder: Builder, name: str) -> None:
        """Runs before any route is wired, so add here whatever must hold a signal or a switch."""
        self.name = name

    @abstractmethod
    def wire(self, builder: Builder, signalling: Signalling) -> None:
        """Runs last. Give `device` its guards, and raise PlanError for a mistake in its keys."""
