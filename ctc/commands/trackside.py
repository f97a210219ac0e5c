"""What happens out on the line: shunts, detectors, failures and trains."""

from ctc.api.errors import CommandError
from ctc.commands.language import command
from ctc.field.field import Field
from ctc.field.real_parts import RealParts
from ctc.field.trackside import Trackside
from ctc.model.territory import Territory, TrainKind
from ctc.office.control_machine import ControlMachine
from ctc.records.log import Log
from ctc.trains.arrivals import Arrivals, NoRoomError
from ctc.trains.roster import Roster


@command("occupy|vacate CIRCUIT", "put a hand shunt on or off; with no detector, report a train")
def occupy(trackside: Trackside, /, verb: str, circuit: str) -> None:
    trackside.by_hand(circuit, verb == "occupy")


@command("trip|reset DETECTOR", "a detector trips, or is reset")
def trip(field: Field, /, verb: str, name: str) -> None:
    field.drive({f"detector.{name}.clear": verb == "reset"})


@command("force INPUT on|off|unknown|free", "hold a simulated input of the logic, for a test")
def force(territory: Territory, field: Field, /, name: str, setting: str) -> None:
    logic = territory.plant.logic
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
def fail_switch(trackside: Trackside, /, verb: str, name: str) -> None:
    trackside.switches[name].fail(verb == "fail")


@command("confirm", "the real switches that were named are clear of trains, and may move")
def confirm(real_parts: RealParts, log: Log, /) -> None:
    if switches := real_parts.confirm():
        log("info", f"Switch {', '.join(switches)} is confirmed, and may move")
    else:
        log("info", "No switch is waiting to be confirmed")


@command("fail|mend circuit CIRCUIT", "a failed circuit reads occupied")
def fail_circuit(trackside: Trackside, /, verb: str, name: str) -> None:
    if trackside.field.plant.plan.detection(name) == "none":
        raise CommandError(f"circuit {name} has no detector to fail; occupy it instead")
    trackside.shunt(name, "failure", verb == "fail")


@command("fail|mend lamp SIGNAL [NUMBER]", "the lamp of one head, from the top, or of all")
def fail_lamp(field: Field, /, verb: str, signal: str, head: float | None) -> None:
    heads = range(1, field.territory.plant.masts[signal].size + 1)
    if head is not None and head not in heads:
        raise CommandError(f"the heads of signal {signal} are {', '.join(map(str, heads))}")
    chosen = (number for number in heads if head in (None, number))
    field.drive({f"signal.{signal}.{number}.lit": verb == "mend" for number in chosen})


@command("fail|mend line", "the code line")
def fail_line(machine: ControlMachine, log: Log, /, verb: str) -> None:
    if machine.frame:
        raise CommandError("a tower has no code line; fail a switch, a circuit or a lamp")
    if machine.line.failed != (failed := verb == "fail"):
        log("alarm" if failed else "info", f"The code line is {'down' if failed else 'up'}")
        machine.line.fail(failed)


@command(
    "train add NAME PLACE [passenger|freight|engine] [FEET] [to DESTINATION]",
    "a train comes in at an edge, or stands at a signal",
)
def add_train(
    arrivals: Arrivals,
    /,
    name: str,
    at: str,
    kind: TrainKind | None,
    feet: float | None,
    to: str | None,
) -> None:
    if arrivals.known(name):
        raise CommandError(f'there is already a train "{name}"; choose another name')
    scale = arrivals.territory.plant.plan.scale
    if feet and (feet := feet * (scale or 1)) < 10:
        cure = "give its length in feet" if scale else "give its full-size length"
        raise CommandError(f"a train is at least {10 / (scale or 1):.2g} ft long; {cure}")
    try:
        arrivals.add(name, at, kind or "freight", feet, to)
    except NoRoomError as error:
        raise CommandError(str(error)) from None


@command("train remove TRAIN", "lift a train off the track")
def remove_train(roster: Roster, arrivals: Arrivals, /, name: str) -> None:
    if not arrivals.waiting.pop(name, None):
        roster.remove(roster.trains[name])


@command("train reverse TRAIN", "a standing train goes back the way it came, on sight")
def reverse_train(roster: Roster, log: Log, /, name: str) -> None:
    train = roster.trains.get(name)
    if train is None or train.moving or train.wrecked or train.tail < train.legs[0].start:
        log("refused", f"{name} can reverse only when it stands, sound, inside the plant")
    else:
        roster.turn(train)


@command("timetable on|off", "run the plant's daily trains")
def timetable(arrivals: Arrivals, /, setting: str) -> None:
    arrivals.follow_timetable(setting == "on")
