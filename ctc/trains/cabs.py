"""Cab signals on simulated engines: picking the code up from the rails, and heeding it."""

from math import inf

from ctc.clock.scheduler import Scheduler, Timer
from ctc.field.field import Field
from ctc.trains.engineer import Outlook
from ctc.trains.roster import Roster
from ctc.trains.train import Train
from ctc.trains.way import FPS_AN_MPH
from interlocking.devices.cab import CODES

REACTION = 2.0


class Cab:
    """It rides on the first train that has none. Its engineer acknowledges while `attended`."""

    def __init__(self, name: str, roster: Roster, field: Field, scheduler: Scheduler) -> None:
        self._name, self._roster, self._field, self._scheduler = name, roster, field, scheduler
        self.train: Train | None = None
        self.attended = f"cab.{name}.acknowledge" not in field.wired
        self._reaction = Timer(scheduler, lambda: self.acknowledge() if self.attended else None)
        self._listening = Timer(scheduler, self._pick_up)
        roster.listeners.append(self._note)
        for output in (
            each for codes in field.plant.rail_codes.values() for each in codes.values()
        ):
            field.on(output, self._listen)
        for output in ("restricting", "whistle", "brake"):
            field.on(f"cab.{name}.{output}", self.heed)

    @property
    def shown(self) -> str:
        lights = (*CODES, "restricting")
        return next((light for light in lights if self._read(light)), "dark")

    def ride(self, train: Train | None) -> None:
        if old := self.train:
            old.cab, old.cab_limit = None, inf
            self._roster.rouse(old)
        self.train = train
        if train:
            train.cab = self._name
        self._listen()

    def acknowledge(self) -> None:
        for pressed in (True, False):
            self._field.drive({f"cab.{self._name}.acknowledge": pressed})

    def heed(self, _: bool = True) -> None:
        if self._read("whistle"):
            self._reaction.no_later_than(self._scheduler.now + REACTION)
        if train := self.train:
            restricted = self._field.plant.rulebook.mph.restricted * FPS_AN_MPH
            limit = 0 if self._read("brake") else restricted if self._read("restricting") else inf
            if limit != train.cab_limit:
                train.cab_limit = limit
                self._roster.rouse(train)

    def _read(self, point: str) -> bool:
        return self._field.read(f"cab.{self._name}.{point}")

    def _note(self, train: Train, outlook: Outlook | None) -> None:
        if self.train is None and outlook and not train.cab:
            self.ride(train)
        elif train is self.train:
            self._listen() if outlook else self.ride(None)

    def _listen(self, _: bool = True) -> None:
        # Afterwards, so that the rails have settled, and a passing glitch blows no whistle.
        self._listening.no_later_than(self._scheduler.now)

    def _pick_up(self) -> None:
        field, stem = self._field, f"cab.{self._name}"
        codes = field.plant.rail_codes.get(self.train.legs[-1].move, {}) if self.train else {}
        heard = {f"{stem}.{c}-code": c in codes and field.read(codes[c]) for c in CODES}
        field.drive(heard | {f"{stem}.outside": not codes})
        self.heed()
