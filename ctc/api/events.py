"""The lines of the log, and their way to any number of subscribers."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Literal

EventKind = Literal["info", "train", "calling", "refused", "alarm"]
# Events kept for a subscriber that does not read them, and for one that has yet to subscribe.
KEPT, EARLIER = 10_000, 1000
PATIENCE = 1.0  # seconds for which `close` waits for a listener

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Event:
    """One line of the log.

    Attributes:
        time: Seconds of railroad time since the run began.
        kind: `train` is a train's progress and `calling` its call. `refused` is a control that
            was dropped, `alarm` is a fault or an accident, and `info` is anything else.
        text: What happened, in words that may change between releases.
    """

    time: float
    kind: EventKind
    text: str


Listener = Callable[[Event], object]


class Subscription:
    """One subscriber's own copy of the log, from `Client.subscribe`.

    Attributes:
        missed: How many events were dropped because 10,000 were already waiting for `drain`.
    """

    def __init__(self, listener: Listener | None, threaded: bool) -> None:
        self.missed = 0
        self.closed = False
        self._listener = listener
        self._unread: deque[Event] = deque(maxlen=KEPT)
        self._queue: SimpleQueue[Event | None] = SimpleQueue()
        self._thread: threading.Thread | None = None
        if listener and threaded:
            self._thread = threading.Thread(target=self._run, name="listener", daemon=True)
            self._thread.start()

    def drain(self) -> list[Event]:
        """Return the events since the last call, oldest first. A listener gets them instead."""
        return [self._unread.popleft() for _ in range(len(self._unread))]

    def close(self) -> None:
        """Take no more events, and give a listener a second to finish with those it has."""
        self.closed = True
        self._queue.put(None)
        if self._thread and self._thread is not threading.current_thread():
            self._thread.join(PATIENCE)

    def take(self, event: Event) -> None:
        if self._thread:
            self._queue.put(event)
        elif self._listener:
            call_safely(self._listener, event)
        else:
            self.missed += len(self._unread) == KEPT
            self._unread.append(event)

    def _run(self) -> None:
        while self._listener and (event := self._queue.get()):
            call_safely(self._listener, event)


class EventFeed:
    """Any thread may call it. If it is `threaded`, no listener can hold up whoever publishes.

    `first` has been subscribed from the start.
    """

    def __init__(self, threaded: bool = False) -> None:
        self._threaded, self._lock = threaded, threading.RLock()
        self._earlier: deque[Event] = deque(maxlen=EARLIER)
        self._subscriptions: list[Subscription] = []
        self.first = self.subscribe()

    def subscribe(self, listener: Listener | None = None, earlier: bool = False) -> Subscription:
        subscription = Subscription(listener, self._threaded)
        with self._lock:
            if earlier:
                for event in list(self._earlier):
                    subscription.take(event)
            self._subscriptions = [*(s for s in self._subscriptions if not s.closed), subscription]
        return subscription

    def publish(self, event: Event) -> None:
        with self._lock:
            self._earlier.append(event)
            for subscription in self._subscriptions:
                if not subscription.closed:
                    subscription.take(event)

    def close(self) -> None:
        for subscription in self._subscriptions:
            subscription.close()


def call_safely(callback: Callable[..., object], *arguments: object) -> None:
    """A client's mistake must not stop the railroad, or keep news from other clients."""
    try:
        callback(*arguments)
    except Exception:
        logger.exception("a client's callback failed")
