"""The trains on the territory. Each is woken when it reaches something, or sees a change."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import partial
from math import inf

from ctc.agenda import Agenda, Alarm
from ctc.field.trackside import Trackside
from ctc.field.views import Views
from ctc.log import Log
from ctc.snapshot import TrainView
from ctc.territory import Territory
from ctc.trains.engineer import Engineer, Outlook
from ctc.trains.judge import Judge
from ctc.trains.motion import NEAR, highest_speed, next_phase, seconds_for
from ctc.trains.train import Train
from ctc.trains.way import FPS_AN_MPH, Leg, Way, feet
from interlocking.track import Piece

# How often an engineer on sight looks again at a train that is moving, in seconds.
GLANCE = 2.0


class Roster:
    """`accidents` lists collisions and derailments, `overruns` Stop signals passed."""

    def __init__(
        self, territory: Territory, trackside: Trackside, views: Views, agenda: Agenda, log: Log
    ) -> None:
        self._territory, self._trackside = territory, trackside
        self._agenda, self._log = agenda, log
        self.way, self.judge = Way(territory, trackside), Judge(territory.graph, agenda)
        self.engineer = Engineer(self.way, self.judge, territory.plant.rulebook, views.signals)
        self.trains: dict[str, Train] = {}
        self.accidents: list[str] = []
        self.overruns: list[str] = []
        self.delivered = 0
        self.watchers: dict[Hashable, dict[Train, None]] = defaultdict(dict)
        self._watched: dict[Train, list[Hashable]] = {}
        self._alarms: dict[Train, Alarm] = {}
        trackside.on_move = self._switch_moved
        for name, mast in territory.plant.masts.items():
            for rule in mast.aspects:
                trackside.field.on(f"aspect.{name}.{rule}", partial(self._aspect_changed, name))

    def place(self, train: Train, legs: Iterable[Leg], rolling: bool) -> None:
        """Put a train on the track, at rest or as fast as it may go."""
        self.trains[train.name] = train
        self._alarms[train] = Alarm(self._agenda, partial(self._drive, train))
        train.since = self._agenda.now
        for leg in legs:
            if rolling and (signal := self._territory.graph.signal_before(leg.move)):
                self._pass(train, signal)
            self._occupy(train, leg)
        if rolling:
            outlook = self.engineer.look(train)
            train.speed = highest_speed(train.build, train.at, outlook.ceiling, outlook.targets)
        self._drive(train)

    def remove(self, train: Train) -> None:
        del self.trains[train.name]
        self._alarms.pop(train).set(inf)
        self._watch(train, [])
        while train.legs:
            self._vacate(train)
        self._wake(train)
        self.watchers.pop(train, None)

    def turn(self, train: Train) -> None:
        train.turn()
        train.restriction = self._territory.plant.rulebook.mph.restricted * FPS_AN_MPH
        self._drive(train)

    def view(self, train: Train) -> TrainView:
        circuits = dict.fromkeys(leg.move.piece.circuit for leg in reversed(train.legs))
        speed = max(train.speed + train.rate * (self._agenda.now - train.since), 0)
        toward, calling = train.legs[-1].move.end, train.calling is not None
        mph = round(speed / FPS_AN_MPH, 1)
        return TrainView(
            train.name, tuple(circuits), toward, mph, train.signal, calling, train.wrecked
        )

    def _aspect_changed(self, signal: str, _: bool) -> None:
        self._wake(signal)

    def _switch_moved(self, switch: Piece) -> None:
        for train in list(self.judge.on.get(switch, ())):
            self._wreck(f"Switch {switch.name} moved under {train.name}, which is derailed", train)
        self._wake(switch)

    def _wake(self, subject: Hashable) -> None:
        for train in self.watchers.get(subject, ()):
            self._alarms[train].no_later_than(self._agenda.now)

    def _watch(self, train: Train, subjects: list[Hashable]) -> None:
        for subject in self._watched.pop(train, ()):
            self.watchers[subject].pop(train, None)
        for subject in subjects:
            self.watchers[subject][train] = None
        if subjects:
            self._watched[train] = subjects

    def _drive(self, train: Train) -> None:
        now, was_moving = self._agenda.now, train.moving
        train.catch_up(now)
        while not train.wrecked and train.at >= train.legs[-1].end - NEAR and self._go_on(train):
            pass
        while train.legs and train.tail >= train.legs[0].end - NEAR:
            if len(train.legs) == 1:
                self._log("train", f"{train.name} leaves at {train.legs[0].move.end}")
                self.delivered += 1
                self.remove(train)
                return
            self._vacate(train)
        seconds = self._mind_the_gap(train)
        if train.wrecked:
            return
        train.overrun &= train.speed > 0
        outlook = self.engineer.look(train)
        phase = next_phase(train.build, train.at, train.speed, outlook.ceiling, outlook.targets)
        train.rate = phase.rate
        run = seconds_for(min(phase.feet, outlook.mark - train.at), train.speed, train.rate)
        seconds = min(seconds if train.moving else inf, run, GLANCE if outlook.closing else inf)
        self._alarms[train].set(now + seconds)
        self._watch(train, [train.legs[-1].move.piece, *outlook.watched])
        self._call(train, outlook)
        if train.moving != was_moving:
            self._wake(train)

    def _go_on(self, train: Train) -> bool:
        """Take the head end into the next piece. False if there is none."""
        graph, last = self._territory.graph, train.legs[-1]
        move = self.way.after(last.move)
        if move is None:
            if last.move.end in graph.bumpers:
                self._wreck(f"{train.name} ran off the end at {last.move.end}: derailed", train)
            return False
        if signal := graph.signal_before(move):
            self._pass(train, signal)
        passable = self.way.passable(move)
        self._occupy(train, Leg(move, last.end, last.end + feet(move.piece)))
        if not passable:
            how = "split" if move.facing else "ran through"
            self._wreck(f"{train.name} {how} switch {move.piece.name}, and is derailed", train)
        return True

    def _pass(self, train: Train, signal: str) -> None:
        engineer, territory = self.engineer, self._territory
        aspect = engineer.aspect(signal)
        train.restriction = engineer.speed(aspect)
        train.on_sight = aspect.stop or aspect.speed == "restricted"
        if not engineer.may_pass(train, signal):
            train.overrun = True
            train.restriction = territory.plant.rulebook.mph.restricted * FPS_AN_MPH
            self.overruns.append(f"{train.name} passed signal {signal} at Stop")
            self._log("alarm", self.overruns[-1])
        elif territory.plant.plan.signals[signal].lever:
            self._log("train", f"{train.name} passes {self._named(signal)}")
        train.stopped_for = None

    def _mind_the_gap(self, train: Train) -> float:
        """Report a collision, or else how long it is until there could be one."""
        sighting = self.judge.ahead(train)
        if sighting is None or train.wrecked:
            return inf
        gap, other = sighting.near - train.at, sighting.train
        if gap <= NEAR:
            circuit = train.legs[-1].move.piece.circuit
            self._wreck(f"{train.name} collided with {other.name} in {circuit}", train, other)
        return min(max(gap / (train.speed + other.speed + 10), 0.05), 5)

    def _wreck(self, what: str, *trains: Train) -> None:
        self.accidents.append(what)
        self._log("alarm", what)
        for train in trains:
            train.catch_up(self._agenda.now)
            train.wrecked, train.speed, train.rate, train.calling = True, 0, 0, None
            self._alarms[train].set(inf)
            self._watch(train, [])

    def _call(self, train: Train, outlook: Outlook) -> None:
        train.signal = signal = outlook.signal
        plant = self._territory.plant
        aspect = self.engineer.aspect(signal) if signal else None
        held = aspect is plant.rulebook.aspects[plant.rulebook.stop]
        if not (signal and held and plant.plan.signals[signal].lever):
            train.calling = None
        elif train.calling != signal:
            train.calling = signal
            self._log("calling", f"{train.name} is calling at {self._named(signal)}")

    def _named(self, signal: str) -> str:
        station = self._territory.station_of.get(self._territory.graph.admits[signal].circuit)
        return f"signal {signal}" + (f", {station}" if station else "")

    def _occupy(self, train: Train, leg: Leg) -> None:
        piece = leg.move.piece
        train.legs.append(leg)
        if train not in self.judge.on[piece]:
            self.judge.on[piece].append(train)
        self._trackside.shunt(piece.circuit, (train, piece), True)
        self._wake(piece)

    def _vacate(self, train: Train) -> None:
        piece = train.legs.popleft().move.piece
        if not train.covers(piece):
            self.judge.on[piece].remove(train)
            self._trackside.shunt(piece.circuit, (train, piece), False)
