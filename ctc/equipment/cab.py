"""Cab signals on simulated engines: picking the code up from the rails, and heeding it."""

from math import inf

from ctc.api.errors import RefusedError
from ctc.clock.scheduler import Timer
from ctc.commands.language import command
from ctc.equipment.base import Simulation
from ctc.trains.engineer import Outlook
from ctc.trains.roster import Roster
from ctc.trains.train import Train
from ctc.trains.way import FPS_AN_MPH
from interlocking.equipment.cab import CODES, CabSignal

REACTION = 2.0


class Cab(Simulation):
    """It rides on the first train that has none. Its engineer acknowledges while `attended`."""

    words = "clear|approach|restricting|dark|warning|overdue"

    def start(self) -> None:
        name, roster, field, scheduler = self._name, self._roster, self._field, self.scheduler
        self._cab = field.plant.installed(CabSignal)[name]
        self.train: Train | None = None
        self.attended = f"cab.{name}.acknowledge" not in field.wired
        self._reaction = Timer(scheduler, lambda: self.acknowledge() if self.attended else None)
        self._listening = Timer(scheduler, self._pick_up)
        roster.listeners.append(self._note)
        for output in (each for codes in self._cab.rail_codes.values() for each in codes.values()):
            field.on(output, self._listen)
        for output in ("restricting", "whistle", "brake"):
            field.on(f"cab.{name}.{output}", self.heed)

    def states(self) -> tuple[str, ...]:
        shown = next(filter(self._read, (*CODES, "restricting")), "dark")
        state = self._field.engine.state(self._cab.device)
        return (shown, state) if state in ("warning", "overdue") else (shown,)

    def reasons(self) -> list[str]:
        return [f"it is on {self.train.name if self.train else 'no train'}"]

    def ride(self, train: Train | None) -> None:
        if old := self.train:
            old.device, old.device_limit = None, inf
            self._roster.rouse(old)
        self.train = train
        if train:
            train.device = self._name
            train.device_reason = f"the whistle of cab {self._name} has not been acknowledged"
        self._listen()

    def acknowledge(self) -> None:
        for pressed in (True, False):
            self._field.drive({f"cab.{self._name}.acknowledge": pressed})

    def heed(self, _: bool = True) -> None:
        if self._read("whistle"):
            self._reaction.no_later_than(self.scheduler.now + REACTION)
        if train := self.train:
            restricted = self._plant.rulebook.mph.restricted * FPS_AN_MPH
            limit = 0 if self._read("brake") else restricted if self._read("restricting") else inf
            if limit != train.device_limit:
                train.device_limit = limit
                self._roster.rouse(train)

    def _read(self, point: str) -> bool:
        return self._field.read(f"cab.{self._name}.{point}")

    def _note(self, train: Train, outlook: Outlook | None) -> None:
        if self.train is None and outlook and not train.device:
            self.ride(train)
        elif train is self.train:
            self._listen() if outlook else self.ride(None)

    def _listen(self, _: bool = True) -> None:
        # Afterwards, so that the rails have settled, and a passing glitch blows no whistle.
        self._listening.no_later_than(self.scheduler.now)

    def _pick_up(self) -> None:
        field, stem = self._field, f"cab.{self._name}"
        codes = self._cab.rail_codes.get(self.train.legs[-1].move, {}) if self.train else {}
        heard = {f"{stem}.{c}-code": c in codes and field.read(codes[c]) for c in CODES}
        field.drive(heard | {f"{stem}.outside": not codes})
        self.heed()


SIMULATION = Cab


@command("cab CAB attended|unattended", "whether the simulated engineer acknowledges")
def attend(cabs: dict[str, Cab], /, name: str, setting: str) -> None:
    cabs[name].attended = setting == "attended"
    cabs[name].heed()


@command("cab CAB TRAIN", "put a cab signal on that train")
def ride(cabs: dict[str, Cab], roster: Roster, /, name: str, train_name: str) -> None:
    if (train := roster.trains.get(train_name)) is None:
        raise RefusedError("it has not come in")
    if train.device:
        cabs[train.device].ride(None)
    cabs[name].ride(train)


@command("acknowledge CAB", "the engineer acknowledges the whistle")
def acknowledge(cabs: dict[str, Cab], /, name: str) -> None:
    cabs[name].acknowledge()
