"""The running railroad: control machine, code line, trains, commands and the clock.

docs/architecture.md lists its folders, from the top layer down.
"""

from ctc.api.client import Client, Reply
from ctc.api.events import Event, Subscription
from ctc.api.snapshot import Snapshot
from ctc.files import FileError, load_plant, load_wiring
from ctc.model.territory import Territory
from ctc.railroad import Railroad
from ctc.runtime.runner import Runner
from ctc.testing.rig import Rig

__all__ = [
    "Client",
    "Event",
    "FileError",
    "Railroad",
    "Reply",
    "Rig",
    "Runner",
    "Snapshot",
    "Subscription",
    "Territory",
    "load_plant",
    "load_wiring",
]
