"""The event log."""

from collections import deque

from ctc.clock.agenda import Agenda
from ctc.snapshot import Event, EventKind

# A run that nobody reads must not grow for ever.
KEPT, RECENT = 10_000, 8


class Log:
    def __init__(self, agenda: Agenda) -> None:
        self._agenda = agenda
        self._events: deque[Event] = deque(maxlen=KEPT)
        self.recent: deque[Event] = deque(maxlen=RECENT)

    def __call__(self, kind: EventKind, text: str) -> None:
        self.recent.append(Event(self._agenda.now, kind, text))
        self._events.append(self.recent[-1])

    def drain(self) -> list[Event]:
        """The events since the last call. One other thread may call this."""
        return [self._events.popleft() for _ in range(len(self._events))]
