"""Working the control machine."""

from ctc.api.errors import CommandError, RefusedError
from ctc.commands.language import command
from ctc.field.field import Field
from ctc.model.points import LAMP_TEST
from ctc.model.territory import Territory
from ctc.model.ways import find_way
from ctc.office.control_machine import ControlMachine
from ctc.office.routing import Router
from ctc.trains.roster import Roster
from ctc.trains.whistles import routes_for
from interlocking.layout.routes import Route


@command("lever LEVER L|N|R", "throw a lever; nothing moves until it is coded")
def lever(machine: ControlMachine, /, name: str, letter: str) -> None:
    if letter == "L" and name not in machine.territory.graph.signal_levers:
        raise CommandError(f"lever {name} is a switch lever; throw it to N or R")
    if refusal := machine.throw(name, letter):
        machine.log("refused", f"Lever {name} is locked: {refusal}")


@command("code LEVER", "press the code button that serves a lever")
def code(territory: Territory, machine: ControlMachine, /, name: str) -> None:
    machine.press(territory.column_of[name])


@command("wind SIGNAL_LEVER", "in a tower, run the clockwork release of a lever in mid-stroke")
def wind(machine: ControlMachine, /, name: str) -> None:
    if machine.frame is None:
        raise CommandError("only a tower has clockwork; here time runs by itself")
    machine.frame.wind(name)


@command("answer TRAIN", "line the route that a calling train wants")
def answer(field: Field, router: Router, roster: Roster, /, name: str) -> None:
    if refusal := router.line(wanted_route(field, roster, name)):
        raise RefusedError(refusal)


def wanted_route(field: Field, roster: Roster, name: str) -> Route:
    train = roster.trains.get(name)
    if train is None or train.calling is None:
        raise RefusedError("it is not calling")
    routes = routes_for(field.territory, train, train.calling)
    if not routes:
        raise RefusedError(f"no route from {train.calling} leads its way")
    return min(routes, key=lambda route: not field.interlocking.is_free(route))


@command("route SIGNAL EXIT [via CIRCUIT]", "work the levers and buttons for one route, or several")
def route(router: Router, /, entrance: str, exit_: str, via: str | None) -> None:
    plant = router.territory.plant
    way = find_way(plant, entrance, exit_, via)
    if not way:
        exits = ", ".join(dict.fromkeys(route.exit for route in plant.routes_from[entrance]))
        over = f" over {via}" if via else ""
        raise CommandError(f"no way leads from {entrance} to {exit_}{over}; its exits are {exits}")
    if not any(plant.plan.signals[route.entrance].lever for route in way):
        raise CommandError(f"signal {entrance} is automatic; start from one that has a lever")
    for each in way:
        if refusal := router.line(each):
            router.log("refused", f"Signal {each.entrance} is refused: {refusal}")
            return


@command("cancel SUBJECT", "take a signal away: centre its lever and code it")
def cancel(territory: Territory, router: Router, /, name: str) -> None:
    router.cancel(signal_lever(territory, name))


def signal_lever(territory: Territory, name: str) -> str:
    """From its own name, a signal's, or that of a side such as "2R"."""
    graph = territory.graph
    if name in graph.signal_levers:
        return name
    signal = graph.plan.signals.get(name)
    side = (signal.lever or "") if signal else name
    if side.endswith(("L", "R")) and side[:-1] in graph.signal_levers:
        return side[:-1]
    raise CommandError("only a signal that has a lever can be cancelled; name it, or its lever")


@command("fleet|call-on SIGNAL_LEVER [on|off]", "set a toggle, which goes with the next code")
def toggle(machine: ControlMachine, /, kind: str, name: str, setting: str | None) -> None:
    if f"{kind}.{name}" not in machine.territory.points.by_name:
        raise CommandError(f"no signal of lever {name} has a call-on; its plant file can add one")
    machine.set_toggle(f"{kind}.{name}", setting != "off")


@command("maintainer LEVER [on|off]", "set that column's maintainer call, for the next code")
def maintainer(machine: ControlMachine, /, name: str, setting: str | None) -> None:
    button = machine.territory.column_of[name].button
    machine.set_toggle(f"maintainer.{button}", setting != "off")


@command(
    "local SWITCH_OR_STATION [on|off]",
    "release a power switch or a station to a crew, or take it back",
)
def local(machine: ControlMachine, /, name: str, setting: str | None) -> None:
    for lever in local_levers(machine.territory, name):
        machine.hand_over(lever, setting != "off")


def local_levers(territory: Territory, name: str) -> list[str]:
    graph = territory.graph
    pieces = [graph.switches[name]] if name in graph.switches else graph.switch_levers.get(name)
    pieces = pieces or [p for circuit in territory.stations[name] for p in graph.circuits[circuit]]
    levers = dict.fromkeys(piece.lever for piece in pieces if piece.lever)
    if found := [lever for lever in levers if territory.plant.switches.levers[lever].local]:
        return found
    raise CommandError(f"{name} has no local buttons; give a power switch local_control = true")


@command("lamp-test on|off", "light every lamp of a built panel")
def lamp_test(machine: ControlMachine, /, setting: str) -> None:
    machine.set_toggle(LAMP_TEST, setting == "on")
