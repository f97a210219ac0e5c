"""Real switch machines: stall, two-wire and twin-coil, which take turns on one power supply."""

from collections.abc import Callable
from math import inf

from ctc.clock.agenda import Alarm
from ctc.field.field import Reading
from ctc.railroad import Railroad
from ctc.wires.hookup import DRIVES, Hookup, SwitchParts
from hal.scanner import Scanner
from interlocking.devices.switch import OTHER
from interlocking.plan import POSITIONS, Position

RETRY = 0.25


def outputs_of(switch: str, hookup: Hookup) -> list[str]:
    return [f"switch.{switch}.{end}" for end in DRIVES.get(hookup.drive(switch) or "", ())]


def contacts(switch: str, lie: Position | None) -> dict[str, Reading]:
    return {f"switch.{switch}.{position}": position == lie for position in POSITIONS}


def as_found(switch: str, hookup: Hookup, found: Callable[[str], bool | None]) -> Position | None:
    """Where the outputs that a board first read back have put it. Coils leave no trace."""
    levels = tuple(map(found, outputs_of(switch, hookup)))
    positions = (p for p in POSITIONS if _levels(hookup.drive(switch), p) == levels)
    return None if hookup.drive(switch) == "twin-coil" else next(positions, None)


def _levels(drive: str | None, position: Position) -> tuple[bool, ...]:
    reverse = position == "reverse"
    return (reverse,) if drive == "stall" else (not reverse, reverse)


class Supply:
    """Starts one machine at a time."""

    def __init__(self, railroad: Railroad, stagger: float) -> None:
        self._agenda, self._pace, self._stagger = railroad.agenda, railroad.pace, stagger
        self._waiting: dict[SwitchMachine, None] = {}
        self._free_at = 0.0
        self._alarm = Alarm(railroad.agenda, self._work)

    def request(self, machine: "SwitchMachine") -> None:
        self._waiting[machine] = None
        self._alarm.no_later_than(max(self._agenda.now, self._free_at))

    def _work(self) -> None:
        self._waiting = {machine: None for machine in self._waiting if machine.owes_a_throw}
        wake = self._agenda.now + RETRY
        if machine := next((each for each in self._waiting if each.may_start), None):
            del self._waiting[machine]
            machine.start()
            # A supply recovers in real time, however fast the railroad's clock runs.
            wake = self._free_at = self._agenda.now + self._stagger * max(self._pace.speed, 1)
        self._alarm.set(wake if self._waiting else inf)


class SwitchMachine:
    """A throw that was kept waiting, by the supply or by a dead board, looks again for a train."""

    def __init__(
        self, railroad: Railroad, name: str, hookup: Hookup, scanner: Scanner, supply: Supply
    ) -> None:
        self._railroad, self._field, self._name = railroad, railroad.field, name
        self._hookup, self._scanner, self._supply = hookup, scanner, supply
        plant, parts = railroad.territory.plant, hookup.switches.get(name, SwitchParts())
        self._drive, self._timed = hookup.drive(name), hookup.is_timed(name)
        self._outputs = outputs_of(name, hookup)
        self._pulse = hookup.pulse(name)
        self._seconds = plant.plan.timing.switch if parts.throw is None else parts.throw
        piece = plant.graph.switches[name]
        self._free = plant.circuits[piece.circuit].clear & plant.levers[piece.lever or ""].powered
        self._thrown: Position | None = None
        self._failed = False
        self._stroke = Alarm(railroad.agenda, lambda: self._arrive(self._thrown))
        for output in ("motor", "driven"):
            self._field.on(f"switch.{name}.{output}", self.review)

    @property
    def owes_a_throw(self) -> bool:
        return not self._failed and self._called() not in (None, self._thrown)

    @property
    def may_start(self) -> bool:
        return self._field.engine.value(self._free)

    def review(self, _: bool = True) -> None:
        if not self.owes_a_throw:
            return
        if (called := self._called()) and self._field.interlocking.position(self._name) != called:
            self._note(OTHER[called])
            self._supply.request(self)
        elif self._thrown or self._drive != "twin-coil":
            self._throw()  # to where it lies, so nothing moves
        else:
            self._thrown = self._called()

    def start(self) -> None:
        self._throw()
        if self._timed:
            self._arrive(None)
            self._stroke.set(self._railroad.agenda.now + self._seconds)

    def fail(self, failed: bool) -> None:
        """A board that comes back keeps what it holds, until it is safe to put it right."""
        self._failed = failed
        if failed:
            self._thrown = None
            if self._drive != "twin-coil":  # whose level is off, and must stay so
                self._scanner.forget(self._outputs)
            self._stroke.set(inf)
            if self._timed:
                self._arrive(None)
        elif self._timed and self._called() is None:
            self._arrive(as_found(self._name, self._hookup, self._scanner.found))
        self.review()

    def _called(self) -> Position | None:
        """None until it has indicated or been coded, so that it is left as it is found."""
        if not self._field.read(f"switch.{self._name}.driven"):
            return None
        return "reverse" if self._field.read(f"switch.{self._name}.motor") else "normal"

    def _throw(self) -> None:
        self._thrown = self._called()
        assert self._thrown
        levels = self._note(self._thrown)
        if self._drive == "twin-coil":
            self._scanner.pulse(f"switch.{self._name}.coil-{self._thrown}", self._pulse)
        else:
            self._scanner.write(levels)

    def _note(self, position: Position) -> dict[str, bool]:
        levels = dict(zip(self._outputs, _levels(self._drive, position), strict=True))
        self._railroad.terminals |= levels
        return levels

    def _arrive(self, lie: Position | None) -> None:
        self._field.sense(contacts(self._name, lie))
