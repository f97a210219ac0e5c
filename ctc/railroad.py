"""One running railroad: the field, the office and the trains on one clock."""

from collections.abc import Mapping
from concurrent.futures import Future
from functools import cached_property, partial

from ctc.api.client import Reply, answered
from ctc.api.events import Event, Listener, Subscription
from ctc.api.snapshot import Snapshot
from ctc.automatic.automation import Automation
from ctc.automatic.dispatcher import Dispatcher
from ctc.automatic.levers import Levers
from ctc.automatic.operators import Operators
from ctc.automatic.progress import Survey
from ctc.clock.pace import Pace
from ctc.clock.scheduler import Scheduler
from ctc.commands import LANGUAGE
from ctc.commands.asking import Readout
from ctc.commands.language import Wait
from ctc.commands.parts import Parts
from ctc.commands.posts import Posts
from ctc.commands.reach import Duties
from ctc.commands.reasons import Sources
from ctc.equipment import Simulations
from ctc.field.field import Field, Reading
from ctc.field.manual import ManualActions
from ctc.field.real_parts import RealParts
from ctc.field.reports import report_steps
from ctc.field.startup import StartConditions, StartupLock
from ctc.field.trackside import Trackside
from ctc.field.views import Views
from ctc.model.columns import LETTER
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
from ctc.trains.roster import Roster
from interlocking.support.durations import countdown
from interlocking.support.memory import gc_paused


class Railroad:
    """A `Client` that runs a `territory`, from `load_plant`, on a virtual clock.

    It starts at rest, and its clock moves only when a command waits, so a run repeats exactly. It
    belongs to one thread. A `Runner` gives it a thread of its own, a wall clock and boards, and
    passes it `wired`, the first reading of each wired input, and the `conditions` of a restart.
    """

    @gc_paused()
    def __init__(
        self,
        territory: Territory,
        wired: Mapping[str, Reading] | None = None,
        conditions: StartConditions | None = None,
    ) -> None:
        self.territory, self.pace, self.real_parts = territory, Pace(), RealParts()
        self.scheduler = scheduler = Scheduler(conditions.time if conditions else 0.0)
        self.startup_lock = StartupLock(conditions, scheduler)
        self.log = log = Log(scheduler)
        self.field = field = Field(territory, log, wired or {}, conditions)
        self.views = Views(field)  # first, so that every other listener finds it up to date
        self.trackside = Trackside(field)
        self.machine = machine = ControlMachine(field, self.startup_lock)
        self.manual = manual = ManualActions(field, self.trackside)
        self.router = Router(field, machine, manual)
        self.roster = roster = Roster(field, self.trackside, self.views)
        self.arrivals, self.crews = Arrivals(field, roster), Crews(field, roster, manual)
        self.equipment = Simulations(self.trackside, roster)
        self.authorities = Authorities(field, machine)
        self.passing = Passing(field, self.authorities, machine, roster)
        self.orders = Orders(field, self.authorities, roster)
        self.sheet, self.journal = Sheet(territory, scheduler), Journal(scheduler)
        roster.listeners.append(self.sheet.note)
        operators = Operators(field, self.router, roster, manual)
        self.automation = Automation(territory, operators, self._make_dispatcher)
        self._parts = parts = Parts({type(part): part for part in vars(self).values()})
        parts |= {Parts: parts, Readout: self, **self.equipment.as_parts()}
        for group in (Sources, Duties):
            parts[group] = group(*(parts[part] for part in group.__annotations__.values()))
        report_steps(field)
        if conditions and conditions.resumed:
            log("info", "The run is resumed from its state file, with every signal at Stop")
            self.journal("# This run was resumed from a state file, so `play` will not repeat it.")
        elif wired and (
            unseen := [c for c in territory.plant.remembered if c not in territory.graph.spurs]
        ):
            log("info", f"Nothing is known of {', '.join(unseen)}; `occupy` any that has a train")
        if held := self.startup_lock.running():
            log("info", f"Time runs for {countdown(max(held.values()))} on {', '.join(held)}")

    def do(self, line: str, *, post: str | None = None) -> Reply:
        """Carry out the command `line`, moving the clock if it waits. A bad one raises nothing.

        `post` is as for `Client.submit`.
        """
        answer = self.begin(line, post)
        while isinstance(answer, Wait):
            self.scheduler.run_until(min(self.scheduler.next_time(), answer.until))
            answer = answer.check(self.scheduler.now)
        return answer

    def begin(self, line: str, post: str | None = None) -> Reply | Wait:
        """As `do`, but a command that waits is handed back, and the clock does not move."""
        self.field.engine.now = self.scheduler.now  # for the countdowns in its phrases
        permit = None if post is None else partial(self._posts.check, post, self._parts)
        answer = LANGUAGE.run(self._parts, line, permit)
        self.scheduler.run_until(self.scheduler.now)
        return answer.check(self.scheduler.now) if isinstance(answer, Wait) else answer

    def submit(self, line: str, *, post: str | None = None) -> Future[Reply]:
        """As `Client.submit`. The command `line` has been carried out when this returns."""
        return answered(self.do(line, post=post))

    def subscribe(self, listener: Listener | None = None, *, earlier: bool = False) -> Subscription:
        """As `Client.subscribe`. A `listener` is called in mid-command, so must give none."""
        return self.log.feed.subscribe(listener, earlier)

    def drain(self) -> list[Event]:
        """Return the events since the last call, whatever any subscriber has read."""
        return self.log.feed.first.drain()

    def point(self, name: str) -> bool:
        """Return whether the input or output `name` is on, wired or not. Raises KeyError."""
        points, machine = self.territory.points, self.machine
        name = points.aliases.get(name, name)
        point = points.by_name.get(name)
        if name in self.real_parts.terminals:
            return self.real_parts.terminals[name]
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
        """Return the railroad as it now stands."""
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
            equipment=tuple(self.equipment.views()),
        )

    @cached_property
    def _posts(self) -> Posts:
        return Posts(self.territory)

    def _make_dispatcher(self) -> Dispatcher:
        survey = Survey(self.field, self.roster, self.arrivals, self.router)
        levers = Levers(self.field, self.machine, self.router, self.trackside, self.views)
        return Dispatcher(self.field, survey, levers, self.roster.calls, self.arrivals)
