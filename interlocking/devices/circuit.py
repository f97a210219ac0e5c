"""A track circuit. It counts as clear only after it has read clear for the loss-of-shunt time."""

from interlocking.logic.builder import LogicBuilder
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import all_of
from interlocking.support.frozen import Freezable

TABLE = Table(
    "circuit",
    {
        "clear": "is clear",
        "occupied": "is occupied",
        "clearing": "was occupied a moment ago (loss-of-shunt time),",
    },
    (
        Step("shunt", ("clear", "clearing"), "occupied"),
        Step("pick_up", ("occupied",), "clearing"),
        Step("prove", ("clearing",), "clear"),
    ),
    timed=("clearing",),
)


class Circuit(Freezable):
    def __init__(self, logic: LogicBuilder, name: str, shunt: float) -> None:
        self.device = device = logic.device(TABLE, name, seconds=shunt)
        self.contact = logic.contact(
            f"circuit.{name}.clear", f"circuit {name} is clear", f"circuit {name} is occupied", True
        )
        self.reads_clear = made = logic.relay(f"{name}.reads-clear", self.contact.made)
        self.shunted = logic.seen_open(f"{name}.shunted", self.contact)
        self.clear = logic.relay(f"{name}.clear", all_of((made, device.is_("clear")), first=True))
        device.guard(shunt=~made, pick_up=made, prove=device.expired)
