"""The trains on the territory. Each is woken when it reaches something, or sees a change."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from math import inf

from ctc.api.snapshot import TrainView
from ctc.clock.scheduler import Timer
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.field.trackside import Trackside
from ctc.field.views import Views
from ctc.trains.calls import Calls
from ctc.trains.engineer import Engineer, Outlook
from ctc.trains.instructions import Instructions
from ctc.trains.motion import NEAR, highest_speed, next_phase, seconds_for
from ctc.trains.positions import TrainPositions
from ctc.trains.shunting import Shunting
from ctc.trains.train import Train
from ctc.trains.way import FPS_AN_MPH, Leg, Way, feet
from interlocking.layout.track import Move, Piece

# How often an engineer on sight looks again at a train that is moving, in seconds.
GLANCE = 2.0


class Roster(RailroadPart):
    """`accidents` lists collisions and derailments, `overruns` Stop signals passed."""

    def __init__(self, field: Field, trackside: Trackside, views: Views) -> None:
        super().__init__(field)
        self._trackside, self._shunting = trackside, Shunting(trackside)
        self.way = Way(self.territory, trackside)
        self.positions = TrainPositions(self._graph, self.scheduler)
        self.instructions = Instructions(field)
        book = self._plant.rulebook
        self.engineer = Engineer(self.way, self.positions, book, views.signals, self.instructions)
        self.listeners: list[Callable[[Train, Outlook | None], None]] = []
        self.calls = Calls(field, views, self.instructions)
        self._restricted = book.mph.restricted * FPS_AN_MPH
        self.trains: dict[str, Train] = {}
        self.accidents: list[str] = []
        self.overruns: list[str] = []
        self.delivered = 0
        self.watchers: dict[Hashable, dict[Train, None]] = defaultdict(dict)
        self._watched: dict[Train, list[Hashable]] = {}
        self._timers: dict[Train, Timer] = {}
        trackside.on_move = self._switch_moved
        trackside.is_covered = lambda piece: bool(self.positions.on.get(piece))
        for name, indicator in self._plant.indicators.items():
            for point in (f"stops.{name}", *(f"indicator.{name}.{a}" for a in indicator.shows)):
                field.on(point, partial(self._aspect_changed, name))
        for name, mast in self._plant.masts.items():
            field.on(f"signal.{name}.burning", partial(self._aspect_changed, name))
            for rule in mast.aspects:
                field.on(f"aspect.{name}.{rule}", partial(self._aspect_changed, name))

    def place(self, train: Train, legs: Iterable[Leg], rolling: bool) -> None:
        """Put a train on the track, at rest or as fast as it may go."""
        self.trains[train.name] = train
        self._timers[train] = Timer(self.scheduler, partial(self._drive, train))
        train.since, train.is_model = self.scheduler.now, self._plant.plan.scale is not None
        for leg in legs:
            if rolling and (signal := self._graph.signal_before(leg.move)):
                self._pass(train, signal)
            self._occupy(train, leg)
        if rolling:
            outlook = self.engineer.look(train)
            train.speed = highest_speed(train.build, train.at, outlook.ceiling, outlook.targets)
        self._drive(train)

    def remove(self, train: Train) -> None:
        del self.trains[train.name]
        self._timers.pop(train).set(inf)
        self._watch(train, [])
        circuits = self.view(train).circuits
        while train.legs:
            self._vacate(train)
        self.report(circuits, False)
        self._tell(train, None)
        self.wake(train)
        self.watchers.pop(train, None)

    def report(self, circuits: Iterable[str], present: bool) -> None:
        """Whoever puts a train on where no detector can tell, or takes it off there, says so."""
        for circuit in circuits:
            if circuit not in self._graph.spurs:
                self._trackside.report(circuit, present)

    def turn(self, train: Train) -> None:
        for move in (leg.move for leg in train.legs if leg.move.position):
            if self._trackside.lie(move.piece) != move.position:
                what = f"{train.name} backed over spring switch {move.piece.name}, and is derailed"
                self._wreck(what, train)
                return
        train.turn()
        train.restriction = self._restricted
        self._drive(train)

    def rouse(self, train: Train) -> None:
        if (timer := self._timers.get(train)) and not train.wrecked:
            timer.no_later_than(self.scheduler.now)

    def is_free(self, train: Train, first: Move) -> bool:
        """No other train is in the track from here to the next signal, or on its way there."""
        for piece in (move.piece for move in self.way.as_far_as_a_signal(first)):
            if {*self.positions.on.get(piece, ()), *self.watchers.get(piece, ())} - {train}:
                return False
        return True

    def view(self, train: Train) -> TrainView:
        circuits = dict.fromkeys(leg.move.piece.circuit for leg in reversed(train.legs))
        speed = max(train.speed + train.rate * (self.scheduler.now - train.since), 0)
        toward, calling = train.legs[-1].move.end, train.calling is not None
        mph = round(speed / FPS_AN_MPH, 1)
        return TrainView(
            train.name,
            tuple(circuits),
            toward,
            mph,
            train.signal,
            calling,
            train.wrecked,
            train.whistle,
            train.held_by or train.asking,
            train.routes,
        )

    def _tell(self, train: Train, outlook: Outlook | None) -> None:
        for listener in self.listeners:
            listener(train, outlook)

    def _aspect_changed(self, signal: str, _: bool) -> None:
        self.wake(signal)

    def _switch_moved(self, switch: Piece) -> None:
        for train in list(self.positions.on.get(switch, ())):
            what = "Switch" if switch.switch else "Span"
            self._wreck(f"{what} {switch.name} moved under {train.name}, which is derailed", train)
        self.wake(switch)
        self.wake(("points", switch))

    def wake(self, subject: Hashable) -> None:
        for train in self.watchers.get(subject, ()):
            self._timers[train].no_later_than(self.scheduler.now)

    def _watch(self, train: Train, subjects: list[Hashable]) -> None:
        for subject in self._watched.pop(train, ()):
            if subject in self.watchers:  # a train that has gone is not
                self.watchers[subject].pop(train, None)
        for subject in subjects:
            self.watchers[subject][train] = None
        if subjects:
            self._watched[train] = subjects

    def _drive(self, train: Train) -> None:
        now, was_moving = self.scheduler.now, train.moving
        train.catch_up(now)
        while not train.wrecked and train.at >= train.legs[-1].end - NEAR and self._go_on(train):
            pass
        while train.legs and train.tail >= train.legs[0].end - NEAR:
            if len(train.legs) == 1:
                self.log("train", f"{train.name} leaves at {train.legs[0].move.end}")
                self.delivered += 1
                self.remove(train)
                return
            self._vacate(train)
        to_detector = self._shunting.update(train)
        seconds = self._mind_the_gap(train)
        if train.wrecked:
            return
        train.overrun &= train.speed > 0
        outlook = self.engineer.look(train)
        phase = next_phase(train.build, train.at, train.speed, outlook.ceiling, outlook.targets)
        train.rate = phase.rate
        distance = min(phase.feet, outlook.mark - train.at, to_detector)
        run = seconds_for(distance, train.speed, train.rate)
        seconds = min(seconds if train.moving else inf, run, GLANCE if outlook.closing else inf)
        self._timers[train].set(now + seconds)
        self._watch(train, [train.legs[-1].move.piece, *outlook.watched])
        self.calls.attend(train, outlook)
        self._tell(train, outlook)
        if train.moving != was_moving:
            self.wake(train)

    def _go_on(self, train: Train) -> bool:
        """Take the head end into the next piece. False if there is none."""
        graph, last = self._graph, train.legs[-1]
        move = self.way.after(last.move)
        if move is None:
            if last.move.end in graph.bumpers:
                self._wreck(f"{train.name} ran off the end at {last.move.end}: derailed", train)
            return False
        if signal := graph.signal_before(move):
            self._pass(train, signal)
        passable = self.way.passable(move)
        self._occupy(train, leg := Leg(move, last.end, last.end + feet(move.piece)))
        self.instructions.passing(train, leg)
        if move.piece.circuit in self._trackside.gaps:
            self._wreck(f"{train.name} ran into the open draw at {move.piece.name}", train)
        elif not passable:
            how = "split" if move.facing else "ran through"
            what = "ran onto derail" if move.piece.derail else f"{how} switch"
            self._wreck(f"{train.name} {what} {move.piece.name}, and is derailed", train)
        elif move.position:
            self._trackside.switches[move.piece.name].trail(move.position)
            if move.curved and not (move.piece.lever or self._is_routed(move)):
                train.on_sight, train.restriction = True, self._restricted
        return True

    def _is_routed(self, move: Move) -> bool:
        return any(move in route.moves for route in self._plant.routes_over[move.piece])

    def _pass(self, train: Train, signal: str) -> None:
        engineer, territory = self.engineer, self.territory
        aspect = engineer.aspect(signal)
        train.restriction = engineer.speed(aspect)
        train.on_sight = engineer.on_sight(aspect)
        if not engineer.may_pass(train, signal):
            train.overrun = True
            self.overruns.append(f"{train.name} passed signal {signal} at Stop")
            self.log("alarm", self.overruns[-1])
        elif territory.plant.plan.signals[signal].lever:
            self.log("train", f"{train.name} passes {self.calls.named(signal)}")
        train.stopped_for = train.excused = None

    def _mind_the_gap(self, train: Train) -> float:
        """Report a collision, or else how long it is until there could be one."""
        sighting = self.positions.ahead(train)
        if sighting is None or train.wrecked:
            return inf
        gap, other = sighting.near - train.at, sighting.train
        if gap <= NEAR:
            circuit = train.legs[-1].move.piece.circuit
            self._wreck(f"{train.name} collided with {other.name} in {circuit}", train, other)
        return min(max(gap / (train.speed + other.speed + 10), 0.05), 5)

    def _wreck(self, what: str, *trains: Train) -> None:
        self.accidents.append(what)
        self.log("alarm", what)
        for train in trains:
            train.catch_up(self.scheduler.now)
            train.wrecked, train.speed, train.rate, train.calling = True, 0, 0, None
            self._timers[train].set(inf)
            self._watch(train, [])

    def _occupy(self, train: Train, leg: Leg) -> None:
        piece = leg.move.piece
        train.legs.append(leg)
        if train not in self.positions.on[piece]:
            self.positions.on[piece].append(train)
        self._shunting.update(train)
        self.wake(piece)

    def _vacate(self, train: Train) -> None:
        piece = train.legs.popleft().move.piece
        if not train.covers(piece):
            self.positions.on[piece].remove(train)
            self._shunting.update(train)
            if piece.switch:
                self._trackside.switches[piece.name].spring_back()
