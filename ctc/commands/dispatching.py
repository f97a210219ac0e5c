"""Working the control machine."""

from typing import TYPE_CHECKING

from ctc.commands.arguments import CommandError
from ctc.commands.language import command
from ctc.model.points import LAMP_TEST
from ctc.model.ways import find_way
from ctc.office.authorities import RefusedError
from ctc.trains.whistles import routes_for
from interlocking.layout.routes import Route

if TYPE_CHECKING:
    from ctc.railroad import Railroad


@command("lever LEVER L|N|R", "throw a lever; nothing moves until it is coded")
def lever(railroad: "Railroad", name: str, letter: str) -> None:
    if letter == "L" and name not in railroad.territory.graph.signal_levers:
        raise CommandError(f"lever {name} is a switch lever; throw it to N or R")
    if refusal := railroad.machine.throw(name, letter):
        railroad.log("refused", f"Lever {name} is locked: {refusal}")


@command("code LEVER", "press the code button that serves a lever")
def code(railroad: "Railroad", name: str) -> None:
    railroad.machine.press(railroad.territory.column_of[name])


@command("wind SIGNAL_LEVER", "in a tower, run the clockwork release of a lever in mid-stroke")
def wind(railroad: "Railroad", name: str) -> None:
    if railroad.machine.frame is None:
        raise CommandError("only a tower has clockwork; here time runs by itself")
    railroad.machine.frame.wind(name)


@command("answer TRAIN", "line the route that a calling train wants")
def answer(railroad: "Railroad", name: str) -> None:
    if refusal := railroad.router.line(wanted_route(railroad, name)):
        raise RefusedError(refusal)


def wanted_route(railroad: "Railroad", name: str) -> Route:
    train = railroad.roster.trains.get(name)
    if train is None or train.calling is None:
        raise RefusedError("it is not calling")
    plant, value = railroad.territory.plant, railroad.field.engine.value
    routes = routes_for(railroad.territory, train, train.calling)
    if not routes:
        raise RefusedError(f"no route from {train.calling} leads its way")
    return min(routes, key=lambda r: not value(plant.empty[r] & plant.route_locks[r].unopposed))


@command("route SIGNAL EXIT [via CIRCUIT]", "work the levers and buttons for one route, or several")
def route(railroad: "Railroad", entrance: str, exit_: str, via: str | None) -> None:
    plant = railroad.territory.plant
    way = find_way(plant, entrance, exit_, via)
    if not way:
        exits = ", ".join(dict.fromkeys(route.exit for route in plant.routes_from[entrance]))
        over = f" over {via}" if via else ""
        raise CommandError(f"no way leads from {entrance} to {exit_}{over}; its exits are {exits}")
    if not any(plant.plan.signals[route.entrance].lever for route in way):
        raise CommandError(f"signal {entrance} is automatic; start from one that has a lever")
    for each in way:
        if refusal := railroad.router.line(each):
            railroad.log("refused", f"Signal {each.entrance} is refused: {refusal}")
            return


@command("cancel SUBJECT", "take a signal away: centre its lever and code it")
def cancel(railroad: "Railroad", name: str) -> None:
    railroad.router.cancel(signal_lever(railroad, name))


def signal_lever(railroad: "Railroad", name: str) -> str:
    """From its own name, a signal's, or that of a side such as "2R"."""
    graph = railroad.territory.graph
    if name in graph.signal_levers:
        return name
    signal = graph.plan.signals.get(name)
    side = (signal.lever or "") if signal else name
    if side.endswith(("L", "R")) and side[:-1] in graph.signal_levers:
        return side[:-1]
    raise CommandError("only a signal that has a lever can be cancelled; name it, or its lever")


@command("fleet|call-on SIGNAL_LEVER [on|off]", "set a toggle, which goes with the next code")
def toggle(railroad: "Railroad", kind: str, name: str, setting: str | None) -> None:
    if f"{kind}.{name}" not in railroad.territory.points.by_name:
        raise CommandError(f"no signal of lever {name} has a call-on; its plant file can add one")
    railroad.machine.set_toggle(f"{kind}.{name}", setting != "off")


@command("maintainer LEVER [on|off]", "set that column's maintainer call, for the next code")
def maintainer(railroad: "Railroad", name: str, setting: str | None) -> None:
    button = railroad.territory.column_of[name].button
    railroad.machine.set_toggle(f"maintainer.{button}", setting != "off")


@command("lamp-test on|off", "light every lamp of a built panel")
def lamp_test(railroad: "Railroad", setting: str) -> None:
    railroad.machine.set_toggle(LAMP_TEST, setting == "on")
