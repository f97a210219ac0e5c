"""One running railroad: the field, the office and the trains on one clock."""

from collections.abc import Callable, Mapping

from ctc.api.snapshot import Event, Reply, Snapshot
from ctc.automatic.automation import Automation
from ctc.clock.pace import Pace
from ctc.clock.scheduler import Scheduler
from ctc.commands import LANGUAGE
from ctc.commands.language import Wait
from ctc.field.field import Field, Reading
from ctc.field.manual import ManualActions
from ctc.field.reports import report_steps
from ctc.field.startup import MotorRecord, StartConditions, StartupLock
from ctc.field.station import LETTER
from ctc.field.trackside import Trackside
from ctc.field.views import Views
from ctc.model.lamps import PREFIX
from ctc.model.points import LAMP_TEST
from ctc.model.territory import Territory
from ctc.office.authorities import Authorities
from ctc.office.control_machine import ControlMachine
from ctc.office.orders import Orders
from ctc.office.passing import Passing
from ctc.office.routing import Router
from ctc.office.train_sheet import Sheet
from ctc.records.journal import Journal
from ctc.records.log import Log
from ctc.trains.arrivals import Arrivals
from ctc.trains.crews import Crews
from ctc.trains.equipment import Equipment
from ctc.trains.roster import Roster
from interlocking.support.durations import countdown
from interlocking.support.memory import gc_paused


class Railroad:
    """Starts at rest. Its clock moves only when told, so a run repeats exactly.

    It belongs to one thread. A `Runner` gives it a thread of its own, a wall clock and boards.
    `wired` has the first reading of each field input that comes from a board.
    """

    @gc_paused()
    def __init__(
        self,
        territory: Territory,
        wired: Mapping[str, Reading] | None = None,
        conditions: StartConditions | None = None,
    ) -> None:
        self.territory: Territory = territory
        self.scheduler = scheduler = Scheduler()
        scheduler.now = conditions.time if conditions else 0.0
        self.startup_lock = StartupLock(conditions, scheduler)
        self.pace = Pace()
        self.log = log = Log(scheduler)
        self.field = field = Field(territory.plant, scheduler, wired or {}, conditions)
        # First, so that every other listener finds the views up to date.
        self.views: Views = Views(field)
        self.trackside = Trackside(field, scheduler)
        self.machine: ControlMachine = ControlMachine(
            territory, field, scheduler, log, self.startup_lock
        )
        self.manual = manual = ManualActions(self.trackside)
        self.router = Router(territory, self.machine, field, manual, scheduler, log)
        self.roster = Roster(territory, self.trackside, self.views, scheduler, log)
        self.arrivals: Arrivals = Arrivals(territory, field, self.roster, scheduler, log)
        self.crews = Crews(self.roster, field, manual, scheduler, log)
        self.equipment = Equipment(self.roster, self.trackside, scheduler, log)
        self.authorities = Authorities(territory, self.machine, field, log)
        self.passing = Passing(self.authorities, self.machine, field, self.roster, scheduler)
        self.orders = Orders(territory, self.authorities, self.roster, field, scheduler, log)
        self.sheet, self.journal = Sheet(territory, scheduler), Journal(scheduler)
        self.roster.listeners.append(self.sheet.note)
        self.automation: Automation = Automation(self)
        # The points that only wired parts have, or that they hold otherwise.
        self.terminals: dict[str, bool] = {}
        self.motors: dict[str, MotorRecord] = {}
        self.unconfirmed: list[str] = []  # real switches that a person is asked to look at
        self.confirm_switches: Callable[[], list[str]] = list
        report_steps(field, log)
        if conditions and conditions.resumed:
            log("info", "The run is resumed from its state file, with every signal at Stop")
            self.journal("# This run was resumed from a state file, so `play` will not repeat it.")
        if held := self.startup_lock.running():
            log("info", f"Time runs for {countdown(max(held.values()))} on {', '.join(held)}")

    def do(self, line: str) -> Reply:
        """Carry out one command, moving the clock if it waits."""
        answer = self.begin(line)
        while isinstance(answer, Wait):
            self.scheduler.run_until(min(self.scheduler.next_time(), answer.until))
            answer = answer.check(self.scheduler.now)
        return answer

    def begin(self, line: str) -> Reply | Wait:
        self.field.engine.now = self.scheduler.now  # for the countdowns in its phrases
        answer = LANGUAGE.run(self, line)
        self.scheduler.run_until(self.scheduler.now)
        return answer.check(self.scheduler.now) if isinstance(answer, Wait) else answer

    def drain(self) -> list[Event]:
        """The log since the last call."""
        return self.log.drain()

    def point(self, name: str) -> bool:
        """Any input or output, wired or not."""
        points, machine = self.territory.points, self.machine
        name = points.aliases.get(name, name)
        point = points.by_name.get(name)
        if name in self.terminals:
            return self.terminals[name]
        if point and point.follows:
            return any(map(self.point, point.follows))
        if point and point.device and point.rare:
            return self.field.read(f"switch.{point.device[1]}.motor") == name.endswith("reverse")
        if point is None or point.place == "field":
            return self.field.read(name)
        if name.startswith(PREFIX):
            return name.removeprefix(PREFIX) in machine.lamps or LAMP_TEST in machine.toggles
        if name.startswith("lever."):
            lever, way = name.removeprefix("lever.").rsplit(".", 1)
            return machine.levers[lever] == LETTER[way]
        return name in machine.toggles

    def snapshot(self) -> Snapshot:
        machine, views, frame = self.machine, self.views, self.machine.frame
        return Snapshot(
            time=self.scheduler.now,
            levers=machine.levers.frozen(),
            disagreeing={n: at for n, at in machine.handles.items() if at != machine.levers[n]},
            toggles=frozenset(machine.toggles),
            lamps=machine.lamps.frozen(),
            timing=frame.running() if frame else dict(machine.timing),
            bells=machine.bells,
            stale=machine.line.failed,
            signals=views.signals.frozen(),
            switches=views.switches.frozen(),
            occupied=views.occupied.frozen(),
            trains=tuple(map(self.roster.view, self.roster.trains.values())),
            indicators=views.indicators.frozen(),
            locks=views.locks.frozen(),
            mid_stroke=frozenset(filter(frame.in_mid_stroke, machine.levers) if frame else ()),
            authorities=tuple(self.authorities.in_effect.values()),
            automatic=self.automation.automatic,
            worked=self.automation.worked,
            sheet=self.sheet.rows,
            equipment=self.equipment.views(),
        )
