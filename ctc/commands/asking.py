"""Commands that only look: why, expect and state."""

from collections.abc import Callable, Collection
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar

from ctc.api.client import Reply
from ctc.api.snapshot import Snapshot
from ctc.clock.scheduler import Scheduler
from ctc.commands import reasons
from ctc.commands.arguments import find
from ctc.commands.language import LANGUAGE, Wait
from ctc.commands.parts import Parts
from ctc.field.views import Views
from ctc.model.columns import POSITION
from ctc.model.lamps import PREFIX
from ctc.model.points import READINGS
from ctc.model.territory import Territory
from ctc.office.control_machine import ControlMachine
from ctc.records.log import Log
from ctc.trains.arrivals import Arrivals
from ctc.trains.roster import Roster

command = partial(LANGUAGE.command, asks=True)
C = TypeVar("C", bound=Callable[..., "Check"])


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


class Check(NamedTuple):
    """`look` gives the words that are true of `what` just now, and one should be `wanted`."""

    what: str
    wanted: str
    look: Callable[[], Collection[str]]


def expectation(usage: str, help_: str) -> Callable[[C], C]:
    """Declare `expect USAGE [within TIME]`, by a function of the other arguments."""

    def declare(make: C) -> C:
        @command(f"expect {usage} [within TIME]", help_)
        def expect(parts: Parts, scheduler: Scheduler, /, *values: Any) -> Wait:
            (what, wanted, look), within = parts.call(make, *values[:-1]), values[-1] or 0
            after = f" after {within:g} s" if within else ""

            def late() -> Reply:
                return Reply(1, f"expected {what} {wanted}, but it is {', '.join(look())}{after}")

            return Wait(scheduler.now + within, lambda: Reply() if wanted in look() else None, late)

        return make

    return declare


@expectation("signal SIGNAL stop|clear|proceed|dark", "check the field")
@expectation("signal SIGNAL RULE", "check an aspect by its rule number")
def expect_signal(views: Views, /, name: str, wanted: str) -> Check:
    def look() -> list[str]:
        view = views.signals[name]
        rules = dict.fromkeys((view.rule, views.territory.plant.rulebook.number(view.aspect)))
        words = ["stop" if view.stop else "clear", *rules]
        return [*words, "dark"] if set(view.heads) == {"dark"} else words

    return Check(f"signal {name}", "clear" if wanted == "proceed" else wanted, look)


@expectation("switch SWITCH normal|reverse|none|locked|free|N|R", "check a switch")
def expect_switch(views: Views, /, name: str, wanted: str) -> Check:
    def look() -> list[str]:
        return [views.switches[name].position, "locked" if views.switches[name].locked else "free"]

    return Check(f"switch {name}", POSITION.get(wanted, wanted), look)


@expectation("indicator INDICATOR NAME", "check for an aspect, or dark")
def expect_indicator(views: Views, /, name: str, aspect: str) -> Check:
    wanted = find(f"aspect of {name}", aspect, views.territory.plant.indicators[name].shows)
    return Check(f"indicator {name}", wanted, lambda: [views.indicators[name]])


@expectation("lever LEVER L|N|R|mid-stroke", "check the machine")
def expect_lever(machine: ControlMachine, /, name: str, wanted: str) -> Check:
    def look() -> list[str]:
        between = machine.frame and machine.frame.in_mid_stroke(name)
        return ["mid-stroke" if between else machine.levers[name]]

    return Check(f"lever {name}", wanted, look)


@expectation("log WORDS", "check that one of the last lines of the log says this")
def expect_log(log: Log, /, words: str) -> Check:
    def look() -> list[str]:
        said = any(words.casefold() in event.text.casefold() for event in log.recent)
        return [f'to say "{words}"' if said else "silent on that"]

    return Check("the log", f'to say "{words}"', look)


@expectation("circuit CIRCUIT occupied|clear", "check a circuit")
def expect_circuit(views: Views, /, name: str, wanted: str) -> Check:
    what = f"circuit {name}"
    return Check(what, wanted, lambda: ["occupied" if name in views.occupied else "clear"])


@expectation("lamp LAMP on|off", "check the office: lever.1.normal, circuit.1T")
def expect_lamp(machine: ControlMachine, /, name: str, wanted: str) -> Check:
    lamp = name.removeprefix(PREFIX)
    return Check(f"lamp {name}", wanted, lambda: [READINGS[lamp in machine.lamps]])


@expectation("point POINT on|off", "check an input or output")
def expect_point(whole: Readout, /, name: str, wanted: str) -> Check:
    return Check(f"point {name}", wanted, lambda: [READINGS[whole.point(name)]])


@expectation("train ANY_TRAIN in CIRCUIT", "check where a train's engine is")
def expect_train_in(roster: Roster, arrivals: Arrivals, /, name: str, circuit: str) -> Check:
    return expect_train(roster, arrivals, name, f"in {circuit}")


@expectation("train ANY_TRAIN moving|standing|calling|wrecked|gone", "check a train")
def expect_train(roster: Roster, arrivals: Arrivals, /, name: str, wanted: str) -> Check:
    def look() -> list[str]:
        if (train := roster.trains.get(name)) is None:
            return ["waiting to come in" if name in arrivals.waiting else "gone"]
        doing = "wrecked" if train.wrecked else "moving" if train.moving else "standing"
        words = [doing, f"in {train.legs[-1].move.piece.circuit}"]
        return [*words, "calling"] if train.calling else words

    return Check(f"train {name}", wanted, look)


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
