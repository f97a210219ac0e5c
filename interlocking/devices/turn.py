"""First come, first served: which of two automatic signals over one circuit was called first."""

from interlocking.logic.tables import Logic, Step, Table
from interlocking.logic.terms import Term

TABLE = Table(
    "turn",
    {"one": "is with the first of them", "other": "is with the second of them"},
    (Step("give", ("one",), "other"), Step("take_back", ("other",), "one")),
)


class Turn:
    """It goes to whichever waits alone, so it stays with the earlier while both do."""

    def __init__(self, logic: Logic, one: str, other: str) -> None:
        self.device = logic.device(TABLE, f"{one}/{other}", f"the turn of {one} and {other}")
        self.has = {one: self.device.is_("one"), other: self.device.is_("other")}

    def wire(self, waits: dict[str, Term]) -> None:
        one, other = (waits[signal] for signal in self.has)
        self.device.guard({"give": other & ~one, "take_back": one & ~other})
