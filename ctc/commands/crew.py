"""What crews, operators and yardmen do by hand."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ctc.commands.arguments import CommandError, find
from ctc.commands.language import command
from ctc.field.station import POSITION
from interlocking.description.plan import DARK

if TYPE_CHECKING:
    from ctc.railroad import Railroad


def _lock(railroad: "Railroad", name: str) -> str:
    graph = railroad.territory.graph
    return name if name in graph.locks else graph.switches[name].lock or ""


@command("hand SWITCH N|R", "the crew throws a switch by hand, with its lock lever")
def hand(railroad: "Railroad", name: str, letter: str) -> None:
    switch = railroad.territory.graph.switches[name]
    if refusal := railroad.manual.throw(switch, POSITION[letter]):
        railroad.log("refused", f"Switch {name} cannot be thrown by hand: {refusal}")


@command("selector SWITCH hand|motor", "take a dual-control switch on hand throw, or give it back")
def selector(railroad: "Railroad", name: str, setting: str) -> None:
    graph = railroad.territory.graph
    if not graph.plan.switches[name].dual_control:
        raise CommandError(f"switch {name} has no selector; its plant file can add dual_control")
    railroad.manual.select(graph.switches[name].lever or "", setting == "hand")


@command("unlock|relock LOCK", "release an electric lock, or take that back; code included")
def unlock(railroad: "Railroad", verb: str, name: str) -> None:
    lock = _lock(railroad, name)
    if lock not in railroad.machine.levers:
        railroad.log("info", f"Lock {lock} has no lever; its crew needs nobody's release")
    elif refusal := railroad.router.unlock(lock, verb == "unlock"):
        railroad.log("refused", f"Lever {lock} is refused: {refusal}")


@command("open|close LOCK", "the crew opens the lock box, or takes off its padlock")
@command("emergency|reseal LOCK", "the crew breaks the seal of the emergency release")
def at_the_lock(railroad: "Railroad", verb: str, name: str) -> None:
    manual, lock = railroad.manual, _lock(railroad, name)
    acts: dict[str, Callable[[str], str | None]] = {
        "open": manual.open,
        "close": manual.close,
        "emergency": manual.break_seal,
        "reseal": manual.reseal,
    }
    if refusal := acts[verb](lock):
        railroad.log("refused", f"Lock {lock}: {verb} is refused: {refusal}")


@command("push BUTTON [for TIME]", "the crew pushes the time release of a lock or of a signal")
def push(railroad: "Railroad", name: str, seconds: float | None) -> None:
    if button := railroad.territory.plant.buttons.get(name):
        railroad.manual.press(name, button.hold if seconds is None else seconds)
    elif refusal := railroad.manual.push(lock := _lock(railroad, name)):
        railroad.log("refused", f"Lock {lock} does not run time: {refusal}")


@command(
    "show INDICATOR NAME [for TIME]", "give an indicator by hand: a letter, a white light, or dark"
)
def show(railroad: "Railroad", name: str, aspect: str, seconds: float | None) -> None:
    by_hand = railroad.territory.plant.plan.indicators[name].by_hand
    if not by_hand:
        raise CommandError(f"{name} is not given by hand; ask why it shows what it does")
    railroad.manual.show(name, find(f"aspect of {name}", aspect, (*by_hand, DARK)), seconds)


@command("train take TRAIN SWITCH", "its crew is to stop at a hand switch, and go in there")
def take(railroad: "Railroad", name: str, switch: str) -> None:
    if lever := railroad.territory.graph.switches[switch].lever:
        raise CommandError(f"switch {switch} is worked from lever {lever}; line a route instead")
    train = railroad.roster.trains.get(name) or railroad.arrivals.waiting[name][0]
    train.orders.add(switch)
    railroad.roster.rouse(train)
