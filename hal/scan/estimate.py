"""How fast a bus can be scanned, worked out from its frames. Nothing is opened."""

from collections.abc import Mapping

from hal.drivers.base import make_driver
from hal.links import make_link
from hal.spec import BoardSpec

_NETWORK_FRAME = 0.0005  # a guess at each way across a wired network


def scan_time(boards: Mapping[str, BoardSpec]) -> float:
    """Seconds to poll each board of one bus once, if none is slow to answer."""
    total = 0.0
    for spec in boards.values():
        driver = make_driver(spec, make_link(spec))
        each = driver.gap + (0.0 if spec.address.kind == "serial" else _NETWORK_FRAME)
        total += sum(size * spec.character_time + each for size in driver.frame_sizes())
    return max([total, *(spec.scan for spec in boards.values())])
