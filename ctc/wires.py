"""Joins a railroad's points to a board scanner: contacts and levers in, relays and lamps out."""

from collections.abc import Callable, Mapping
from functools import partial

from ctc.agenda import Alarm
from ctc.field.field import Reading
from ctc.indications import PREFIX
from ctc.office.station import LETTER
from ctc.railroad import Railroad
from ctc.territory import Column

FLASH, STROKE = 0.5, 0.2


class Wires:
    """Used in the railroad's thread. `flush` sends what has changed, so a head changes at once."""

    def __init__(
        self, railroad: Railroad, outputs: list[str], write: Callable[[Mapping[str, bool]], None]
    ) -> None:
        self._railroad, self._write = railroad, write
        self._points = railroad.territory.points.by_name
        self._outputs = set(outputs)
        self._changed = set(outputs)
        self._office: dict[str, Reading] = {}
        self._flashing: set[str] = set()
        self._dark = False
        self._flasher = Alarm(railroad.agenda, self._flash)
        self._strokes = 0
        self._bell = Alarm(railroad.agenda, self._ring)
        self._motors: dict[str, str] = {}
        field, plant = railroad.field, railroad.territory.plant
        for point in outputs:
            if self._points[point].place == "field":
                field.on(point, partial(self._touch, point))
        for name in plant.graph.switches:
            if (motor := f"switch.{name}.motor") in self._outputs:
                self._motors[motor] = f"switch.{name}.driven"
                field.on(self._motors[motor], partial(self._touch, motor))
        for name, mast in plant.masts.items():
            if any(f"signal.{name}.{head}.{lens}" in self._outputs for head, lens in mast.lights):
                self._find_flashers(name, True)
                for rule in mast.aspects:
                    field.on(f"aspect.{name}.{rule}", partial(self._find_flashers, name))
        railroad.machine.on_lamp = lambda lamp, lit: self._touch(PREFIX + lamp, lit)
        if "bell" in self._outputs:
            railroad.machine.on_bell = self._strike

    def sense(self, readings: Mapping[str, Reading]) -> None:
        field = {p: value for p, value in readings.items() if self._points[p].place == "field"}
        if field:
            self._railroad.field.sense(field)
        office = {point: value for point, value in readings.items() if point not in field}
        before, self._office = self._office, self._office | office
        self._railroad.panel |= {point: bool(value) for point, value in office.items()}
        pressed = []
        for point, value in office.items():
            kind, name = point.split(".", 1)
            if kind == "lever":
                self._move_lever(name.rsplit(".", 1)[0])
            elif kind == "code":
                # From unknown to made is a board coming back, not a finger.
                pressed += [name] * (value is True and before.get(point) is False)
            elif value is not None:
                self._railroad.machine.set_toggle(point, value)
        for button in pressed:
            self._press(self._railroad.territory.column_of[button])

    def flush(self) -> None:
        railroad = self._railroad
        changed, self._changed = self._changed, set()
        # A switch that has not indicated is left as it is found.
        changed -= {
            m for m in changed & self._motors.keys() if not railroad.field.read(self._motors[m])
        }
        if changed:
            dark = self._flashing if self._dark else ()
            self._write({point: railroad.point(point) and point not in dark for point in changed})

    def at_stop(self) -> dict[str, bool]:
        """What to leave the relays at: signals at Stop, lamps dark, switches as they are."""
        plant = self._railroad.territory.plant
        values = dict.fromkeys(self._outputs - self._motors.keys(), False)
        for name, mast in plant.masts.items():
            heads = plant.rulebook.aspects[plant.rulebook.stop].on_mast(mast.size) or ()
            values |= {f"signal.{name}.{head}.{lens}": True for head, lens in enumerate(heads, 1)}
        return values

    def _touch(self, point: str, _: bool) -> None:
        if point in self._outputs:
            self._changed.add(point)

    def _contacts(self, lever: str) -> dict[str, Reading]:
        points = {way: f"lever.{lever}.{way}" for way in LETTER}
        return {way: self._office[point] for way, point in points.items() if point in self._office}

    def _position(self, lever: str) -> str | None:
        """None if the contacts are unknown, contradict each other, or show it between notches."""
        contacts = self._contacts(lever)
        made = [way for way, value in contacts.items() if value]
        if None in contacts.values() or len(made) > 1:
            return None
        if made:
            return LETTER[made[0]]
        # With one contact, open is the other position.
        return {("normal",): "R", ("normal", "reverse"): None}.get(tuple(contacts), "N")

    def _move_lever(self, lever: str) -> None:
        position = self._position(lever)
        if position and (refusal := self._railroad.machine.throw(lever, position)):
            self._railroad.log("refused", f"Lever {lever} is locked: {refusal}")

    def _press(self, column: Column) -> None:
        if unsure := [lever for lever in column.levers if self._position(lever) is None]:
            reason = f"the contacts of lever {unsure[0]} give no position"
            self._railroad.log("refused", f"Code {column.button} is not sent: {reason}")
        else:
            self._railroad.machine.press(column)

    def _find_flashers(self, signal: str, _: bool) -> None:
        railroad = self._railroad
        mast, book = railroad.territory.plant.masts[signal], railroad.territory.plant.rulebook
        heads = book.aspects[railroad.views.signals[signal].aspect].on_mast(mast.size) or ()
        for head, lens in mast.lights:
            point = f"signal.{signal}.{head}.{lens}"
            flashes = heads[head - 1] == f"flashing-{lens}" and point in self._outputs
            if flashes != (point in self._flashing):
                self._flashing ^= {point}
                self._changed.add(point)
        if self._flashing:
            self._flasher.no_later_than(railroad.agenda.now + FLASH)

    def _flash(self) -> None:
        self._dark = bool(self._flashing) and not self._dark
        self._changed |= self._flashing
        if self._flashing:
            self._flasher.set(self._railroad.agenda.now + FLASH)

    def _strike(self) -> None:
        self._strokes += 1
        if self._strokes == 1:
            self._bell.set(self._railroad.agenda.now)

    def _ring(self) -> None:
        """Strokes that come together are rung one after another, each with its silence."""
        panel = self._railroad.panel
        panel["bell"] = not panel.get("bell")
        self._changed.add("bell")
        self._strokes -= not panel["bell"]
        if self._strokes:
            self._bell.set(self._railroad.agenda.now + STROKE)
