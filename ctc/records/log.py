"""The event log."""

from collections import deque

from ctc.api.snapshot import Event, EventKind
from ctc.clock.scheduler import Scheduler

# A run that nobody reads must not grow for ever.
KEPT, RECENT = 10_000, 8


class Log:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._events: deque[Event] = deque(maxlen=KEPT)
        self.recent: deque[Event] = deque(maxlen=RECENT)

    def __call__(self, kind: EventKind, text: str) -> None:
        self.recent.append(Event(self._scheduler.now, kind, text))
        self._events.append(self.recent[-1])

    def drain(self) -> list[Event]:
        """The events since the last call. One other thread may call this."""
        return [self._events.popleft() for _ in range(len(self._events))]
