"""A Runner whose railroad is also on a broker."""

import os
import threading
from collections import deque
from typing import Self

from ctc.api.snapshot import Event, EventKind
from ctc.desks.publisher import Publisher
from ctc.model.territory import Territory
from ctc.model.wiring import RailroadWiring
from ctc.records.log import KEPT
from ctc.runtime.runner import Runner
from hal.ports.broker import Broker


class SharedRunner(Runner):
    """It starts whether or not the broker is up. Both `drain` and the desks get every event."""

    def __init__(
        self,
        territory: Territory,
        speed: float = 1,
        wiring: RailroadWiring | None = None,
        *,
        broker: Broker,
        state: str | os.PathLike[str] | None = None,
    ) -> None:
        super().__init__(territory, speed, wiring, state=state)
        self._for_here: deque[Event] = deque(maxlen=KEPT)
        self._for_desks: deque[Event] = deque(maxlen=KEPT)
        self._early_notes: list[tuple[EventKind, str]] | None = []
        self._dealing = threading.Lock()
        self._publisher = Publisher(self, broker, lambda: self._deal(self._for_desks), self._note)

    def __enter__(self) -> Self:
        try:
            self._publisher.claim()
            super().__enter__()
        except BaseException:
            self._publisher.close()
            raise
        notes, self._early_notes = self._early_notes or [], None
        for kind, text in notes:
            self._note(kind, text)
        self._publisher.start()
        return self

    def __exit__(self, *exception: object) -> None:
        try:
            super().__exit__(*exception)
        finally:
            self._publisher.close()

    def drain(self) -> list[Event]:
        return self._deal(self._for_here)

    def _deal(self, hand: deque[Event]) -> list[Event]:
        with self._dealing:
            events = super().drain()
            self._for_here += events
            self._for_desks += events
            return [hand.popleft() for _ in range(len(hand))]

    def _note(self, kind: EventKind, text: str) -> None:
        if self._early_notes is not None:
            self._early_notes.append((kind, text))
            return
        self._deal(deque())  # what came before it
        with self._dealing:
            self._for_here.append(Event(self.now(), kind, text))
        self.submit("")  # wakes the watchers
