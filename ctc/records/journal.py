"""What was done and when, as a script that `play` repeats exactly."""

from decimal import Decimal

from ctc.clock.agenda import Agenda

MOST = 200_000  # lines; a wired field would go on for ever


class Journal:
    """Stand-ins and trains are left out: given the same commands, they do the same again."""

    def __init__(self, agenda: Agenda) -> None:
        self._agenda = agenda
        self._lines: list[str] = []
        self._time = 0.0

    def __call__(self, line: str) -> None:
        if len(self._lines) < MOST:
            self._lines += [*self._catch_up(), line.strip()]
            self._time = self._agenda.now

    def script(self) -> str:
        full = len(self._lines) >= MOST
        end = ["# The record was full here."] if full else self._catch_up()
        return "".join(f"{line}\n" for line in (*self._lines, *end))

    def _catch_up(self) -> list[str]:
        # The moment, with all its digits: a sum of rounded waits would drift.
        now = self._agenda.now
        return [f"wait until {Decimal(repr(now)):f}"] if now > self._time else []
