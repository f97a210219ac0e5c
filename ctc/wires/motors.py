"""The one owner of each switch motor's outputs, and what it knows of them.

A motor's position may be unknown, and is then never written. It is learnt from the machine's
contacts, from the board's read-back, or from where it was last known to be driven.
"""

from collections.abc import Mapping

from ctc.field.field import Reading
from ctc.model.wiring import DRIVES, RailroadWiring
from hal.scan.scanner import Scanner
from interlocking.description.plan import POSITIONS, Position
from interlocking.devices.switch import OTHER

Readings = Mapping[str, Reading]


def contacts(switch: str, lie: Position | None) -> dict[str, Reading]:
    return {f"switch.{switch}.{position}": position == lie for position in POSITIONS}


class Motor:
    """The machines of one or more `switches` that are worked by the same outputs.

    `position` is where it is being driven, and `last` is where a board was last known to have it.
    `displaced` means that the points may have yet to get there, and `arrived` is where they have
    had time to get, which is all that can be said of a side that has no contact.
    """

    def __init__(self, switches: tuple[str, ...], wiring: RailroadWiring, scanner: Scanner) -> None:
        self.switches, self._wiring, self._scanner = switches, wiring, scanner
        self._drive = wiring.drive(switches[0])
        self.pulsed = self._drive == "twin-coil"
        self.outputs = wiring.motor_outputs(switches)
        self.on_relays = wiring.is_on_relays(switches)
        self._contacts = [point for name in switches for point in wiring.contacts(name)]
        self.goes_by_time = len(self._contacts) < 2 * len(switches)
        self.position: Position | None = None
        self.last: Position | None = None
        self.arrived: Position | None = None
        self.displaced = False
        self.interrupted = False  # a throw was cut short, so its contacts may lag or bounce
        self.untried = False  # only its relay tells, and that may have been set with the power off

    def levels(self, position: Position) -> dict[str, bool]:
        """Each output's value for that position. A coil's is that of its pulse."""
        on_for_reverse = tuple(ends[-1] for ends in DRIVES.values())
        return {p: p.endswith(on_for_reverse) == (position == "reverse") for p in self.outputs}

    @property
    def acknowledged(self) -> bool:
        if self.position is None:
            return False
        if self.pulsed:
            return not any(map(self._scanner.pulse_waits, self.outputs))
        return self._has(self.levels(self.position))

    @property
    def is_withheld(self) -> bool:
        return bool(self._scanner.withheld() & self._wiring.boards_of(self.outputs))

    @property
    def is_idle(self) -> bool:
        """Both wires are known to be off, so it cannot run."""
        return self._drive == "two-wire" and self._has(dict.fromkeys(self.outputs, False))

    @property
    def is_unknown(self) -> bool:
        """Its relays might run it either way."""
        return self.on_relays and self.position is None and not self.is_idle

    def throw(self, position: Position) -> None:
        again, self.position = position == self.position, position
        self.last, self.arrived, self.displaced = None, None, True
        levels = self.levels(position)
        if self.pulsed:
            # Two coils that pull together move nothing, and the second pulse would be wasted.
            for point in (point for point, on in levels.items() if not on):
                self._scanner.end_pulse(point)
            coils = {self._wiring.outputs[point]: point for point, on in levels.items() if on}
            for point in coils.values():
                self._scanner.pulse(point, max(map(self._wiring.pulse, self.switches)))
            return
        self._scanner.write(levels)
        if again:
            self._scanner.repeat(self.outputs)

    def turn_back(self, readings: Readings) -> None:
        """It is called the other way. In mid-throw, its contacts then wait for a whole stroke."""
        if self.position and self._contacts and self._lie(readings) != self.position:
            self.interrupted |= self.displaced

    def look_for_stall(self, readings: Readings) -> None:
        """Its power is off. If its contacts do not show it in place, power will move it."""
        known = all(readings[point] is not None for point in self._contacts)
        shown = any(self.position and point.endswith(self.position) for point in self._contacts)
        self.displaced |= (
            self.on_relays and known and shown and self._lie(readings) != self.position
        )

    def forget(self) -> None:
        """Take back whatever has not reached the board, and leave its relays as they are."""
        self.position = self.arrived = None
        if not self.pulsed:  # whose level is off, and must stay so
            self._scanner.forget(self.outputs)

    def can_read(self, readings: Readings) -> bool:
        """All that could tell its position has answered."""
        if any(readings[point] is None for point in self._contacts):
            return False
        return not self._reads_back or all(
            None not in self._scanner.confirmed(point) for point in self.outputs
        )

    def find(
        self, readings: Readings, powered: bool, lagging: bool, called: Position | None = None
    ) -> None:
        """Learn its position, if anything can tell.

        `lagging` is for so soon after a throw that the contacts may still show the old side.
        """
        if not self.can_read(readings):
            return
        relay = self._read_back()
        # Without motor power, a relay that a power cut or a watchdog let go has moved nothing.
        trusted = relay if powered or relay != self._when_released() else None
        lie, known = self._lie(readings), trusted or self.last
        if lagging or (trusted and trusted == called):
            position = known
        else:
            position = lie or self._by_open_contact(readings, known) or known or relay
        if position is None:
            return
        if lie == position and not lagging:
            self.displaced &= not powered  # or it may have stalled short of its other contact
        elif lie or not self.goes_by_time or self.last not in (None, position):
            self.displaced = True
        self.position = position

    def hold(self) -> None:
        """Drive it to where it was found, so that nothing moves."""
        if self.position and not self.pulsed:
            self._scanner.write(self.levels(self.position))

    def find_at_start(self, readings: Readings, powered: bool) -> None:
        """It needs no time to arrive, unless only the state file says where it should be."""
        self.displaced = self.interrupted
        self.find(readings, powered, lagging=self.interrupted)
        seen = powered or self.last or self._lie(readings) or not self.goes_by_time
        self.untried = self.on_relays and not seen
        is_seen = self._contacts or self._read_back() == self.position
        if is_seen and not (self.displaced or self.untried):
            self.arrived = self.position

    def is_held_back(self, readings: Readings) -> bool:
        """Its only contact has not been seen to let go of the side that it is leaving."""
        leaving = (
            f"switch.{name}.{OTHER[self.position]}"
            for name in self.switches
            if self.position and self._wiring.unseen(name) == self.position
        )
        return any(readings[point] is not False for point in leaving)

    def indications(self, readings: Readings) -> dict[str, Reading]:
        """Both contacts of each switch, with time standing in for any that it lacks."""
        shown: dict[str, Reading] = {}
        self.interrupted &= self.displaced
        for name in self.switches:
            real = {point: readings[point] for point in self._wiring.contacts(name)}
            arrived = None if any(real.values()) else self.arrived
            shown |= contacts(name, arrived) | real
            if None in real.values():
                shown |= {p: None for p in contacts(name, None) if p not in real}
        return dict.fromkeys(shown) if self.interrupted else shown

    @property
    def _reads_back(self) -> bool:
        return self.on_relays and all(map(self._scanner.reads_back, self.outputs))

    def _has(self, levels: Mapping[str, bool]) -> bool:
        return all(set(self._scanner.confirmed(point)) == {on} for point, on in levels.items())

    def _read_back(self) -> Position | None:
        found = (p for p in POSITIONS if self._reads_back and self._has(self.levels(p)))
        return next(found, None)

    def _when_released(self) -> Position | None:
        released = {point: self._wiring.outputs[point][0].inverted for point in self.outputs}
        return next((p for p in POSITIONS if self.levels(p) == released), None)

    def _lie(self, readings: Readings) -> Position | None:
        """The side whose contacts are all made, while those of the other are all open."""
        made = {point for point in self._contacts if readings[point]}
        sides = (p for p in POSITIONS if made == {c for c in self._contacts if c.endswith(p)})
        return next(sides, None) if made else None

    def _by_open_contact(self, readings: Readings, known: Position | None) -> Position | None:
        """A lone contact that is open may be a broken wire, so anything else that is known wins."""
        unseen = {self._wiring.unseen(s) for s in self.switches if self._wiring.contacts(s)}
        is_open = not any(readings[point] for point in self._contacts)
        return unseen.pop() if len(unseen) == 1 and is_open and known is None else None
