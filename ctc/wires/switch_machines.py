"""Real switch machines, which follow the interlocking's calls and take turns on one supply."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf

from ctc.clock.real import RealClock, RealTimer
from ctc.clock.scheduler import Timer
from ctc.field.field import Reading
from ctc.field.startup import MotorRecord
from ctc.model.wiring import RailroadWiring
from ctc.railroad import Railroad
from ctc.wires.motors import Motor, Readings
from ctc.wires.power import Power
from interlocking.description.plan import POSITIONS, Position

RETRY = 0.25
LOST_PULSE = 2.0  # real seconds by which the loss of a board, or of power, may be noticed late
CONFIRMATION = 2.0  # real seconds for which a person's word that a switch is clear holds good
Task = Callable[[], None]


class Supply:
    """Starts one machine at a time."""

    def __init__(self, railroad: Railroad, stagger: float, started: Task) -> None:
        self._scheduler, self._pace, self._stagger = railroad.scheduler, railroad.pace, stagger
        self._started = started
        self._waiting: dict[SwitchMachine, None] = {}
        self._free_at = 0.0
        self._timer = Timer(railroad.scheduler, self._work)

    def request(self, machine: "SwitchMachine") -> None:
        self._waiting[machine] = None
        self._timer.no_later_than(max(self._scheduler.now, self._free_at))

    def _work(self) -> None:
        self._waiting = {machine: None for machine in self._waiting if machine.owes_a_throw}
        wake = self._scheduler.now + RETRY
        if machine := next((each for each in self._waiting if each.may_start), None):
            del self._waiting[machine]
            # A supply recovers in real time, however fast the railroad's clock runs.
            wake = self._free_at = self._scheduler.now + self._stagger * max(self._pace.speed, 1)
            machine.start(self._started)
        self._timer.set(wake if self._waiting else inf)


@dataclass(frozen=True)
class Shared:
    """What all machines use. `saved` does a task once the state file, if any, is up to date."""

    railroad: Railroad
    wiring: RailroadWiring
    clock: RealClock
    supply: Supply
    power: Power
    readings: Readings
    saved: Callable[[Task], None]
    under_lost_signal: Callable[[str], bool]  # of a switch: a signal over it may be stuck clear
    take_back_throws: Task  # before a motor gets a level, which may let a withheld board be written


class SwitchMachine:
    """Runs a motor to where the interlocking calls it, and tells the interlocking where it lies.

    A throw that was kept waiting, by the supply or by a dead board, looks again for a train.
    """

    def __init__(self, motor: Motor, shared: Shared) -> None:
        self.motor, self._shared = motor, shared
        self._railroad, self._field = shared.railroad, shared.railroad.field
        plant, self._name = self._field.plant, motor.switches[0]
        self._lever = plant.switches.levers[plant.graph.switches[self._name].lever or ""]
        throws = (shared.wiring.throw(name) for name in motor.switches)
        self._seconds = max(plant.plan.timing.switch if t is None else t for t in throws)
        self.failed = False
        self._asked = False  # it has been coded while out of correspondence
        self._saving = False
        self._confirmed_at = -inf
        self._thrown_at = -inf
        self._shown: dict[str, Reading] = {}
        self._stroke = RealTimer(shared.clock, self._arrive, holds_up_jumps=motor.goes_by_time)
        self._lag = RealTimer(shared.clock, self.review, holds_up_jumps=False)
        if motor.interrupted:
            self._lag.set(self._seconds)
        for position in POSITIONS:
            self._field.on(self._lever.control[position].name, partial(self._coded, position))
            if local := self._lever.local:
                self._field.on(local.buttons[position].value.name, partial(self._pressed, position))
        self._field.on(f"switch.{self._name}.driven", lambda _: self.review())

    @property
    def _vouched_for(self) -> bool:
        return self._shared.clock.now() - self._confirmed_at < CONFIRMATION

    @property
    def owes_a_throw(self) -> bool:
        motor, called = self.motor, self._called()
        if self.failed or self._saving or called is None:
            return False
        if motor.position is None:
            return self._asked or motor.can_read(self._shared.readings)
        return self._asked or called != motor.position

    @property
    def may_start(self) -> bool:
        """A relay waits for its power and its board, but a pulse or a message would be lost."""
        motor, shared = self.motor, self._shared
        # No route is locked over a switch whose position is unknown, whatever its signal shows.
        is_unknown = not (motor.position or motor.last)
        if is_unknown and any(map(shared.under_lost_signal, motor.switches)):
            return False
        fed = motor.on_relays or (shared.power.feeds and not motor.is_withheld)
        return fed and self._field.engine.value(self._lever.may_run)

    @property
    def awaits_its_board(self) -> bool:
        motor = self.motor
        return not self.failed and motor.position is not None and not motor.acknowledged

    @property
    def needs_confirming(self) -> bool:
        """Writing its board, or giving it power, might run it under a train."""
        motor = self.motor
        if not motor.on_relays or motor.is_idle or (self._vouched_for and motor.position):
            return False
        if self.failed:
            return not (self._vouched_for or self._shared.power.feeds)
        if motor.position is None:
            return True
        if self._shared.power.feeds:
            return False
        if motor.untried and not motor.displaced:
            return any(self._field.interlocking.occupied(p.circuit) for p in self._lever.pieces)
        return motor.displaced and not self.may_start

    @property
    def fit_for_power(self) -> bool:
        return not (self.needs_confirming or (self.motor.on_relays and self.awaits_its_board))

    def confirm(self) -> None:
        """A person has looked, and lets it run: to where it is called, or else to normal."""
        self._confirmed_at = self._shared.clock.now()
        if self.motor.is_unknown and not self.failed:
            self._throw(self._called() or "normal")

    def take_back_throw(self) -> None:
        """For a throw that cannot be sent yet, lest it go later with a train on the switch."""
        unsent = self.awaits_its_board and self.motor.last is None and self.motor.displaced
        if unsent and not (self.may_start or self._vouched_for):
            self.motor.forget()

    def fail(self, failed: bool, answers: bool) -> None:
        """A board that comes back keeps what it holds, until it is safe to put it right.

        One that still `answers`, with some other relay stuck, goes on holding this motor.
        """
        motor, self.failed = self.motor, failed
        if failed and not (answers and motor.on_relays and motor.last == motor.position):
            lost_pulse = self._shared.clock.now() - self._thrown_at < LOST_PULSE
            if not motor.on_relays and (lost_pulse or not motor.pulsed):
                motor.last = None
            if motor.displaced:
                self._lag.set(self._seconds)
            self._asked, self._confirmed_at = False, -inf
            motor.forget()
        self.review()

    def lose_power(self) -> None:
        """The loss is noticed late, so a throw that seems to have just ended may not have."""
        motor, ago = self.motor, self._shared.clock.now() - self._thrown_at
        if motor.goes_by_time and ago < self._seconds + LOST_PULSE:
            motor.arrived, motor.displaced = None, True
            if not motor.on_relays:
                motor.last = None
                motor.forget()

    def review(self) -> None:
        motor, shared = self.motor, self._shared
        if motor.position is None and not self.failed:
            shared.take_back_throws()
            motor.find(shared.readings, shared.power.feeds, self._lag.running, self._called())
            motor.hold()
        if shared.wiring.confirms_in_advance and self._called() is None and not self.failed:
            untold = motor.position or (motor.can_read(shared.readings) and not self._lag.running)
            if untold and self.needs_confirming:
                self.confirm()
        if not shared.power.feeds:
            motor.look_for_stall(shared.readings)
        if motor.acknowledged:
            motor.last = motor.position
        if self._called() not in (None, motor.position):
            motor.turn_back(shared.readings)
        self._time_stroke()
        self._asked &= not self._is_proven()
        if self.owes_a_throw:
            shared.supply.request(self)
        self._report()

    def start(self, started: Task) -> None:
        """The state file must first say that it is moving, or a restart might undo the throw."""

        def go() -> None:
            self._saving = False
            if self.owes_a_throw and self.may_start and (called := self._called()):
                self._throw(called)
            self.review()
            started()

        self._saving = True
        self._note()
        self._shared.saved(go)

    def _called(self) -> Position | None:
        """None until it has indicated or been coded, so that it is left as it is found."""
        value = self._field.engine.value
        return next((p for p in POSITIONS if value(self._lever.called[p])), None)

    def _is_proven(self) -> bool:
        return any(map(self._field.engine.value, self._lever.proven.values()))

    def _coded(self, position: Position, _: bool) -> None:
        under_way = self.motor.goes_by_time and self._stroke.running
        if position == self._called() and not (self.failed or under_way):
            self._asked |= self._field.engine.value(self._lever.may_run)
        self.review()

    def _pressed(self, position: Position, down: bool) -> None:
        if down and not self._field.engine.value(self._lever.central):
            self._coded(position, True)

    def _throw(self, position: Position) -> None:
        self._asked, self._thrown_at = False, self._shared.clock.now()
        self._stroke.cancel()
        self._shared.take_back_throws()
        self.motor.throw(position)
        self._report()
        # The interlocking's patience is in railroad time, which may be running fast.
        speed = max(self._railroad.pace.speed, 1)
        self._field.postpone(self._lever.device, (2 * self._seconds + 2) * speed)

    def _time_stroke(self) -> None:
        """It runs only while its relays are set and it has power."""
        motor, shared = self.motor, self._shared
        if held_back := motor.is_held_back(shared.readings):
            motor.arrived = None
        due = motor.displaced or (motor.goes_by_time and motor.arrived is None)
        unfed = motor.on_relays and not shared.power.feeds
        # Time is all that proves such a throw, so none may be counted before the power is there.
        waits = motor.on_relays and motor.goes_by_time and not shared.power.is_confirmed
        waits &= not shared.wiring.simulated  # no points move there, and the clock jumps
        if not due or held_back or unfed or motor.position is None:
            self._stroke.cancel()
        elif not (self._stroke.running or waits) and motor.acknowledged:
            self._stroke.set(self._seconds)

    def _arrive(self) -> None:
        motor = self.motor
        motor.arrived, motor.displaced, motor.untried = motor.position, False, False
        self.review()

    def _report(self) -> None:
        motor = self.motor
        self._note()
        if motor.position:
            self._railroad.real_parts.terminals |= motor.levels(motor.position)
        shown = motor.indications(self._shared.readings)
        if self.failed:
            shown = dict.fromkeys(shown)
        if shown != self._shown:
            self._shown = shown
            self._field.sense(shown)

    def _note(self) -> None:
        """For the state file."""
        motor, memory = self.motor, self._railroad.real_parts.motors
        last = motor.last if motor.on_relays and not (self._saving or motor.untried) else None
        note = MotorRecord(last, motor.displaced or self._saving)
        if any(memory.get(name) != note for name in motor.switches):
            memory.update(dict.fromkeys(motor.switches, note))
            self._shared.saved(lambda: None)
