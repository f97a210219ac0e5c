"""A Runner whose railroad is also on a broker."""

import os
from typing import Self

from ctc.api.events import EventKind
from ctc.desks.publisher import LocalEvent, Publisher
from ctc.model.territory import Territory
from ctc.model.wiring import RailroadWiring
from ctc.runtime.runner import Runner
from hal.ports.broker import Broker


class SharedRunner(Runner):
    """It starts whether or not the broker is up."""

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
        self._early_notes: list[tuple[EventKind, str]] | None = []
        self._publisher = Publisher(self, broker, self._note)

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

    def _note(self, kind: EventKind, text: str) -> None:
        if self._early_notes is not None:
            self._early_notes.append((kind, text))
            return
        self._feed.publish(LocalEvent(self.now(), kind, text))
        self.submit("")  # wakes the watchers
