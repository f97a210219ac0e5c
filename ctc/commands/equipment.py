"""Drawbridges, staffs and cab signals."""

from typing import TYPE_CHECKING

from ctc.api.snapshot import DeviceView, Reply
from ctc.commands.arguments import CommandError, find
from ctc.commands.asking import expect
from ctc.commands.language import Wait, command
from ctc.commands.reasons import answer
from ctc.office.authorities import RefusedError

if TYPE_CHECKING:
    from ctc.railroad import Railroad


@command("bridge BRIDGE open|close", "the tender's lever; the span opens once it is unlocked")
def bridge(railroad: "Railroad", name: str, verb: str) -> None:
    railroad.equipment.spans[name].ask(verb == "open")


@command("staff STAFF divide", "two trains are to follow: the next takes only the first part")
def divide(railroad: "Railroad", name: str) -> None:
    if len(railroad.territory.plant.plan.staffs[name].parts) < 2:
        raise CommandError(f"staff {name} is in one piece; its plant file can give it parts")
    railroad.equipment.staffs[name].divided = True


@command("staff STAFF give TRAIN", "have the staff carried from its box to a train")
def give(railroad: "Railroad", name: str, train: str) -> None:
    railroad.equipment.staffs[name].give(train)


@command("staff STAFF return [NAME]", "have it brought back to a box, when its limits are clear")
def bring_back(railroad: "Railroad", name: str, box: str | None) -> None:
    boxes = railroad.territory.plant.plan.staffs[name].boxes
    railroad.equipment.staffs[name].bring_back(find("staff box", box or boxes[0], boxes))


@command("cab CAB attended|unattended", "whether the simulated engineer acknowledges")
def attend(railroad: "Railroad", name: str, setting: str) -> None:
    railroad.equipment.cabs[name].attended = setting == "attended"
    railroad.equipment.cabs[name].heed()


@command("cab CAB TRAIN", "put a cab signal on that train")
def ride(railroad: "Railroad", name: str, train_name: str) -> None:
    if (train := railroad.roster.trains.get(train_name)) is None:
        raise RefusedError("it has not come in")
    if train.cab:
        railroad.equipment.cabs[train.cab].ride(None)
    railroad.equipment.cabs[name].ride(train)


@command("acknowledge CAB", "the engineer acknowledges the whistle")
def acknowledge(railroad: "Railroad", name: str) -> None:
    railroad.equipment.cabs[name].acknowledge()


def _view(railroad: "Railroad", kind: str, name: str) -> DeviceView:
    return next(v for v in railroad.equipment.views() if (v.kind, v.name) == (kind, name))


def _declare(kind: str, states: str) -> None:
    slot = kind.upper()

    @command(f"why {kind} {slot}", f"how a {kind} stands", asks=True)
    def why(railroad: "Railroad", name: str) -> Reply:
        view = _view(railroad, kind, name)
        return answer(f"{kind.capitalize()} {name} ({', '.join(view.states)})", list(view.reasons))

    @command(f"expect {kind} {slot} {states} [within TIME]", f"check a {kind}", asks=True)
    def check(railroad: "Railroad", name: str, wanted: str, within: float | None) -> Wait:
        what = f"{kind} {name}"
        return expect(railroad, what, wanted, within, lambda: _view(railroad, kind, name).states)


_declare("bridge", "locked|unlocked|open|closing")
_declare("staff", "NAME")
_declare("cab", "clear|approach|restricting|dark|warning|overdue")
