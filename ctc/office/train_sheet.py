"""The train sheet: when each train reached and left each station, and what held it."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ctc.api.snapshot import SheetRow
from ctc.clock.scheduler import Scheduler
from ctc.model.territory import Territory
from ctc.trains.engineer import Outlook
from ctc.trains.train import Train

KEPT = 4000  # rows: about a week of a busy division


class Delay(NamedTuple):
    train: str
    seconds: float
    worst: str


@dataclass
class _Trip:
    row: int = -1  # counted from the first row ever
    inside: str | None = None
    stands_since: float | None = None
    cause: str = ""
    delays: dict[str, float] = field(default_factory=dict)  # not yet on a row


class Sheet:
    """Times are the head end's. A stop between stations is charged to the next one."""

    def __init__(self, territory: Territory, scheduler: Scheduler) -> None:
        self._territory, self._scheduler = territory, scheduler
        self._rows: deque[SheetRow] = deque(maxlen=KEPT)
        self._written = 0
        self._frozen: tuple[SheetRow, ...] | None = ()
        self._changed: dict[int, SheetRow] | None = None
        self._trips: dict[Train, _Trip] = {}

    @property
    def rows(self) -> tuple[SheetRow, ...]:
        if self._frozen is None:
            self._frozen = tuple(self._rows)
        return self._frozen

    def take_changes(self) -> dict[int, SheetRow]:
        """The rows added or altered since the last call, by their numbers."""
        changed, self._changed = self._changed, {}
        first = self._written - len(self._rows)
        return dict(enumerate(self._rows, first)) if changed is None else changed

    def restore(self, rows: Mapping[int, SheetRow]) -> None:
        self._rows.extend(rows.values())
        self._written, self._frozen, self._changed = max(rows, default=-1) + 1, None, {}

    def pick_up(self, train: Train) -> None:
        """Go on with the trip of a train that is put back on the track."""
        self._trips[train] = trip = _Trip()
        for number, row in enumerate(self._rows, self._written - len(self._rows)):
            if row.train == train.name:
                trip.row, trip.inside = number, row.station if row.departed is None else None

    def note(self, train: Train, outlook: Outlook | None) -> None:
        """Without an outlook, the train has gone."""
        now, edges = self._scheduler.now, self._territory.graph.edges
        if (trip := self._trips.get(train)) is None:
            trip = self._trips[train] = _Trip()
            if train.legs and train.legs[-1].move.start in edges and not train.at:
                self._arrive(train, trip, train.legs[-1].move.start)
        if trip.stands_since is not None and now > trip.stands_since:
            trip.delays[trip.cause] = trip.delays.get(trip.cause, 0) + now - trip.stands_since
        trip.stands_since = now if outlook and not train.moving else None
        if outlook is None:
            self._depart(trip)
            del self._trips[train]
            return
        trip.cause = trip.cause if train.moving else _cause(train, outlook)
        head = train.legs[-1]
        out = head.move.end in edges and train.at >= head.end - 1
        place = head.move.end if out else self._territory.station_of.get(head.move.piece.circuit)
        if place != trip.inside:
            self._depart(trip)
            if place:
                self._arrive(train, trip, place)

    def _arrive(self, train: Train, trip: _Trip, place: str) -> None:
        first, trip.row, trip.inside = trip.row < 0, self._written, place
        now = self._scheduler.now
        self._rows.append(SheetRow(train.name, train.kind, place, now, None, 0, "", first))
        self._written += 1
        self._touch(trip.row, self._rows[-1])

    def _touch(self, number: int, row: SheetRow) -> None:
        self._frozen = None
        if self._changed is not None:
            self._changed[number] = row

    def _depart(self, trip: _Trip) -> None:
        index = trip.row - self._written + len(self._rows)
        if trip.inside and index >= 0:
            delays, trip.delays = trip.delays, {}
            self._rows[index] = replace(
                self._rows[index],
                departed=self._scheduler.now,
                delay=sum(delays.values()),
                cause=max(delays, key=delays.__getitem__, default=""),
            )
            self._touch(trip.row, self._rows[index])
        trip.inside = None


def _cause(train: Train, outlook: Outlook) -> str:
    if train.held_for:
        return f"order No. {train.held_for}"
    if outlook.switch:
        return f"switch {outlook.switch.piece.name}"
    return (
        outlook.held_by
        or outlook.waits_for
        or (f"signal {outlook.signal}" if outlook.at_signal else "track ahead")
    )


def delays(rows: Iterable[SheetRow]) -> list[Delay]:
    """The time that each train has stood, the longest first, with its worst stop."""
    totals: Counter[str] = Counter()
    worst: dict[str, SheetRow] = {}
    for row in rows:
        totals[row.train] += round(row.delay)
        worst[row.train] = max(worst.get(row.train, row), row, key=lambda each: each.delay)
    causes = {train: f"{row.cause}, {row.station}" for train, row in worst.items()}
    return [Delay(t, seconds, causes[t] if seconds else "") for t, seconds in totals.most_common()]
