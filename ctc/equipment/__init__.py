"""The simulated apparatus of each kind of equipment, and its commands.

There is a module for each of `interlocking.equipment.KINDS`, whose `SIMULATION` names its class. A
command gets all the devices of a kind by asking for a `dict[str, ThatClass]`. `why` and `expect`
are declared here, for every kind.
"""

from collections.abc import Iterator
from types import GenericAlias

from ctc.api.client import Reply
from ctc.api.snapshot import DeviceView
from ctc.commands.asking import Check, expectation
from ctc.commands.language import command
from ctc.commands.reasons import answer
from ctc.equipment.base import Simulation
from ctc.field.trackside import Trackside
from ctc.trains.roster import Roster
from interlocking.equipment import modules_in

CLASSES: dict[str, type[Simulation]] = {k: m.SIMULATION for k, m in modules_in(__name__).items()}


class Simulations(dict[str, dict[str, Simulation]]):
    """All of a railroad's equipment, by kind and by name."""

    def __init__(self, trackside: Trackside, roster: Roster) -> None:
        super().__init__({kind: {} for kind in CLASSES})
        for each in trackside.field.plant.equipment:
            self[each.kind][each.name] = CLASSES[each.kind](each.name, trackside, roster)

    def as_parts(self) -> dict[object, object]:
        return {GenericAlias(dict, (str, CLASSES[kind])): each for kind, each in self.items()}

    def views(self) -> Iterator[DeviceView]:
        for kind, devices in self.items():
            for name, each in devices.items():
                yield DeviceView(kind, name, each.states(), tuple(each.reasons()))


def _declare(kind: str, words: str) -> None:
    @command(f"why {kind} {kind.upper()}", f"how a {kind} stands", asks=True)
    def why(equipment: Simulations, /, name: str) -> Reply:
        device = equipment[kind][name]
        states = ", ".join(device.states())
        return answer(f"{kind.capitalize()} {name} ({states})", device.reasons())

    @expectation(f"{kind} {kind.upper()} {words}", f"check a {kind}")
    def check(equipment: Simulations, /, name: str, wanted: str) -> Check:
        return Check(f"{kind} {name}", wanted, equipment[kind][name].states)


for _kind, _class in CLASSES.items():
    _declare(_kind, _class.words)
