"""One board as its bus sees it: the outputs it has, and the outputs it should have."""

import time
from collections.abc import Mapping

from hal.driver import Driver

# How often outputs are read back, to catch a board that rebooted between two polls.
AUDIT_PERIOD = 0.5


class Station:
    """Keeps one board's outputs right and reads its inputs. Used by the bus thread alone.

    `wanted` maps an output's index to its level. Outputs that it leaves out stay as read back.
    """

    def __init__(self, name: str, driver: Driver) -> None:
        self.name = name
        self.misses = 0  # failures since the last good poll
        self.retry_at = 0.0
        self._driver = driver
        self._outputs: tuple[bool, ...] | None = None  # None until in step with the board
        self._audit_at = 0.0

    def flush(self, wanted: Mapping[int, bool], *, force: bool = False) -> None:
        """Write the outputs if any must change, or if the board may have lost them."""
        held = self._outputs
        rewrite = force or held is None
        if held is None:
            self._driver.initialise()
            held = self._read_back()
        if wanted and (rewrite or any(held[index] != level for index, level in wanted.items())):
            held = tuple(wanted.get(index, level) for index, level in enumerate(held))
            self._driver.write_outputs(held, list(wanted))
        self._outputs = held

    def poll(self) -> tuple[bool, ...]:
        """Read the inputs. Call `flush` first."""
        has_inputs = self._driver.spec.inputs > 0
        # For a board without inputs, the read-back is the only sign of life.
        if not has_inputs or time.monotonic() >= self._audit_at:
            self._outputs = self._read_back()
        inputs = self._driver.read_inputs() if has_inputs else ()
        self.misses = 0
        return inputs

    def fail(self, rest: float) -> None:
        """Forget what the board held, and leave it alone for `rest` seconds."""
        self.misses += 1
        self.retry_at = time.monotonic() + rest
        self._outputs = None

    def _read_back(self) -> tuple[bool, ...]:
        self._audit_at = time.monotonic() + AUDIT_PERIOD
        return self._driver.read_outputs() if self._driver.spec.outputs else ()
