"""The scan's own times, in one place so that a test can shorten them, and an exact sleep."""

import time
from dataclasses import dataclass

_STEP, _MOST_EARLY = 0.00001, 0.0005


@dataclass(frozen=True)
class Timing:
    """All in seconds."""

    stale: float = 1.0  # without a good poll, after which a board has failed
    rest: float = 0.2  # after a miss, which also lets a late reply arrive and be thrown away
    long_rest: float = 1.0  # between tries of a dead board that has live neighbours
    audit: float = 0.5  # between read-backs, which catch a board that rebooted between two polls
    lease: float = 1.0  # for which one beat, or one renewal on the board, keeps `alive` on
    linger: float = 0.005  # for which a bus stays free after an input changes, for the response
    stop: float = 2.0  # allowed for the last writes


class Sleeper:
    """Sleeps that end on time. A plain one runs over by as much as a few bytes take at 115200."""

    def __init__(self) -> None:
        self._early = 0.0  # settles at the median overrun, so that there is little to spin for

    def until(self, moment: float) -> None:
        """Return at that `time.monotonic()`, and never before."""
        if (wait := moment - self._early - time.monotonic()) > 0:
            time.sleep(wait)
            step = _STEP if time.monotonic() > moment else -_STEP
            self._early = min(max(self._early + step, 0.0), _MOST_EARLY)
        while time.monotonic() < moment:
            time.sleep(0)  # lets other threads run
