"""A track circuit. It counts as clear only after it has read clear for the loss-of-shunt time."""

from interlocking.layout.graph import TrackGraph
from interlocking.logic.builder import Contact, LogicBuilder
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
    """Its `contact` is a detector's, or else repeats what is remembered (see memory.py)."""

    def __init__(self, logic: LogicBuilder, name: str, contact: Contact, shunt: float) -> None:
        self.device = device = logic.device(TABLE, name, seconds=shunt)
        self.contact = contact
        self.reads_clear = made = logic.relay(f"{name}.reads-clear", contact.made)
        self.shunted = logic.seen_open(f"{name}.shunted", contact)
        self.clear = logic.relay(f"{name}.clear", all_of((made, device.is_("clear")), first=True))
        device.guard(shunt=~made, pick_up=made, prove=device.expired)


def install_circuits(
    logic: LogicBuilder, graph: TrackGraph
) -> tuple[dict[str, Circuit], dict[str, Circuit]]:
    """Every circuit, and then the sensors: each detector as the memories read it.

    A sensor is made before its circuit, and so its time is up first. A train is therefore
    remembered on undetected track before the circuit that it has left counts as clear.
    """
    plan, circuits, sensors = graph.plan, {}, {}
    partial = [name for name in plan.circuits if plan.detection(name) != "whole"]
    beside = (each.outside for name in partial for each in graph.borders(name))
    watched = {*partial, *(piece.circuit for piece in beside if piece)}
    for name in graph.circuits:
        point, label = f"circuit.{name}.clear", f"circuit {name}"
        if plan.detection(name) != "none":
            contact = logic.contact(point, f"{label} is clear", f"{label} is occupied", True)
            if name in watched:
                sensors[name] = Circuit(logic, f"{name}.sensor", contact, plan.shunt(name))
        if plan.detection(name) != "whole":
            cure = "until it is seen beyond, or you vacate the circuit"
            cure = "until you vacate the circuit" if name in graph.spurs else cure
            held = f"a train is remembered in {label}, {cure}"
            contact = Contact(
                logic.input(
                    f"remembered.{name}.clear", f"{label} is taken to be clear", held, True
                ),
                logic.input(f"remembered.{name}.clear?", "", f"input {point} is unknown", True),
            )
        circuits[name] = Circuit(logic, name, contact, plan.shunt(name))
    return circuits, sensors
