"""What an engineer makes of the track ahead.

He always knows the aspect of the next signal, and keeps the train ready to stop at the first signal
that this aspect does not vouch for. He looks out for trains and open switches only when running on
sight. Under a better aspect he trusts the interlocking, so its mistakes would show as accidents.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from math import inf

from ctc.api.snapshot import Authority, SignalView
from ctc.trains.instructions import Instructions
from ctc.trains.motion import NEAR, Target
from ctc.trains.positions import TrainPositions
from ctc.trains.train import Train
from ctc.trains.way import FPS_AN_MPH, Leg, Way, feet
from interlocking.description.rulebook import Aspect, Rulebook
from interlocking.layout.track import Move

# How far short he stops: of a signal or a switch, and of another train.
SHORT, APART = 10.0, 40.0


@dataclass(slots=True)
class Outlook:
    """`mark` is the next reading of the odometer at which something changes under the train.

    `watched` holds the signals, pieces and trains that all this depends on. The train is to stop
    short of the indicator `held_by`, the limits of `order`, or `switch`, if there is one.
    """

    ceiling: float
    mark: float = inf
    targets: list[Target] = field(default_factory=list)
    signal: str | None = None
    at_signal: bool = False
    watched: list[Hashable] = field(default_factory=list)
    closing: bool = False
    held_by: str | None = None
    waits_for: str | None = None
    order: Authority | None = None
    switch: Move | None = None
    at_switch: bool = False


class Engineer:
    def __init__(
        self,
        way: Way,
        positions: TrainPositions,
        rulebook: Rulebook,
        signals: Mapping[str, SignalView],
        instructions: Instructions,
    ) -> None:
        self._instructions = instructions
        self._way, self._positions, self._book, self._signals = way, positions, rulebook, signals

    def aspect(self, signal: str) -> Aspect:
        return self._book.aspects[self._signals[signal].aspect]

    def speed(self, aspect: Aspect) -> float:
        speed = "restricted" if aspect.stop else aspect.speed
        mph = inf if speed == "normal" else getattr(self._book.mph, speed)
        return mph * FPS_AN_MPH

    def may_pass(self, train: Train, signal: str) -> bool:
        """A Stop aspect that names a speed lets a train go on once it has stopped."""
        aspect = self.aspect(signal)
        stopped = aspect.speed == "restricted" and train.stopped_for == signal
        return not aspect.stop or stopped or self._instructions.excuses(train, signal)

    def on_sight(self, aspect: Aspect) -> bool:
        return aspect.stop or aspect.speed == "restricted"

    def look(self, train: Train) -> Outlook:
        ceiling = min(train.build.top_speed, train.restriction, train.device_limit)
        outlook = Outlook(0 if train.overrun else ceiling)
        for leg in train.legs:
            self._limits(train, leg, outlook)
        leg, on_sight = train.legs[-1], train.on_sight or train.device_limit < inf
        vouched = 0
        if on_sight:
            self._obstacles(train, leg, outlook)
        path = self._way.onward(self._way.after(leg.move))
        if train.turn_at < inf:
            outlook.targets.append(Target(train.turn_at, 0))
        for move in path:
            if indicators := self._instructions.indicators(move):
                outlook.watched += indicators
                outlook.held_by = next(filter(self._instructions.holds, indicators), None)
            if train.orders and self._instructions.to_take(train, move):
                return self._short_of(train, move, outlook, leg)
            if signal := self._way.graph.signal_before(move):
                if outlook.signal is None:
                    vouched = self._read(train, signal, leg.end, move, outlook)
                    on_sight = self.on_sight(self.aspect(signal))
                else:
                    on_sight = False
                if not vouched:
                    return self._stop(outlook, leg)
                vouched -= 1
            if self._instructions.over:
                circuits = move.piece.circuit, leg.move.piece.circuit
                outlook.order = self._instructions.barred(train.name, *circuits)
            for bar in self._instructions.bars:
                outlook.waits_for = outlook.waits_for or bar(train, leg.move, move)
            if outlook.held_by or outlook.order or outlook.waits_for:
                return self._stop(outlook, leg)
            if on_sight and not self._way.passable(move):
                return self._short_of(train, move, outlook, leg)
            outlook.watched.append(move.piece)
            leg = Leg(move, leg.end, leg.end + feet(move.piece))
            self._limits(train, leg, outlook)
            if on_sight:
                self._obstacles(train, leg, outlook)
        graph = self._way.graph
        return outlook if leg.move.end in graph.edges else self._stop(outlook, leg)

    def _short_of(self, train: Train, switch: Move, outlook: Outlook, leg: Leg) -> Outlook:
        outlook.switch, outlook.at_switch = switch, leg.end - train.at < 2 * SHORT
        outlook.watched.append(("points", switch.piece))
        return self._stop(outlook, leg)

    def _stop(self, outlook: Outlook, leg: Leg) -> Outlook:
        outlook.targets.append(Target(leg.end - min(SHORT, (leg.end - leg.start) / 4), 0))
        return outlook

    def _read(self, train: Train, signal: str, at: float, past: Move, outlook: Outlook) -> int:
        """How many signals, this one first, the train may count on passing."""
        outlook.signal, outlook.at_signal = signal, at - train.at < 2 * SHORT
        outlook.watched.append(signal)
        aspect = self.aspect(signal)
        if outlook.at_signal and not train.speed:
            called_on = aspect.stop and aspect.speed == "restricted"
            waits = called_on and self._met(train, past, outlook)
            train.stopped_for = None if waits else signal
        if not self.may_pass(train, signal):
            return 0
        outlook.targets.append(Target(at, self.speed(aspect)))
        promised = [self._book.aspects[rule] for rule in aspect.promises or ()]
        return 2 if promised and not any(other.stop for other in promised) else 1

    def _met(self, train: Train, first: Move, outlook: Outlook) -> bool:
        """Another train is still moving in the track that a call-on leads to."""
        for move in self._way.onward(first):
            if move is not first and self._way.graph.signal_before(move):
                break
            there = self._positions.on.get(move.piece, ())
            if moving := [other for other in there if other.moving and other is not train]:
                outlook.watched += moving
                return True
        return False

    def _limits(self, train: Train, leg: Leg, outlook: Outlook) -> None:
        stretches = self._way.stretches(leg.move, train.kind)
        if (circuit := leg.move.piece.circuit) in self._instructions.over:
            ordered = self._instructions.mph(train, circuit) * FPS_AN_MPH
            stretches = [each._replace(limit=min(each.limit, ordered)) for each in stretches]
        head, origin = train.at + NEAR, leg.start
        for near, far, limit in stretches:
            start, end = origin + near, origin + far
            if start > head:
                outlook.targets.append(Target(start, limit))
            elif end > train.tail + NEAR:
                outlook.ceiling = min(outlook.ceiling, limit)
                outlook.mark = min(outlook.mark, end + train.feet)
            if head < end < outlook.mark:
                outlook.mark = end

    def _obstacles(self, train: Train, leg: Leg, outlook: Outlook) -> None:
        outlook.watched += [leg.move.piece, *self._positions.crossing.get(leg.move.piece, ())]
        for near, far, other, opposing in self._positions.sightings(train, leg):
            if far > train.at:
                # Restricted speed is being able to stop in half the distance seen.
                limit = (train.at + near) / 2 if opposing and other.moving else near
                outlook.targets.append(Target(limit - APART, 0))
                outlook.watched.append(other)
                outlook.closing |= other.moving
