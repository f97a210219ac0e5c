"""Working the control machine."""

from typing import TYPE_CHECKING

from ctc.commands.arguments import CommandError
from ctc.commands.language import command
from ctc.office.routing import find_way

if TYPE_CHECKING:
    from ctc.railroad import Railroad


@command("lever LEVER L|N|R", "throw a lever; nothing moves until it is coded")
def lever(railroad: "Railroad", name: str, letter: str) -> None:
    if letter == "L" and name in railroad.territory.graph.switch_levers:
        raise CommandError(f"lever {name} is a switch lever; throw it to N or R")
    railroad.machine.levers[name] = letter


@command("code LEVER", "press the code button that serves a lever")
def code(railroad: "Railroad", name: str) -> None:
    railroad.machine.press(railroad.territory.column_of[name])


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
    graph = railroad.territory.graph
    signal = graph.plan.signals.get(name)
    thrown = (signal.lever or "") if signal else name
    if name not in graph.signal_levers and (name := thrown[:-1]) not in graph.signal_levers:
        raise CommandError("only a signal that has a lever can be cancelled; name it, or its lever")
    railroad.router.cancel(name)


@command("fleet|call-on SIGNAL_LEVER [on|off]", "set a toggle, which goes with the next code")
def toggle(railroad: "Railroad", kind: str, name: str, setting: str | None) -> None:
    if f"{kind}.{name}" not in railroad.territory.points.by_name:
        raise CommandError(f"no signal of lever {name} has a call-on; its plant file can add one")
    railroad.machine.set_toggle(f"{kind}.{name}", setting != "off")


@command("maintainer LEVER [on|off]", "set that column's maintainer call, likewise")
def maintainer(railroad: "Railroad", name: str, setting: str | None) -> None:
    button = railroad.territory.column_of[name].button
    railroad.machine.set_toggle(f"maintainer.{button}", setting != "off")
