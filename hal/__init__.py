"""Named on/off points to and from I/O boards. Knows nothing of railroads and reads no files.

Each part imports only the parts below it:

    scan/, probe, sim/    keeping boards polled and written; finding them; simulating them
    drivers/              each board's protocol, imported only when needed
    links/                bytes on a socket or a serial device, or messages through a broker
    wiring                which point is on which terminal of which board
    spec                  one board's table in a wiring file, checked
    models/               each kind of board, as data
    ports/                where a board is

The public names are those needed to add a board.
"""

from hal.drivers.base import Driver, pack, unpack
from hal.errors import BadReplyError, HalError, LinkError, NoReplyError, RefusedError
from hal.models.model import Model, Setting
from hal.spec import BoardSpec

__all__ = [
    "BadReplyError",
    "BoardSpec",
    "Driver",
    "HalError",
    "LinkError",
    "Model",
    "NoReplyError",
    "RefusedError",
    "Setting",
    "pack",
    "unpack",
]
