"""What crews, operators and yardmen do by hand."""

from collections.abc import Callable

from ctc.api.errors import CommandError
from ctc.commands.arguments import find
from ctc.commands.language import command
from ctc.field.manual import ManualActions
from ctc.model.columns import POSITION
from ctc.model.territory import Territory
from ctc.office.control_machine import ControlMachine
from ctc.office.routing import Router
from ctc.records.log import Log
from ctc.trains.arrivals import Arrivals
from ctc.trains.roster import Roster
from interlocking.description.plan import DARK


def _lock(territory: Territory, name: str) -> str:
    graph = territory.graph
    return name if name in graph.locks else graph.switches[name].lock or ""


@command("hand SWITCH N|R", "the crew throws a switch by hand, with its lock lever")
def hand(territory: Territory, manual: ManualActions, log: Log, /, name: str, letter: str) -> None:
    switch = territory.graph.switches[name]
    if refusal := manual.throw(switch, POSITION[letter]):
        log("refused", f"Switch {name} cannot be thrown by hand: {refusal}")


@command("selector SWITCH hand|motor", "take a dual-control switch on hand throw, or give it back")
def selector(territory: Territory, manual: ManualActions, /, name: str, setting: str) -> None:
    graph = territory.graph
    if not graph.plan.switches[name].dual_control:
        raise CommandError(f"switch {name} has no selector; its plant file can add dual_control")
    manual.select(graph.switches[name].lever or "", setting == "hand")


@command("button SWITCH N|R", "the crew presses a fascia button of a switch under local control")
def local_button(manual: ManualActions, log: Log, /, name: str, letter: str) -> None:
    if refusal := manual.press_local(manual.territory.graph.switches[name], POSITION[letter]):
        log("refused", f"Switch {name} does not answer its button: {refusal}")


@command("unlock|relock LOCK", "release an electric lock, or take that back; code included")
def unlock(machine: ControlMachine, router: Router, /, verb: str, name: str) -> None:
    lock = _lock(machine.territory, name)
    if lock not in machine.levers:
        machine.log("info", f"Lock {lock} has no lever; its crew needs nobody's release")
    elif refusal := router.unlock(lock, verb == "unlock"):
        machine.log("refused", f"Lever {lock} is refused: {refusal}")


@command("open|close LOCK", "the crew opens the lock box, or takes off its padlock")
@command("emergency|reseal LOCK", "the crew breaks the seal of the emergency release")
def at_the_lock(manual: ManualActions, /, verb: str, name: str) -> None:
    lock = _lock(manual.territory, name)
    acts: dict[str, Callable[[str], str | None]] = {
        "open": manual.open,
        "close": manual.close,
        "emergency": manual.break_seal,
        "reseal": manual.reseal,
    }
    if refusal := acts[verb](lock):
        manual.log("refused", f"Lock {lock}: {verb} is refused: {refusal}")


@command("push BUTTON [for TIME]", "the crew pushes the time release of a lock or of a signal")
def push(manual: ManualActions, /, name: str, seconds: float | None) -> None:
    if button := manual.territory.plant.buttons.get(name):
        manual.press(name, button.hold if seconds is None else seconds)
    elif refusal := manual.push(lock := _lock(manual.territory, name)):
        manual.log("refused", f"Lock {lock} does not run time: {refusal}")


@command(
    "show INDICATOR NAME [for TIME]", "give an indicator by hand: a letter, a white light, or dark"
)
def show(manual: ManualActions, /, name: str, aspect: str, seconds: float | None) -> None:
    by_hand = manual.territory.plant.plan.indicators[name].by_hand
    if not by_hand:
        raise CommandError(f"{name} is not given by hand; ask why it shows what it does")
    manual.show(name, find(f"aspect of {name}", aspect, (*by_hand, DARK)), seconds)


@command("train take TRAIN SWITCH", "its crew is to stop at a hand switch, and go in there")
def take(roster: Roster, arrivals: Arrivals, /, name: str, switch: str) -> None:
    if lever := roster.territory.graph.switches[switch].lever:
        raise CommandError(f"switch {switch} is worked from lever {lever}; line a route instead")
    train = roster.trains.get(name) or arrivals.waiting[name][0]
    train.orders.add(switch)
    roster.rouse(train)
