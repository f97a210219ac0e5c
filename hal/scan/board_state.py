"""One board as its bus sees it: what is next due for it, and how it has been answering."""

import logging
import math
import time

from transitions import Machine

from hal.drivers.base import Driver, Levels
from hal.scan.outputs import Outputs
from hal.scan.timing import Timing

logger = logging.getLogger(__name__)

# A board is `live` while its last exchange went well, and `in-use` if another program has its port.
_LINK = Machine(None, ["away", "in-use", "live"], "away", auto_transitions=False)
_LINK.add_transition("answer", ["away", "in-use"], "live", after="_regain")
_LINK.add_transition("miss", "*", "away", after="_lose")
_LINK.add_transition("find_in_use", "*", "in-use", after="_lose")


class BoardState:
    """Worked by the bus thread alone. Times are those of `time.monotonic`."""

    def __init__(self, name: str, driver: Driver, outputs: Outputs, timing: Timing) -> None:
        self.name = name
        self.driver = driver
        self.outputs = outputs
        self.state = "away"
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
    def live(self) -> bool:
        return self.state == "live"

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
            self.delay = _smooth(self.delay, delay)
        else:
            _LINK.events["answer"].trigger(self, delay)
        self.answered_at, self.poll_at = now, began + self._period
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
        _LINK.events["find_in_use" if in_use else "miss"].trigger(self, rest)

    def _regain(self, delay: float) -> None:
        logger.info("board %s answers, after %d misses", self.name, self.misses)
        self.delay, self.misses = delay, 0

    def _lose(self, rest: float) -> None:
        self.misses += 1
        self.all_misses += 1
        self.poll_at = time.monotonic() + rest
        self.outputs.lose_step()


def _smooth(mean: float | None, sample: float) -> float:
    return sample if mean is None else mean + (sample - mean) / 8
