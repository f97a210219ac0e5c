"""A built panel's levers, toggles and buttons, which share the machine with the console."""

from collections.abc import Callable, Mapping
from functools import partial

from ctc.api.words import quoted
from ctc.clock.scheduler import Scheduler
from ctc.field.field import Reading
from ctc.model.columns import LETTER, Column
from ctc.railroad import Railroad


class Panel:
    """Only a movement counts, so whichever of a lever and the console moved last has its way."""

    def __init__(
        self, railroad: Railroad, wall: Scheduler, settles_at: Callable[[str], float]
    ) -> None:
        self._railroad, self._machine = railroad, railroad.machine
        self._wall, self._settles_at = wall, settles_at
        self._contacts: dict[str, Reading] = {}
        self._toggles: dict[str, bool] = {}

    def sense(self, readings: Mapping[str, Reading]) -> None:
        before, self._contacts = self._contacts, self._contacts | dict(readings)
        self._railroad.real_parts.terminals |= {p: bool(value) for p, value in readings.items()}
        pressed = []
        for point, value in readings.items():
            kind, _, name = point.partition(".")
            was_known = before.get(point) is not None
            if kind == "lever":
                self._move(name.rpartition(".")[0], was_known)
            elif kind == "code":
                # From unknown to made is a board coming back, not a finger.
                if value and was_known:
                    pressed.append(name)
            elif bool(value) != self._toggles.get(point, False):
                self._toggles[point] = bool(value)
                self._order(kind, name, "on" if value else "off")
        for button in pressed:
            self._press(self._railroad.territory.column_of[button])

    def _wired(self, lever: str) -> dict[str, str]:
        points = {way: f"lever.{lever}.{way}" for way in LETTER}
        return {way: point for way, point in points.items() if point in self._contacts}

    def _position(self, lever: str) -> str | None:
        """None if the contacts are unknown, contradict each other, or show it between notches."""
        contacts = {way: self._contacts[point] for way, point in self._wired(lever).items()}
        made = [way for way, value in contacts.items() if value]
        if None in contacts.values() or len(made) > 1:
            return None
        if made:
            return LETTER[made[0]]
        # With one contact, open is the other position.
        return {("normal",): "R", ("normal", "reverse"): None}.get(tuple(contacts), "N")

    def _move(self, lever: str, was_known: bool) -> None:
        position, handles = self._position(lever), self._machine.handles
        if position is None or position == handles.get(lever):
            return
        handles[lever] = position
        # A tower's lever acts at once, so one that is merely found standing must not.
        if self._machine.frame and not was_known:
            return
        self._order("lever", lever, position)

    def _press(self, column: Column, patient: bool = True) -> None:
        contacts = [point for lever in column.levers for point in self._wired(lever).values()]
        due = max(map(self._settles_at, contacts), default=0)
        if due > self._wall.now and patient:
            self._wall.at(due, partial(self._press, column, patient=False))
            return
        unsure = [lever for lever in column.levers if self._position(lever) is None]
        if unsure or due > self._wall.now:
            reason = f"lever {unsure[0]} gives no position" if unsure else "a lever is still moving"
            self._railroad.log("refused", f"Code {column.button} is not sent: {reason}")
            return
        # The console's call-on springs back after one code; a real toggle stays up.
        for lever in column.signal_levers:
            if self._toggles.get(f"call-on.{lever}"):
                self._order("call-on", lever)
        self._order("code", column.button)

    def _order(self, *words: str) -> None:
        """As a command, so that it is recorded."""
        self._railroad.begin(" ".join(map(quoted, filter(None, words))))
