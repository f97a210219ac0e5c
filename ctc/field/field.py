"""The interlocking on the railroad's clock, with its points open to any listener."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from ctc.clock.scheduler import Timer
from ctc.field.startup import StartConditions
from ctc.model.territory import Territory
from ctc.records.log import Log
from interlocking.description.plan import POSITIONS
from interlocking.logic.tables import Device, Step
from interlocking.logic.terms import Input
from interlocking.running import Interlocking

Reading = bool | None


class Field:
    """Inputs come from boards (`sense`) or from the simulation (`drive`).

    `wired` holds the first reading of every input that is on a board. The simulation can make such
    an input more restrictive and never less, so `vacate` cannot clear a real train.
    """

    def __init__(
        self,
        territory: Territory,
        log: Log,
        wired: Mapping[str, Reading],
        conditions: StartConditions | None = None,
    ) -> None:
        plant, scheduler = territory.plant, log.scheduler
        self.territory, self.plant, self.log, self.scheduler = territory, plant, log, scheduler
        # What was simulated in the last run, and is wired in this one, is forgotten.
        kept = conditions.contacts if conditions else {}
        self.driven = {point: made for point, made in kept.items() if point not in wired}
        initial_state = conditions.initial_state(plant) if conditions else None
        self.interlocking = Interlocking(plant, {**self.driven, **wired}, initial_state)
        self.engine = self.interlocking.engine
        self.wired = dict(wired)
        self._forced: dict[str, Reading] = {}
        self._cuts: dict[str, set[str]] = {}
        self._cut: set[str] = set()
        self._listeners: dict[str, list[Callable[[bool], None]]] = defaultdict(list)
        self.step_listeners: list[Callable[[Device, Step], None]] = []
        self.on_told: Callable[[], None] = lambda: None  # once the listeners have all heard
        self._timer = Timer(scheduler, self._expire)
        self._telling = False
        self.engine.changed.clear()
        self.engine.fired.clear()
        self._timer.set(self.engine.next_deadline())

    def on(self, point: str, listener: Callable[[bool], None]) -> None:
        """Hear of each change of an output, and of each new reading of an input, and each code."""
        self._listeners[point].append(listener)

    def read(self, point: str) -> bool:
        """An output, or an input, which is false while unknown."""
        if contact := self.plant.logic.contacts.get(point):
            return self.engine.value(contact.known) and self.engine.value(contact.value)
        return self.interlocking.output(point)

    def sense(self, readings: Mapping[str, Reading]) -> None:
        self.wired.update(readings)
        self._apply(readings)

    def drive(self, values: Mapping[str, bool]) -> None:
        self.driven.update(values)
        self._apply(values)

    def force(self, point: str, reading: Reading) -> None:
        """Hold a simulated input, whatever the simulation does. A wired one takes no notice."""
        self._forced[point] = reading
        self._apply([point])

    def unforce(self, point: str) -> None:
        self._forced.pop(point, None)
        self._apply([point])

    def cut(self, cause: str, points: Iterable[str]) -> None:
        """Hold these contacts open, in place of those last cut for the same cause."""
        self._cuts[cause] = set(points)
        before, self._cut = self._cut, set().union(*self._cuts.values())
        self._apply(sorted(before ^ self._cut))

    def postpone(self, device: Device, seconds: float) -> None:
        """If its timer is running, let it run for at least so much longer."""
        self.engine.postpone(device, self.scheduler.now + seconds)
        self._timer.set(self.engine.next_deadline())

    def control(self, controls: Mapping[Input, bool]) -> None:
        self.engine.apply(controls, self.scheduler.now)
        self.engine.changed.update({source.name: True for source in controls if source.pulse})
        self._tell()

    def _reading(self, point: str) -> Reading:
        if point in self._cut:
            return False
        rest = self.plant.logic.contacts[point].value.rest
        if point in self.wired:
            # The simulation leaves a contact that rests open, such as a button, open all the time.
            restricts = rest or point.endswith(POSITIONS)
            return self.wired[point] and (self.driven.get(point, True) or not restricts)
        return self._forced.get(point, self.driven.get(point, rest))

    def _apply(self, points: Iterable[str]) -> None:
        readings = {point: self._reading(point) for point in points}
        self.interlocking.sense(readings, self.scheduler.now)
        self.engine.changed.update({point: bool(value) for point, value in readings.items()})
        self._tell()

    def _expire(self) -> None:
        self.engine.expire(self.scheduler.now)
        self._tell()

    def _tell(self) -> None:
        """A listener may drive more inputs; what comes of that is told in its turn."""
        if self._telling:
            return
        self._telling = True
        engine = self.engine
        try:
            while engine.changed or engine.fired:
                changed, fired = engine.changed, engine.fired
                engine.changed, engine.fired = {}, []
                for point, value in changed.items():
                    for listener in self._listeners.get(point, ()):
                        listener(value)
                for device, step in fired:
                    for step_listener in self.step_listeners:
                        step_listener(device, step)
                self.on_told()
        finally:
            self._telling = False
        self._timer.set(engine.next_deadline())
