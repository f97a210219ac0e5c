"""The running railroad: control machine, code line, trains, commands and the clock."""

from ctc.api.snapshot import Event, Reply, Snapshot
from ctc.files import FileError, load_plant, load_wiring
from ctc.model.territory import Territory
from ctc.railroad import Railroad
from ctc.runtime.runner import Runner
from ctc.testing.rig import Rig

__all__ = [
    "Event",
    "FileError",
    "Railroad",
    "Reply",
    "Rig",
    "Runner",
    "Snapshot",
    "Territory",
    "load_plant",
    "load_wiring",
]
