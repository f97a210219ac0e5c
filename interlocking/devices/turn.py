"""First come, first served: which of two automatic signals over one circuit was called first."""

from itertools import combinations

from interlocking.devices.builder import Builder
from interlocking.logic.builder import LogicBuilder
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import Term

TABLE = Table(
    "turn",
    {"one": "is with the first of them", "other": "is with the second of them"},
    (Step("give", ("one",), "other"), Step("take_back", ("other",), "one")),
)


class Turn:
    """It goes to whichever waits alone, so it stays with the earlier while both do."""

    def __init__(self, logic: LogicBuilder, one: str, other: str) -> None:
        self.device = logic.device(TABLE, f"{one}/{other}", f"the turn of {one} and {other}")
        self.has = {one: self.device.is_("one"), other: self.device.is_("other")}

    def wire(self, waits: dict[str, Term]) -> None:
        one, other = (waits[signal] for signal in self.has)
        self.device.guard(give=other & ~one, take_back=one & ~other)


def install_turns(builder: Builder) -> list[Turn]:
    """Made before the routes, so that a turn steps first and sees a route while it is taken."""
    circuits = {
        name: {circuit for route in routes for circuit in route.circuits}
        for name, routes in builder.layout.routes_from.items()
        if name in builder.layout.locking and not builder.plan.signals[name].lever
    }
    pairs = combinations(circuits, 2)
    return [Turn(builder.logic, a, b) for a, b in pairs if circuits[a] & circuits[b]]
