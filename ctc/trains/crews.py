"""What the crew of a standing train gets down to do: switches, locks, buttons and flagging."""

from collections.abc import Callable
from math import inf

from ctc.clock import jobs
from ctc.clock.jobs import Job, until
from ctc.field.field import Field
from ctc.field.manual import ManualActions
from ctc.field.part import RailroadPart
from ctc.trains.engineer import Outlook
from ctc.trains.flagging import Flagging
from ctc.trains.roster import Roster
from ctc.trains.train import Train
from interlocking.description.plan import Position
from interlocking.layout.track import Move, Piece

# SP special instructions of 1958, rule 505: a quick release is for a train this near, in feet.
AT_THE_SWITCH = 150.0


class Crews(RailroadPart):
    def __init__(self, field: Field, roster: Roster, manual: ManualActions) -> None:
        super().__init__(field)
        self._roster, self._manual = roster, manual
        self._flagging = Flagging(field, roster, manual)
        self._busy: set[Train] = set()
        self._standing: dict[Train, list[str]] = {}
        self._points = {p.joints[0]: p for on in field.plant.graph.locks.values() for p in on}
        roster.listeners.append(self._consider)

    def _consider(self, train: Train, outlook: Outlook | None) -> None:
        stands = outlook is not None and not train.moving
        if self._points:
            self._detect(train, stands)
        self._flagging.follow(train)
        # Within sight, which is once no signal stands between the train and the switch.
        move = outlook.switch if outlook and not outlook.signal else None
        if move and move.piece.name in train.orders and self._is_called_on(train, move):
            train.orders.remove(move.piece.name)
            self._roster.rouse(train)
        elif outlook and stands and train not in self._busy and (job := self._job(train, outlook)):
            self._busy.add(train)
            self.scheduler.after(0, lambda: jobs.start(self.scheduler, self._doing(train, job)))

    def _detect(self, train: Train, stands: bool) -> None:
        """The trackside's detection of a train at the points of a locked switch."""
        ends: list[tuple[Move, float]] = []
        if stands:
            head, tail = train.legs[-1], train.legs[0]
            ends = [(head.move, head.end - train.at), (tail.move.reversed, train.tail - tail.start)]
        near = (self._points.get(move.end) for move, gap in ends if gap <= AT_THE_SWITCH)
        here = [switch.name for switch in near if switch and not train.covers(switch)]
        before = self._standing.pop(train, [])
        if here:
            self._standing[train] = here
        if here != before:
            self._field.drive({f"switch.{n}.standing": n in here for n in (*before, *here)})

    def _doing(self, train: Train, job: Job) -> Job:
        yield from job
        self._busy.remove(train)
        self._roster.rouse(train)

    def _job(self, train: Train, outlook: Outlook) -> Job | None:
        if train.turn_at - train.at < 1:
            return self._turn(train)
        if (move := outlook.switch) and outlook.at_switch and not move.piece.lever:
            wanted = "reverse" if move.facing else move.position
            if wanted and (not move.facing or move.piece.derail or move.piece.name in train.orders):
                return self._throw(train, move, wanted)
        signal = train.stopped_for
        if signal and not self._roster.engineer.may_pass(train, signal):
            if move := self._against(signal):
                return self._throw(train, move, "reverse")
            return self._flagging.job(train, signal, self._held(train, signal))
        return None

    def _held(self, train: Train, signal: str | None = None) -> Callable[[], bool]:
        def still() -> bool:
            here = self._roster.trains.get(train.name) is train and not train.moving
            return here and signal in (None, train.stopped_for)

        return still

    def _turn(self, train: Train) -> Job:
        yield jobs.GLANCE
        if self._held(train)():
            self.log("train", f"{train.name} reverses beyond signal {train.turns.pop(0)}")
            train.turn_at = inf
            self._roster.turn(train)

    def _is_called_on(self, train: Train, move: Move) -> bool:
        """SP rule 211: a calling-on signal beyond the switch keeps it on the main track."""
        indicators, shown = self._plant.plan.indicators, self._interlocking.shown
        for ahead in self._roster.way.onward(move):
            if ahead != move and self._graph.signal_before(ahead):
                break
            for name in self._roster.instructions.indicators(ahead):
                if shown(name) in indicators[name].calls_on:
                    self.log("train", f"{train.name} acknowledges {name}, and holds the main")
                    return True
        return False

    def _against(self, signal: str) -> Move | None:
        """A hand switch that lies normal, and that an automatic signal's only route needs open."""
        routes = self._plant.routes_from[signal]
        if self._plant.plan.signals[signal].lever or len(routes) > 1:
            return None
        needed = (m for m in routes[0].moves if m.needs == "reverse" and not m.piece.lever)
        position = self._interlocking.position
        return next((move for move in needed if position(move.piece.name) == "normal"), None)

    def _throw(self, train: Train, move: Move, position: Position) -> Job:
        switch, still = move.piece, self._held(train)
        way = next(m for m in switch.moves_from(move.start) if m.position == position)
        yield from self._permission(train, switch, still)
        yield from until(lambda: not still() or self._roster.is_free(train, way))
        if still() and (yield from self._manual.work(switch, position, still)):
            self.log("train", f"The crew of {train.name} throws switch {switch.name} {position}")
            group = {piece.name for piece in self._graph.groups[switch.group or ""]}
            train.crossed -= group
            if position == "reverse":
                jobs.start(self.scheduler, self._restore(train, switch, group))

    def _permission(self, train: Train, switch: Piece, goes_on: Callable[[], bool]) -> Job:
        lock = self._plant.switch_locks.get(switch.lock or "")
        if lock and (permit := lock.permit) is not None and not self._value(permit):
            train.asking = lock.name
            self._roster.calls.make(f"The crew of {train.name} asks for lock {lock.name}")
            yield from until(lambda: not goes_on() or self._value(permit))
            train.asking = None

    def _restore(self, train: Train, switch: Piece, group: set[str]) -> Job:
        def passed() -> bool:
            gone = self._roster.trains.get(train.name) is not train
            on = any(leg.move.piece.name in group and leg.move.position for leg in train.legs)
            return gone or (group <= train.crossed and not on)

        def open_() -> bool:
            return self._interlocking.position(switch.name) == "reverse"

        yield from until(lambda: passed() or not open_())
        yield from self._permission(train, switch, open_)
        if open_() and (yield from self._manual.work(switch, "normal", open_)):
            self.log("train", f"The crew of {train.name} reports switch {switch.name} restored")
