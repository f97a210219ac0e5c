"""Commands that only look: why, expect and state."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Protocol

from ctc.api.client import Reply
from ctc.api.snapshot import Snapshot
from ctc.clock.scheduler import Scheduler
from ctc.commands import reasons
from ctc.commands.arguments import find
from ctc.commands.language import LANGUAGE, Wait
from ctc.field.views import Views
from ctc.model.lamps import PREFIX
from ctc.model.territory import Territory
from ctc.office.control_machine import ControlMachine
from ctc.records.log import Log
from ctc.trains.arrivals import Arrivals
from ctc.trains.roster import Roster

command = partial(LANGUAGE.command, asks=True)


command("why SUBJECT", "what holds a signal, switch, lever or train")(reasons.explain)
command("why signal SIGNAL", "what holds a signal")(reasons.explain_signal)
command("why switch SWITCH", "what holds a switch")(reasons.explain_switch)
command("why circuit CIRCUIT", "what holds a circuit")(reasons.explain_circuit)
command("why indicator INDICATOR", "what holds an indicator")(reasons.explain_indicator)
command("why train TRAIN", "what holds a train")(reasons.explain_train)


class Readout(Protocol):
    """The whole railroad, to look at."""

    def snapshot(self) -> Snapshot: ...

    def point(self, name: str) -> bool: ...


def expect(
    scheduler: Scheduler,
    what: str,
    wanted: str,
    within: float | None,
    look: Callable[[], tuple[str, ...]],
) -> Wait:
    """`look` gives the words that are true of the thing just now."""

    def late() -> Reply:
        after = f" after {within:g} s" if within else ""
        return Reply(1, f"expected {what} {wanted}, but it is {', '.join(look())}{after}")

    until = scheduler.now + (within or 0)
    return Wait(until, lambda: Reply() if wanted in look() else None, late)


@command("expect signal SIGNAL stop|clear|proceed|dark [within TIME]", "check the field")
@command("expect signal SIGNAL RULE [within TIME]", "check an aspect by its rule number")
def expect_signal(
    territory: Territory,
    views: Views,
    scheduler: Scheduler,
    /,
    name: str,
    wanted: str,
    within: float | None,
) -> Wait:
    def look() -> tuple[str, ...]:
        view = views.signals[name]
        rules = dict.fromkeys((view.rule, territory.plant.rulebook.number(view.aspect)))
        return ("stop" if view.stop else "clear", *rules, *["dark"] * (set(view.heads) == {"dark"}))

    wanted = "clear" if wanted == "proceed" else wanted
    return expect(scheduler, f"signal {name}", wanted, within, look)


@command("expect switch SWITCH normal|reverse|none|locked|free|N|R [within TIME]", "check a switch")
def expect_switch(
    views: Views, scheduler: Scheduler, /, name: str, wanted: str, within: float | None
) -> Wait:
    def look() -> tuple[str, ...]:
        view = views.switches[name]
        return (view.position, "locked" if view.locked else "free")

    wanted = {"N": "normal", "R": "reverse"}.get(wanted, wanted)
    return expect(scheduler, f"switch {name}", wanted, within, look)


@command("expect indicator INDICATOR NAME [within TIME]", "check for an aspect, or dark")
def expect_indicator(
    territory: Territory,
    views: Views,
    scheduler: Scheduler,
    /,
    name: str,
    aspect: str,
    within: float | None,
) -> Wait:
    wanted = find(f"aspect of {name}", aspect, territory.plant.indicators[name].shows)
    shown = views.indicators
    return expect(scheduler, f"indicator {name}", wanted, within, lambda: (shown[name],))


@command("expect lever LEVER L|N|R|mid-stroke [within TIME]", "check the machine")
def expect_lever(
    machine: ControlMachine, scheduler: Scheduler, /, name: str, wanted: str, within: float | None
) -> Wait:
    def look() -> tuple[str, ...]:
        between = machine.frame and machine.frame.in_mid_stroke(name)
        return ("mid-stroke" if between else machine.levers[name],)

    return expect(scheduler, f"lever {name}", wanted, within, look)


@command("expect log WORDS [within TIME]", "check that one of the last lines of the log says this")
def expect_log(scheduler: Scheduler, log: Log, /, words: str, within: float | None) -> Wait:
    def look() -> tuple[str, ...]:
        said = any(words.casefold() in event.text.casefold() for event in log.recent)
        return (f'to say "{words}"' if said else "silent on that",)

    return expect(scheduler, "the log", f'to say "{words}"', within, look)


@command("expect circuit CIRCUIT occupied|clear [within TIME]", "check a circuit")
def expect_circuit(
    views: Views, scheduler: Scheduler, /, name: str, wanted: str, within: float | None
) -> Wait:
    def look() -> tuple[str, ...]:
        return ("occupied" if name in views.occupied else "clear",)

    return expect(scheduler, f"circuit {name}", wanted, within, look)


@command("expect lamp LAMP on|off [within TIME]", "check the office: lever.1.normal, circuit.1T")
def expect_lamp(
    machine: ControlMachine, scheduler: Scheduler, /, name: str, wanted: str, within: float | None
) -> Wait:
    def look() -> tuple[str, ...]:
        return ("on" if name.removeprefix(PREFIX) in machine.lamps else "off",)

    return expect(scheduler, f"lamp {name}", wanted, within, look)


@command("expect point POINT on|off [within TIME]", "check an input or output")
def expect_point(
    scheduler: Scheduler, whole: Readout, /, name: str, wanted: str, within: float | None
) -> Wait:
    def look() -> tuple[str, ...]:
        return ("on" if whole.point(name) else "off",)

    return expect(scheduler, f"point {name}", wanted, within, look)


@command("expect train ANY_TRAIN in CIRCUIT [within TIME]", "check where a train's engine is")
def expect_train_in(
    roster: Roster,
    arrivals: Arrivals,
    scheduler: Scheduler,
    /,
    name: str,
    circuit: str,
    within: float | None,
) -> Wait:
    return expect_train(roster, arrivals, scheduler, name, f"in {circuit}", within)


@command(
    "expect train ANY_TRAIN moving|standing|calling|wrecked|gone [within TIME]", "check a train"
)
def expect_train(
    roster: Roster,
    arrivals: Arrivals,
    scheduler: Scheduler,
    /,
    name: str,
    wanted: str,
    within: float | None,
) -> Wait:
    def look() -> tuple[str, ...]:
        if (train := roster.trains.get(name)) is None:
            return ("waiting to come in" if name in arrivals.waiting else "gone",)
        doing = "wrecked" if train.wrecked else "moving" if train.moving else "standing"
        where = f"in {train.legs[-1].move.piece.circuit}"
        return (doing, where, *["calling"] * bool(train.calling))

    return expect(scheduler, f"train {name}", wanted, within, look)


@command("state", "the field as it is, the office's lamps, and the trains")
def state(territory: Territory, roster: Roster, whole: Readout, /) -> Reply:
    now = whole.snapshot()
    data = {
        "time": round(now.time, 6),
        "signals": {
            name: {"stop": view.stop, "rule": view.rule, "heads": list(view.heads)}
            for name, view in now.signals.items()
        },
        "switches": {name: asdict(view) for name, view in now.switches.items()},
        "circuits": {name: {"occupied": name in now.occupied} for name in territory.graph.circuits},
        "lamps": {lamp: lamp in now.lamps for lamp in territory.every_lamp},
        "levers": dict(now.levers),
        "disagreeing": dict(now.disagreeing),
        "indicators": dict(now.indicators),
        "locks": {name: asdict(view) for name, view in now.locks.items()},
        "equipment": {f"{v.kind} {v.name}": list(v.states) for v in now.equipment},
        "authorities": {str(each.number): each.text for each in now.authorities},
        "trains": {t.name: asdict(t) | {"circuits": list(t.circuits)} for t in now.trains},
        "accidents": [*roster.accidents, *roster.overruns],
    }
    stop = territory.plant.rulebook.stop
    lists = {
        "Signals not at Stop": [
            f"{n} {v.rule}" for n, v in now.signals.items() if v.aspect != stop
        ],
        "Switches not normal": [
            f"{n} {v.position}" for n, v in now.switches.items() if v.position != "normal"
        ],
        "Switches locked": [name for name, view in now.switches.items() if view.locked],
        "Occupied": [name for name in territory.graph.circuits if name in now.occupied],
        "Trains": [f"{t.name} in {t.circuits[0]} at {t.mph:.0f} mph" for t in now.trains],
    }
    rare = {
        "Seals broken": [name for name, view in now.locks.items() if not view.sealed],
        "In effect": [f"No. {each.number} ({each.text})" for each in now.authorities],
    }
    lists |= {title: names for title, names in rare.items() if names}
    lines = (f"{title}: {', '.join(names) or 'none'}" for title, names in lists.items())
    return Reply(text="\n".join((f"Time: {territory.clock(now.time)}", *lines)), data=data)
