"""What happens out on the line: shunts, detectors, failures and trains."""

from typing import TYPE_CHECKING

from ctc.commands.arguments import CommandError
from ctc.commands.language import command
from ctc.model.territory import TrainKind
from ctc.trains.arrivals import NoRoomError

if TYPE_CHECKING:
    from ctc.railroad import Railroad


@command("occupy|vacate CIRCUIT", "shunt a circuit by hand, or take that shunt off")
def occupy(railroad: "Railroad", verb: str, circuit: str) -> None:
    railroad.trackside.shunt(circuit, "hand", verb == "occupy")


@command("trip|reset DETECTOR", "a detector trips, or is reset")
def trip(railroad: "Railroad", verb: str, name: str) -> None:
    railroad.field.drive({f"detector.{name}.clear": verb == "reset"})


@command("force INPUT on|off|unknown|free", "hold a simulated input of the logic, for a test")
def force(railroad: "Railroad", name: str, setting: str) -> None:
    field, logic = railroad.field, railroad.territory.plant.logic
    if field.wired:
        raise CommandError("the field is wired, so no input can be forced; run without its wiring")
    if name not in logic.contacts:
        if setting not in ("on", "off"):
            raise CommandError(f"{name} is a control, not a contact; force it on or off")
        field.control({logic.inputs[name]: setting == "on"})
    elif setting == "free":
        field.unforce(name)
    else:
        field.force(name, None if setting == "unknown" else setting == "on")


@command("fail|mend switch SWITCH", "a failed switch neither moves nor indicates")
def fail_switch(railroad: "Railroad", verb: str, name: str) -> None:
    railroad.trackside.switches[name].fail(verb == "fail")


@command("confirm", "the real switches that were named are clear of trains, and may move")
def confirm(railroad: "Railroad") -> None:
    if switches := railroad.confirm_switches():
        railroad.log("info", f"Switch {', '.join(switches)} is confirmed, and may move")
    else:
        railroad.log("info", "No switch is waiting to be confirmed")


@command("fail|mend circuit CIRCUIT", "a failed circuit reads occupied")
def fail_circuit(railroad: "Railroad", verb: str, name: str) -> None:
    railroad.trackside.shunt(name, "failure", verb == "fail")


@command("fail|mend lamp SIGNAL [NUMBER]", "the lamp of one head, from the top, or of all")
def fail_lamp(railroad: "Railroad", verb: str, signal: str, head: float | None) -> None:
    heads = range(1, railroad.territory.plant.masts[signal].size + 1)
    if head is not None and head not in heads:
        raise CommandError(f"the heads of signal {signal} are {', '.join(map(str, heads))}")
    chosen = (number for number in heads if head in (None, number))
    railroad.field.drive({f"signal.{signal}.{number}.lit": verb == "mend" for number in chosen})


@command("fail|mend line", "the code line")
def fail_line(railroad: "Railroad", verb: str) -> None:
    if railroad.machine.frame:
        raise CommandError("a tower has no code line; fail a switch, a circuit or a lamp")
    if railroad.machine.line.failed != (failed := verb == "fail"):
        railroad.log(
            "alarm" if failed else "info", f"The code line is {'down' if failed else 'up'}"
        )
        railroad.machine.line.fail(failed)


@command(
    "train add NAME PLACE [passenger|freight|engine] [FEET] [to DESTINATION]",
    "a train comes in at an edge, or stands at a signal",
)
def add_train(
    railroad: "Railroad",
    name: str,
    at: str,
    kind: TrainKind | None,
    feet: float | None,
    to: str | None,
) -> None:
    if railroad.arrivals.known(name):
        raise CommandError(f'there is already a train "{name}"; choose another name')
    if feet and feet < 10:
        raise CommandError("a train is at least 10 ft long; give its full-size length")
    try:
        railroad.arrivals.add(name, at, kind or "freight", feet, to)
    except NoRoomError as error:
        raise CommandError(str(error)) from None


@command("train remove TRAIN", "lift a train off the track")
def remove_train(railroad: "Railroad", name: str) -> None:
    if not railroad.arrivals.waiting.pop(name, None):
        railroad.roster.remove(railroad.roster.trains[name])


@command("train reverse TRAIN", "a standing train goes back the way it came, on sight")
def reverse_train(railroad: "Railroad", name: str) -> None:
    train = railroad.roster.trains.get(name)
    if train is None or train.moving or train.wrecked or train.tail < train.legs[0].start:
        railroad.log("refused", f"{name} can reverse only when it stands, sound, inside the plant")
    else:
        railroad.roster.turn(train)


@command("timetable on|off", "run the plant's daily trains")
def timetable(railroad: "Railroad", setting: str) -> None:
    railroad.arrivals.follow_timetable(setting == "on")
