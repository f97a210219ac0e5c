"""Getting past an automatic signal at Stop: by its button, by sight, or behind a flagman."""

from collections.abc import Callable

from ctc.clock.jobs import Job, until
from ctc.field.field import Field
from ctc.field.manual import ManualActions
from ctc.field.part import RailroadPart
from ctc.trains.roster import Roster
from ctc.trains.train import Train
from ctc.trains.way import FPS_AN_MPH
from interlocking.layout.track import Move

# How long a crew waits at an automatic signal before it pushes the button.
PATIENCE = 60.0
# BN over SP, item 23: a train keeps half a mile behind its flagman. His pace is our guess.
LEAD_FEET, WALK = 2640.0, 3 * FPS_AN_MPH

Held = Callable[[], bool]


class Flagging(RailroadPart):
    def __init__(self, field: Field, roster: Roster, manual: ManualActions) -> None:
        super().__init__(field)
        self._roster, self._manual = roster, manual
        # The track that each flagman has to walk.
        self._walks: dict[Train, list[Move]] = {}

    def job(self, train: Train, signal: str, still: Held) -> Job | None:
        part = self._plant.plan.signals[signal]
        if part.button:
            return self._press(train, signal, still)
        if part.stop_and_proceed is not None:
            return self._flag(train, signal, part.stop_and_proceed, still)
        return None

    def follow(self, train: Train) -> None:
        """Keep a train behind its flagman, until a signal or the end of the block frees it."""
        if not (walk := self._walks.get(train)):
            return
        roster, graph = self._roster, self._graph
        if roster.trains.get(train.name) is not train:
            del self._walks[train]
            return
        before = train.restriction, train.excused
        if train.legs[-1].move in walk and train.on_sight:
            train.restriction = WALK
            if train.signal and graph.past(train.signal)[0] in walk:
                train.excused = train.signal
        elif train.excused != graph.signal_before(walk[0]):
            del self._walks[train]
            self.log("train", f"{train.name} takes up its flagman")
            if train.restriction == WALK:
                train.restriction = self._plant.rulebook.mph.restricted * FPS_AN_MPH
        if before != (train.restriction, train.excused):
            roster.rouse(train)

    def _flag(self, train: Train, signal: str, wait: float, still: Held) -> Job:
        flagman = self._plant.plan.signals[signal].flagman
        if flagman and self._can_couple(train, signal):
            wait, flagman = 0, False
        yield from until(lambda: not still(), wait)
        yield from until(lambda: not still() or not self._opposed(train, signal))
        if still() and flagman:
            self.log("train", f"{train.name} sends a flagman ahead from signal {signal}")
            yield from until(lambda: not still(), LEAD_FEET / WALK)
        if still() and not self._opposed(train, signal):
            train.excused = signal
            how = "follows its flagman" if flagman else "goes on by sight"
            self.log("train", f"{train.name} has stopped at signal {signal}, and {how}")
            if flagman:
                self._walks[train] = self._ahead(train, signal)

    def _can_couple(self, train: Train, signal: str) -> bool:
        """It is an engine, and can see that a standing train is what holds the signal."""
        moves = self._roster.way.as_far_as_a_signal(self._graph.past(signal)[0])
        there = [other for move in moves for other in self._roster.positions.on.get(move.piece, ())]
        return train.kind == "engine" and bool(there) and not any(t.moving for t in there)

    def _ahead(self, train: Train, signal: str) -> list[Move]:
        """To the next signal and on to the end of the block, or to a switch that it is to take."""
        plant, way = self._plant, self._roster.way
        first = plant.graph.past(signal)[0]
        within = set(way.as_far_as_a_signal(first))
        for route in plant.routes_from[signal]:
            for traffic, forward in plant.traffic.for_route[route]:
                within.update(traffic.block.running(forward))
        moves: list[Move] = []
        for move in way.onward(first):
            if move not in within:
                break
            moves.append(move)
            if self._roster.instructions.to_take(train, move):
                break
        return moves

    def _opposed(self, train: Train, signal: str) -> bool:
        """Another train faces this one in the track ahead, or is on its way into it."""
        roster, moves = self._roster, self._ahead(train, signal)
        against = {move.reversed for move in moves}
        for piece in (move.piece for move in moves):
            there = roster.positions.on.get(piece, ())
            if any(leg.move in against for other in there for leg in other.legs):
                return True
            coming = (t for t in roster.watchers.get(piece, ()) if t.moving)
            if any(against.intersection(roster.way.onward(t.legs[-1].move)) for t in coming):
                return True
        return False

    def _press(self, train: Train, signal: str, still: Held) -> Job:
        """SP rule 681: not while a train is moving on the other track."""
        plant, value, trains = self._plant, self._value, self._roster.trains
        button, wait = plant.buttons[signal], plant.plan.signals[signal].stop_and_proceed
        rivals = {other.entrance for r in plant.routes_from[signal] for other in plant.conflicts[r]}

        def free() -> bool:
            pushed = {s for s in plant.rival_buttons(signal) if value(plant.buttons[s].pushed)}
            others = (t for t in trains.values() if t.signal in rivals)
            return still() and not any(t.moving or t.signal in pushed for t in others)

        yield from until(lambda: not still(), PATIENCE)
        if free() and not value(button.pushed):
            self.log("train", f"The crew of {train.name} pushes the button of signal {signal}")
            self._manual.press(signal, button.hold)
            yield button.hold + 1
        if wait is not None:
            yield from until(lambda: not still() or not value(button.pushed), wait)
            lined = any(value(plant.route_locks[r].holding) for r in plant.routes_from[signal])
            if lined and value(button.expired) and free() and not self._opposed(train, signal):
                train.excused = signal
                self.log("train", f"{train.name} has run the release of {signal}; it goes by sight")
