"""The running railroad: control machine, code line, trains, commands and the clock."""

from ctc.files import FileError, load_plant, load_wiring
from ctc.railroad import Railroad
from ctc.rig import Rig
from ctc.runner import Runner
from ctc.snapshot import Event, Reply, Snapshot
from ctc.territory import Territory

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
