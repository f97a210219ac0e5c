"""The event log."""

from collections import deque

from ctc.agenda import Agenda
from ctc.snapshot import Event, EventKind

# A run that nobody reads must not grow for ever.
KEPT = 10_000


class Log:
    def __init__(self, agenda: Agenda) -> None:
        self._agenda = agenda
        self._events: deque[Event] = deque(maxlen=KEPT)

    def __call__(self, kind: EventKind, text: str) -> None:
        self._events.append(Event(self._agenda.now, kind, text))

    def drain(self) -> list[Event]:
        """The events since the last call. One other thread may call this."""
        return [self._events.popleft() for _ in range(len(self._events))]
