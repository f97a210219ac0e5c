"""An exact sleep, for the gaps between frames."""

import time

_STEP, _MOST_EARLY = 0.00001, 0.0005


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
