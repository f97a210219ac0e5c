"""Where each train is and how far its signals take it, read afresh from the trains and levers."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf

from ctc.automatic.courses import GONE, Courses, Hop, Stand, covering, turned
from ctc.automatic.runs import Runs
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.office.routing import Router
from ctc.trains.arrivals import Arrivals
from ctc.trains.roster import Roster
from ctc.trains.train import Train
from ctc.trains.way import Leg
from ctc.trains.whistles import exits_for
from interlocking.layout.routes import Route
from interlocking.layout.track import Move


@dataclass(eq=False)
class Progress:
    """`path` runs from the tail to `signal`, the first that holds the train, over `routes`.

    The train is on the circuits `held` and has a `claim` on those ahead. It will pass `between`
    signals, and come to `stand` in `seconds`. It is `second` if something else must happen before
    that signal is cleared for it: another train is to pass, or it is to reverse.
    """

    train: Train
    path: list[Move]
    held: int
    claim: int = 0
    signal: str | None = None
    routes: list[Route] = field(default_factory=list)
    between: int = 0
    seconds: float = 0.0
    second: bool = False
    endless: bool = False
    stand: Stand = GONE

    @property
    def rank(self) -> int:
        """Trains that go round for ever take turns, or the others might never move."""
        return int(self.train.kind == "passenger" and not self.endless)

    @property
    def under_way(self) -> bool:
        return self.train.moving or bool(self.routes)

    @cached_property
    def now(self) -> Stand:
        return self.stand.approached(self.held, self.claim)

    def after(self, hop: Hop) -> Stand:
        return hop.to.approached(self.held, self.claim | hop.run.circuits)

    def opposes(self, moves: tuple[Move, ...] | list[Move]) -> bool:
        return any((piece, end, start) in moves for piece, start, end in self.path)


class Survey(RailroadPart):
    def __init__(self, field: Field, roster: Roster, arrivals: Arrivals, router: Router) -> None:
        super().__init__(field)
        self._roster, self._arrivals = roster, arrivals
        self._router = router
        self._way = roster.way
        self.runs = Runs(self.territory, roster.way)
        self._courses = Courses(self.runs)

    def survey(self, yards: bool = False) -> list[Progress]:
        """With the first train that waits outside at each signal on an edge."""
        graph = self._graph
        trains = self._roster.trains.values()
        places = [self.of(train, list(train.legs), yards) for train in trains]
        outside: dict[str, Train] = {}
        for train, at in self._arrivals.waiting.values():
            if at in graph.edges:
                signal = graph.signal_at.get((at, graph.joints[at][0]))
                if signal and signal in self.runs.starting:
                    outside.setdefault(signal, train)
        for signal, train in outside.items():
            places.append(place := Progress(train, [], 0))
            self._follow(place, graph.past(signal)[0])
            self._settle(place, yards)
        return places

    def of(self, train: Train, legs: list[Leg], yards: bool = False) -> Progress:
        path = [leg.move for leg in legs]
        place = Progress(train, path, self.runs.circuits(path))
        if train.wrecked:
            place.stand = Stand(place.held, done=True)
            return place
        head = legs[-1]
        at = train.at + train.speed * (self.scheduler.now - train.since)
        part = max(head.end - at, 0) / (head.end - head.start)
        place.seconds = part * self.runs.seconds(head.move, train.kind)
        self._follow(place, self._way.after(head.move))
        self._settle(place, yards)
        return place

    def _follow(self, place: Progress, move: Move | None) -> None:
        runs, train = self.runs, place.train
        on, ahead = self._roster.positions.on, list[Move]()
        if place.path and train.legs:
            mine = train.legs[-1].end - train.at
            leaders = self._heads(train, place.path[-1])
            place.second = any(other.legs[-1].end - other.at < mine for other in leaders)
        while move and move not in ahead:
            over: Move | Route = move
            signal = self._graph.signal_before(move)
            if signal and signal in runs.starting:
                route = None if place.second else self._router.lined_from(signal)
                if route:
                    place.routes.append(route)
                    over = route
                elif place.second or signal not in self._roster.instructions.authorised:
                    place.signal = signal
                    break
            place.between += signal is not None
            moves, seconds, circuits = runs.reach(over, train.kind)
            place.seconds += seconds
            place.claim |= circuits
            for each in moves:
                if on.get(each.piece) and self._heads(train, each):
                    place.second = True
            ahead += moves
            move = self._way.after(moves[-1])
        place.path += ahead

    def _heads(self, train: Train, move: Move) -> list[Train]:
        there = self._roster.positions.on.get(move.piece, ())
        return [other for other in there if other is not train and other.legs[-1].move == move]

    def _settle(self, place: Progress, yards: bool) -> None:
        train, path, signal = place.train, place.path, place.signal
        exits = exits_for(self.territory, train, signal)
        turns = tuple(train.turns)
        if turns and ((past := turned(self.runs, path, turns[0])) or train.turn_at < inf):
            path = [move.reversed for move in covering(path[past:], train.feet)[::-1]]
            signal, turns, place.second = turns[0], turns[1:], True
        course = None
        if signal and not self._courses.has_arrived((signal, turns), exits):
            course = self._courses.find((signal, turns), frozenset(exits), yards)
        if signal and course:
            place.stand = course.stand((signal, turns), path, train.feet)
            place.endless = course.endless
        elif signal or path[-1].end in self._graph.bumpers:
            under = covering(reversed(path), train.feet)
            place.stand = Stand(self.runs.circuits(under), done=True)
