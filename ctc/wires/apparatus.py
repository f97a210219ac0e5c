"""Keeps the real apparatus in step with the interlocking: motors, signal lamps and their power."""

import time
from collections.abc import Callable, Collection
from math import inf

from ctc.clock.real import RealClock
from ctc.clock.scheduler import Timer
from ctc.model.columns import LETTER
from ctc.model.points import ALIVE
from ctc.model.wiring import RailroadWiring
from ctc.railroad import Railroad
from ctc.wires.lights import Lights, at_stop
from ctc.wires.motors import Motor, Readings
from ctc.wires.power import Power
from ctc.wires.stop_check import StopCheck
from ctc.wires.switch_machines import Shared, Supply, SwitchMachine, Task
from hal.scan.scanner import Scanner

# Real seconds: between reviews, the same while a board is awaited, and how long the railroad may
# be held up for a board to confirm, with its clock running and with it jumping.
BEAT, SOON, BRIEFLY, UNTIL_IT_FAILS = 0.25, 0.02, 0.25, 3.0
REMIND = 1.0  # for which a switch must be in doubt before a person is asked about it


class Apparatus:
    """Used in the railroad's thread. `failed` has the boards that have failed."""

    def __init__(
        self,
        railroad: Railroad,
        wiring: RailroadWiring,
        scanner: Scanner,
        clock: RealClock,
        motors: Collection[Motor],
        readings: Readings,
        saved: Callable[[Task], None],
    ) -> None:
        self._railroad, self._wiring, self._scanner, self._clock = railroad, wiring, scanner, clock
        lit = wiring.lights()
        self._lights = Lights(railroad, lit, clock.wall)
        stop = at_stop(railroad.territory, lit)
        self._stops = StopCheck(railroad, wiring, scanner, stop, self._lights.is_lit)
        self._power = Power(wiring, scanner)
        supply = Supply(railroad, wiring.parts.stagger, self._thrown)
        checks = self._under_lost_signal, self._take_back_throws
        shared = Shared(railroad, wiring, clock, supply, self._power, readings, saved, *checks)
        self.machines = [SwitchMachine(motor, shared) for motor in motors]
        self.failed: set[str] = set()
        self.wrote = False
        self.hurried = False  # inputs are being taken in, and must not be kept waiting
        self._unwritable: set[str] = set()
        self._awaited: set[str] = set()
        self._alarmed: set[str] = set()
        self._lit_at: dict[str, float] = {}  # when each lost signal was last perhaps lit
        self._ask_at: dict[SwitchMachine, float] = {}
        self._reviewing = True  # until `begin`
        self._next = Timer(clock.wall, self.review)

    def begin(self) -> None:
        railroad = self._railroad
        for motor in (machine.motor for machine in self.machines):
            lever = railroad.territory.graph.switches[motor.switches[0]].lever or ""
            # Or the first code of its column would throw it.
            if motor.position and not motor.displaced:
                railroad.machine.levers[lever] = LETTER[motor.position]
        self._review_machines()
        self.flush()
        self._wait_for_boards(UNTIL_IT_FAILS)
        self._reviewing = False
        self.review(at_start=True)
        railroad.field.on_told = self._signals_changed
        railroad.authorities.listeners.append(self.review)
        railroad.real_parts.confirm = self._confirm

    def flush(self) -> None:
        self._stops.before_writing()
        if changes := self._lights.changes():
            self._scanner.write(changes)
            self.wrote = True

    def board_changed(self, board: str, failed: bool) -> None:
        (self.failed.add if failed else self.failed.discard)(board)
        self._review_power()  # first, so that a board that returns at once is not given power
        answers = self._scanner.status()[board].inputs is not None
        for machine in self.machines:
            if board in (boards := self._wiring.boards_of(machine.motor.outputs)):
                machine.fail(not boards.isdisjoint(self.failed), answers)
        self.review()

    def review(self, at_start: bool = False) -> None:
        if self._reviewing:
            return
        self._reviewing = True
        try:
            self._review_machines()
            self.flush()
            self._stops.look()
            if self._review_power():
                self._review_machines()
            self._stops.report(self._power.is_off)
            lit = filter(self._stops.is_lit, self._lost_signals())
            self._lit_at |= dict.fromkeys(lit, self._railroad.scheduler.now)
            self._ask_for_help(at_start)
        finally:
            self._reviewing = False
        self._awaited = self._stops.dropped
        self._next.set(self._clock.now() + (SOON if self._awaits_a_board() else BEAT))

    def _take_back_throws(self) -> None:
        if self._scanner.withheld():
            for machine in self.machines:
                if machine.motor.is_withheld:
                    machine.take_back_throw()

    def _review_machines(self) -> None:
        for machine in self.machines:
            machine.review()
        if (unwritable := self.failed | self._scanner.withheld()) != self._unwritable:
            self._unwritable = unwritable
            self._put_out_lamps()

    def _review_power(self) -> bool:
        """True if it has come on or gone off."""
        field, fed = self._railroad.field, self._power.feeds
        allowed = field.engine.value(field.plant.logic.running) and not self._stops.forbids_power
        self._power.review(allowed, all(machine.fit_for_power for machine in self.machines))
        if ALIVE in self._wiring.outputs:
            self._railroad.real_parts.terminals[ALIVE] = self._power.is_on
        if fed and not self._power.feeds:
            for machine in self.machines:
                machine.lose_power()
        return fed != self._power.feeds

    def _put_out_lamps(self) -> None:
        """A signal that cannot be written is one whose lamps are out."""
        territory, proofs = self._railroad.territory, list[str]()
        for point in self._wiring.lights():
            device = territory.points.by_name[point].device
            if device and self._wiring.boards_of([point]) & self._unwritable:
                heads = range(1, territory.plant.masts[device[1]].size + 1)
                proofs += (f"signal.{device[1]}.{head}.lit" for head in heads)
        self._railroad.field.cut("boards", proofs)

    def _signals_changed(self) -> None:
        """A code may take a signal away and throw its switch, so Stop is awaited there and then."""
        if not self._reviewing and self._stops.dropped - self._awaited:
            self._catch_up(0 if self.hurried else BRIEFLY)

    def _thrown(self) -> None:
        self._catch_up(0)

    def _catch_up(self, patience: float) -> None:
        """A clock that jumps waits for the boards, so that it sees what a running one would."""
        if self._reviewing:
            return
        self._reviewing = True
        try:
            self.flush()
            self._wait_for_boards(UNTIL_IT_FAILS if self._clock.jumps else patience)
        finally:
            self._reviewing = False
        self.review()

    def _wait_for_boards(self, patience: float) -> None:
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline:
            self._stops.look(self._stops.dropped)
            if not self._awaits_a_board():
                return
            self._power.beat()
            time.sleep(0.001)

    def _awaits_a_board(self) -> bool:
        """One that is working has yet to confirm a Stop or a throw."""
        awaited = [self._stops.boards_of(signal) for signal in self._stops.dropped]
        motors = (machine.motor for machine in self.machines if machine.awaits_its_board)
        awaited += (self._wiring.boards_of(motor.outputs) for motor in motors)
        if not awaited:
            return False
        faults = {name for name, status in self._scanner.status().items() if status.fault}
        return any(map((faults | self._scanner.withheld()).isdisjoint, awaited))

    def _lost_signals(self) -> set[str]:
        return {s for s in self._stops.dropped if self._stops.boards_of(s) & self.failed}

    def _under_lost_signal(self, switch: str) -> bool:
        """One may be lit, or was so lately that a train which is near may have seen it."""
        field, now = self._railroad.field, self._railroad.scheduler.now
        plant, lost = field.plant, set(filter(self._stops.is_lit, self._lost_signals()))
        return any(
            route.entrance in lost
            or (
                now < self._lit_at.get(route.entrance, -inf) + plant.release(route.entrance)
                and not field.engine.value(plant.route_locks[route].nobody_coming)
            )
            for route in plant.routes_over[plant.graph.switches[switch]]
        )

    def _ask_for_help(self, at_once: bool) -> None:
        railroad, now = self._railroad, self._clock.now()
        stuck = self._lost_signals()
        for signal in sorted(stuck - self._alarmed):
            railroad.log("alarm", f"Signal {signal} may still be lit, and is treated as clear")
        self._alarmed = stuck
        held = self._held_up()
        soon = now if at_once else now + REMIND
        self._ask_at = {machine: self._ask_at.get(machine, soon) for machine in held}
        due = (machine for machine, moment in self._ask_at.items() if moment <= now)
        names = [name for machine in due for name in machine.motor.switches]
        if set(names) - set(railroad.real_parts.unconfirmed):
            railroad.log("alarm", ask_to_confirm(names))
        railroad.real_parts.unconfirmed = names

    def _held_up(self) -> list[SwitchMachine]:
        """The machines for whose sake a board is not written, or `alive` is kept off."""
        withheld = self._scanner.withheld() - self.failed
        unfed = not (self._power.feeds or self._power.is_lost)
        return [
            machine
            for machine in self.machines
            if machine.needs_confirming
            and (unfed or withheld & self._wiring.boards_of(machine.motor.outputs))
        ]

    def _confirm(self) -> list[str]:
        held = self._held_up()
        for machine in held:
            machine.confirm()
        self._catch_up(0)
        return [name for machine in held for name in machine.motor.switches]


def ask_to_confirm(switches: Collection[str]) -> str:
    return (
        f"Switch {', '.join(switches)} might move, so outputs or motor power are held back. "
        "See that no train is on it, and type `confirm` or code its lever"
    )
