"""The railroad's log."""

import logging
from collections import deque

from ctc.api.events import Event, EventFeed, EventKind
from ctc.clock.scheduler import Scheduler

RECENT = 8

logger = logging.getLogger(__name__)


class Log:
    """Call it to write a line, which goes to the subscribers of `feed`."""

    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler = scheduler
        self.feed = EventFeed()
        self.recent: deque[Event] = deque(maxlen=RECENT)

    def __call__(self, kind: EventKind, text: str) -> None:
        logger.info("at %.1f s, %s: %s", self.scheduler.now, kind, text)
        self.recent.append(Event(self.scheduler.now, kind, text))
        self.feed.publish(self.recent[-1])
