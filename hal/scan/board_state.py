"""One board as its bus sees it: what is next due for it, and how it has been answering."""

import math
import time

from hal.drivers.base import Driver, Levels
from hal.scan.outputs import Outputs
from hal.scan.timing import Timing


class BoardState:
    """Worked by the bus thread alone. Times are those of `time.monotonic`."""

    def __init__(self, name: str, driver: Driver, outputs: Outputs, timing: Timing) -> None:
        self.name = name
        self.driver = driver
        self.outputs = outputs
        self.live = False  # its last exchange went well
        self.in_use = False  # it last failed because another program has its port
        self.misses = 0  # since it was last live
        self.all_misses = 0
        self.poll_at = 0.0  # or, if it is not live, when to try it again
        self.audit_at = math.inf
        self.answered_at = 0.0
        self.delay = 0.0  # how long it usually takes to begin a reply
        self.scan_time: float | None = None
        self._timing = timing
        self._trouble: str | None = None
        spec = driver.spec
        # A board without inputs is polled only for a sign of life, so leaves the bus to others.
        self._period = max(spec.scan, 0 if spec.inputs else min(timing.stale / 5, timing.audit))
        self._labels = spec.output_terminals

    @property
    def fault(self) -> str | None:
        """What is wrong with a board that answers."""
        if self._trouble or not self.outputs.stuck:
            return self._trouble
        return "; ".join(
            f"{self._labels[index]} is stuck {'off' if level else 'on'}"
            for index, level in sorted(self.outputs.stuck.items())
        )

    def confirmed(self, index: int) -> bool | None:
        """A go-between's word is not that of a board which it has lost."""
        return None if self._trouble else self.outputs.confirmed(index)

    def poll(self) -> Levels:
        """Read the inputs, after putting the outputs right if the board has been away."""
        began, spec = time.monotonic(), self.driver.spec
        self.driver.link.slowest = 0.0
        if not self.live:
            if began - self.answered_at > self._timing.stale:
                self.outputs.stuck, self.outputs.suspect = {}, {}  # it may have been mended
            self.outputs.flush()
            if spec.outputs:
                self.audit_at = min(self.audit_at, began + self._timing.audit)
        before, self._trouble = self._trouble, self.driver.examine()
        if before and not self._trouble:
            self.outputs.rewrite()
        inputs: Levels = ()
        if spec.inputs:
            inputs = (None,) * spec.inputs if self._trouble else self.driver.read_inputs()
        elif self.driver.reads_back:
            self.audit()
        else:
            self.driver.ping()
        now, delay = time.monotonic(), self.driver.link.slowest
        if self.live:
            self.scan_time = _smooth(self.scan_time, now - self.answered_at)
        self.delay = _smooth(self.delay if self.live else None, delay)
        self.live, self.misses, self.answered_at = True, 0, now
        self.poll_at = began + self._period
        return inputs

    def audit(self) -> None:
        """Check the outputs."""
        outputs, period = self.outputs, self._timing.audit
        outputs.audit()
        if outputs.suspect.keys() - outputs.stuck.keys():
            period /= 10  # soon, but not before a slow board has acted on the rewrite
        elif self.driver.writes_singly and not self.driver.reads_back:
            period /= 4
        self.audit_at = time.monotonic() + period

    def fail(self, rest: float, *, in_use: bool = False) -> None:
        """Leave the board alone for `rest` seconds, and then begin again with it."""
        self.live, self.in_use = False, in_use
        self.misses += 1
        self.all_misses += 1
        self.poll_at = time.monotonic() + rest
        self.outputs.lose_step()


def _smooth(mean: float | None, sample: float) -> float:
    return sample if mean is None else mean + (sample - mean) / 8
