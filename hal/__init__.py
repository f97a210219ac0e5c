"""Named on/off points to and from I/O boards. Knows nothing of railroads and reads no files.

    Wiring      which point is on which Terminal of which board, each with its BoardSpec
    Scanner     points and polarity; the one thing a caller drives
    Monitor     ages the readings and makes the callbacks
    Bus         a thread for each port, which works a Station for each board on it
    Outputs     a board's levels, pulses and lease, and the checks that it holds them
    Driver      a board's protocol, named by its Model and imported only when needed
    Link        bytes on a socket or a serial device, or messages through a broker

`hal.sim` has simulated boards that speak the real protocols. `hal.probe` finds boards, and
`hal.scan.estimate` works out scan times. The public names are those needed to add a board.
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
