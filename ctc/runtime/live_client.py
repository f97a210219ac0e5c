"""A client whose railroad runs by itself, in this process or elsewhere. A screen works one."""

import threading
from abc import abstractmethod
from collections.abc import Callable

from ctc.api.client import Client
from ctc.api.events import Event, EventFeed, Listener, Subscription, call_safely
from ctc.api.snapshot import BoardView
from ctc.clock.pace import Pace
from ctc.commands.posts import ALL
from ctc.model.territory import Territory


class LiveClient(Client):
    """It may work the levers of `post`. While it is out of touch, `trouble` says why."""

    territory: Territory
    post = ALL
    trouble: str | None = None

    def __init__(self) -> None:
        self.stopped = threading.Event()
        self._feed = EventFeed(threaded=True)
        self._watchers: list[Callable[[], None]] = []

    @property
    @abstractmethod
    def pace(self) -> Pace:
        """How fast the railroad's clock runs."""

    @abstractmethod
    def now(self) -> float:
        """The railroad's time, which runs on between snapshots."""

    @abstractmethod
    def boards(self) -> tuple[BoardView, ...]:
        """Return each board's `name`, its `fault` or None, and its `points`."""

    def subscribe(self, listener: Listener | None = None, *, earlier: bool = False) -> Subscription:
        """As `Client.subscribe`. Each `listener` has a thread of its own, so it may be slow."""
        return self._feed.subscribe(listener, earlier)

    def drain(self) -> list[Event]:
        """Return the events since the last call, whatever any subscriber has read."""
        return self._feed.first.drain()

    def watch(self, watcher: Callable[[], None]) -> None:
        """Call `watcher`, in the railroad's thread, when there may be news. It must not block."""
        self._watchers.append(watcher)

    def _wake(self) -> None:
        for watcher in self._watchers:
            call_safely(watcher)
