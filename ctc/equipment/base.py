"""What the simulation of each kind of equipment must offer."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from ctc.field.part import RailroadPart
from ctc.field.trackside import Trackside
from ctc.trains.roster import Roster


class Simulation(RailroadPart, ABC):
    """One device's apparatus. Like the real thing, it reads outputs and drives inputs."""

    words: ClassVar[str]
    """What `expect` may ask of it, as in a usage line: "open|shut", or "NAME" for any word."""

    def __init__(self, name: str, trackside: Trackside, roster: Roster) -> None:
        super().__init__(trackside.field)
        self._name, self._trackside, self._roster = name, trackside, roster
        self.start()

    @abstractmethod
    def start(self) -> None:
        """Set its own attributes, and listen to the field and the trains."""

    @abstractmethod
    def states(self) -> tuple[str, ...]:
        """The words that are true of it now, for snapshots, `state` and `expect`."""

    @abstractmethod
    def reasons(self) -> list[str]:
        """What `why` adds to those."""

    def memory(self) -> Mapping[str, Any]:
        """Whatever the state file must keep besides its lasting contacts, as JSON's types."""
        return {}

    def recall(self, memory: Mapping[str, Any]) -> None:
        """Take back a `memory` after a restart."""
        return
