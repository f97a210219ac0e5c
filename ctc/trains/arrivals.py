"""New trains. One waits until it can come in without appearing in front of anybody."""

from collections.abc import Callable
from functools import partial
from itertools import count, takewhile
from math import inf

from ctc.clock.scheduler import Entry, Timer
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.model.territory import DAY, Schedule, TrainKind
from ctc.trains.engineer import SHORT
from ctc.trains.motion import builds
from ctc.trains.roster import Roster
from ctc.trains.train import Train
from ctc.trains.way import Leg, feet
from interlocking.layout.track import Move

RETRY = 15.0


class NoRoomError(ValueError):
    """The track behind a signal is too short for a train."""


class Arrivals(RailroadPart):
    """`waiting` maps a name to the train, and the edge or signal where it is to come in.

    A train also waits until the automatic dispatcher, if there is one, `accepts` it.
    """

    def __init__(self, field: Field, roster: Roster) -> None:
        super().__init__(field)
        self._roster = roster
        self.waiting: dict[str, tuple[Train, str]] = {}
        # Past trains too, or a misspelt one would always count as gone.
        self.names = {schedule.name for schedule in self.territory.timetable}
        self.accepts: Callable[[Train, list[Leg]], bool] = lambda train, legs: True
        self.on_wait: Callable[[], None] = lambda: None
        self._retry = Timer(self.scheduler, self.admit)
        self._due: dict[Schedule, Entry] = {}
        self._against = {
            move: (traffic, not forward)
            for traffic in self._plant.traffic.blocks
            for forward in (True, False)
            for move in traffic.block.running(forward)
        }

    def known(self, name: str) -> bool:
        return name in self.waiting or name in self._roster.trains

    def add(
        self, name: str, at: str, kind: TrainKind, length: float | None, to: str | None
    ) -> None:
        train = Train(name, kind, length or builds(self._plant.plan)[kind].feet, to=to)
        graph = self._graph
        if at in graph.admits and graph.plan.signals[at].at in graph.edges:
            at = graph.plan.signals[at].at
        elif at in graph.admits:
            self._standing(train, at)
        self.waiting[name] = train, at
        self.names.add(name)
        self.admit()
        if name in self.waiting:
            self.log("train", f"{name} waits for the track to be free at {at}")
            self.on_wait()

    @property
    def follows_timetable(self) -> bool:
        return bool(self._due)

    def follow_timetable(self, on: bool, after_now: bool = False) -> None:
        while self._due:
            self._due.popitem()[1].cancel()
        if on:
            for schedule in self.territory.timetable:
                wait = (schedule.due - self.territory.start - self.scheduler.now) % DAY
                wait = wait or DAY * after_now
                self._due[schedule] = self.scheduler.after(wait, partial(self._call, schedule))

    def _call(self, schedule: Schedule) -> None:
        self._due[schedule] = self.scheduler.after(DAY, partial(self._call, schedule))
        if schedule.name in self.waiting:
            self.log("train", f"{schedule.name} is annulled: yesterday's has still not come in")
            return
        names = (f"{schedule.name} ({n})" if n > 1 else schedule.name for n in count(1))
        name = next(name for name in names if not self.known(name))
        try:
            self.add(name, schedule.at, schedule.kind, schedule.feet, schedule.to)
        except NoRoomError as error:
            self.log("refused", str(error))

    def admit(self) -> None:
        for train, at in list(self.waiting.values()):
            rolling = at not in self._graph.admits
            legs = self._entering(at) if rolling else self._room(train, at)
            if legs and not self._is_barred(train, legs) and self.accepts(train, legs):
                del self.waiting[train.name]
                self.log("train", f"{train.name} {'enters' if rolling else 'stands'} at {at}")
                self._roster.place(train, legs, rolling)
                if not rolling:
                    self._roster.report((leg.move.piece.circuit for leg in legs), True)
        self._retry.set(self.scheduler.now + RETRY if self.waiting else inf)

    def _is_barred(self, train: Train, legs: list[Leg]) -> bool:
        over = self._roster.instructions.over
        orders = (order for leg in legs for order in over.get(leg.move.piece.circuit, ()))
        return any(order.kind == "limits" and order.subject != train.name for order in orders)

    def _entering(self, edge: str) -> list[Leg]:
        """The first leg, if the track is free to the first signal, or one at the edge is off."""
        graph, way = self._graph, self._roster.way
        first, *rest = way.onward(way.taken(graph.joints[edge][0].moves_from(edge)))
        if signal := graph.signal_before(first):
            free = not self._roster.engineer.aspect(signal).stop
        else:
            moves = (first, *takewhile(self._is_unguarded, rest))
            free = way.passable(first) and all(map(self._free, moves))
        return [Leg(first, 0, feet(first.piece))] if free else []

    def _is_unguarded(self, move: Move) -> bool:
        return not (self._roster.way.is_gated(move) or self._graph.signal_before(move))

    def _room(self, train: Train, signal: str) -> list[Leg]:
        try:
            legs = self._standing(train, signal)
        except NoRoomError:
            return []  # a switch behind the signal has moved since, and may move back
        free = all(self._free(leg.move) and self._roster.way.passable(leg.move) for leg in legs)
        return legs if free else []

    def _standing(self, train: Train, signal: str) -> list[Leg]:
        """The track under a train that stands at a signal. Its tail may hang over an edge."""
        graph, way = self._graph, self._roster.way
        legs: list[Leg] = []
        back = way.after(graph.past(signal)[0].reversed)
        end = min(SHORT, feet(back.piece) / 4) if back else 0
        for move in way.onward(back):
            legs.insert(0, Leg(move.reversed, end - feet(move.piece), end))
            end = legs[0].start
            if end <= -train.feet or move.end in graph.edges:
                return legs
        scale = graph.plan.scale
        long, room = (round(n / scale, 1) if scale else round(n) for n in (train.feet, -end))
        raise NoRoomError(
            f"{train.name} is {long} ft long, and there are {room} ft behind signal "
            f"{signal}; give a shorter length, or another place"
        )

    def _free(self, move: Move) -> bool:
        plant, value = self._plant, self._value
        circuit = move.piece.circuit
        traffic, other_way = self._against.get(move, (None, False))
        return (
            value(plant.circuits[circuit].clear)
            and not any(value(section.claimed) for section in plant.sections.in_circuit[circuit])
            and not self._roster.watchers.get(move.piece)
            and not self._roster.positions.on.get(move.piece)
            and (traffic is None or value(traffic.available[not other_way]))
        )
