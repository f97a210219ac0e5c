"""What was done and when, as a script that `play` repeats exactly."""

from decimal import Decimal

from ctc.clock.scheduler import Scheduler

MOST = 200_000  # lines; a wired field would go on for ever


class Journal:
    """Automatic posts and trains are left out: given the same commands, they do the same."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._lines: list[str] = []
        self._time = 0.0

    def __call__(self, line: str) -> None:
        if len(self._lines) < MOST:
            self._lines += [*self._catch_up(), line.strip()]
            self._time = self._scheduler.now

    def script(self) -> str:
        full = len(self._lines) >= MOST
        end = ["# The record was full here."] if full else self._catch_up()
        return "".join(f"{line}\n" for line in (*self._lines, *end))

    def _catch_up(self) -> list[str]:
        # The moment, with all its digits: a sum of rounded waits would drift.
        now = self._scheduler.now
        return [f"wait until {Decimal(repr(now)):f}"] if now > self._time else []
