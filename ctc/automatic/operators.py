"""Simple automatic operators and yardmen. They do only what a person at that post could."""

from collections.abc import Iterator

from ctc.clock.jobs import GLANCE
from ctc.clock.scheduler import Timer
from ctc.field.field import Field
from ctc.field.manual import ManualActions
from ctc.field.part import RailroadPart
from ctc.model.territory import Post
from ctc.office.routing import Router
from ctc.trains.roster import Roster
from ctc.trains.train import Train
from ctc.trains.whistles import routes_for
from interlocking.description.plan import DARK
from interlocking.logic.tables import Device, Step


class Operators(RailroadPart):
    """`automatic` names the posts that have been handed over.

    The automatic dispatcher says when the signals of the levers `dispatched` are cleared.
    """

    def __init__(self, field: Field, router: Router, roster: Roster, manual: ManualActions) -> None:
        super().__init__(field)
        self._router, self._roster = router, roster
        self._manual = manual
        self.automatic: set[str] = set()
        self.dispatched: frozenset[str] = frozenset()
        self._timer = Timer(self.scheduler, self._work)
        self._given: dict[str, Train | None] = {}
        self._released: dict[str, Train] = {}
        roster.calls.listeners.append(self._wake)
        field.step_listeners.append(self._stepped)

    def hand_over(self, post: str, automatic: bool) -> None:
        (self.automatic.add if automatic else self.automatic.discard)(post)
        self._wake()

    def _wake(self) -> None:
        if self.automatic:
            self._timer.no_later_than(self.scheduler.now + 1)

    def _stepped(self, device: Device, step: Step) -> None:
        if step.name == "line":
            self._wake()

    def _work(self) -> None:
        posts = (post for name, post in self.territory.posts.items() if name in self.automatic)
        if [duty for post in posts for duty in self._duties(post)]:
            self._timer.set(self.scheduler.now + GLANCE)

    def _duties(self, post: Post) -> Iterator[str]:
        """Does what can be done now, and yields whatever needs another look."""
        signals = self._plant.plan.signals
        for train in list(self._roster.trains.values()):
            control = signals[train.calling].control if train.calling else None
            lever = control[0] if control and control[0] not in self.dispatched else None
            if train.calling and lever in post.levers:
                self._answer(train, train.calling)
                yield train.name
            if train.asking in post.levers:
                self._released[train.asking] = train
                self._router.unlock(train.asking, True)
        for lock in [lock for lock in self._released if lock in post.levers]:
            yield lock
            if self._is_done_with(lock):
                del self._released[lock]
                self._router.unlock(lock, False)
        for name in post.indicators:
            if self._tend(name):
                yield name
        self._router.restore_spent(post.levers)

    def _answer(self, train: Train, signal: str) -> None:
        if not self._router.is_asked(signal):
            for route in routes_for(self.territory, train, signal):
                if self._interlocking.is_free(route):
                    self._router.line(route)
                    return

    def _is_done_with(self, lock: str) -> bool:
        train, device = self._released[lock], self._plant.switch_locks[lock]
        through = {piece.name for piece in device.pieces} <= train.crossed
        gone = self._roster.trains.get(train.name) is not train
        return (through or gone) and not train.asking and self._value(device.secure)

    def _tend(self, name: str) -> bool:
        """Light it for a train that it holds, or for a signal that needs it; put it out after."""
        trains, plant = self._roster.trains.values(), self._plant
        held = [train for train in trains if train.held_by == name]
        needed = any(
            self._interlocking.route_state(route) in ("lined", "cleared")
            for route in self._router.routes_needing[name]
        )
        if name in self._given:
            train = self._given[name]
            if not (train in self._roster.watchers.get(name, ()) if train else needed):
                del self._given[name]
                self._manual.show(name, DARK)
        elif needed or (held := [train for train in held if self._has_room(train, name)]):
            self._given[name] = None if needed else held[0]
            self._manual.show(name, plant.plan.indicators[name].by_hand[0])
        return name in self._given or any(train.held_by == name for train in trains)

    def _has_room(self, train: Train, indicator: str) -> bool:
        way, instructions = self._roster.way, self._roster.instructions
        ahead = way.onward(way.after(train.legs[-1].move))
        first = next((move for move in ahead if indicator in instructions.indicators(move)), None)
        return first is not None and self._roster.is_free(train, first)
