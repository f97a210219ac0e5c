"""Trains that are remembered on track that has no detector, or only spot sensors.

Such a circuit has a *memory* for each joint by which a train can come in, so it knows which way the
train is going, and one more for a train that came from nobody knows where. It has an *exit* for
each joint at which a train can be seen to come out. The circuit is occupied while any memory holds
a train, and the rest of the interlocking takes that for a detector's word. The guards are in
inference.py.
"""

from interlocking.devices.builder import Builder
from interlocking.layout.track import Border
from interlocking.logic.tables import Device, Step, Table
from interlocking.logic.terms import TRUE, Term, any_of
from interlocking.support.frozen import Freezable

MEMORY = Table(
    "memory",
    {
        "empty": "has no train",
        "near": "has a train next to it",
        "held": "has a train that has not been seen to come out",
        "seen": "has a train whose head has come out",
    },
    (
        Step("appear", ("empty", "near"), "held"),
        Step("approach", ("empty",), "near"),
        Step("vanish", ("near",), "held"),
        Step("lapse", ("near",), "empty"),
        Step("vacate", ("held", "seen"), "empty"),
        Step("come_out", ("held",), "seen"),
        Step("release", ("seen",), "empty"),
    ),
)
# It starts busy, since a train that is found there at the start may have come from anywhere.
EXIT = Table(
    "exit",
    {
        "busy": "has some other train beyond it, or is unknown",
        "quiet": "has no train beyond it",
        "passing": "is being passed by a train",
        "passed": "has a train beyond it that came out here",
    },
    (
        Step("come_out", ("quiet",), "passing"),
        Step("arrive", ("quiet",), "busy"),
        Step("go_on", ("passing",), "passed"),
        Step("clear", ("busy", "passed"), "quiet"),
    ),
)


class Remembered(Freezable):
    """One circuit. A person may `occupy` it or `vacate` it. Its `own` memory has no direction.

    `led` is true of a border while the way in is open there.
    """

    def __init__(self, builder: Builder, name: str) -> None:
        logic, graph, label = builder.logic, builder.graph, f"circuit {name}"
        self.name, self.circuit = name, builder.circuits[name]
        self.sensor = builder.sensors.get(name)
        self.borders = () if graph.circuits[name][0].unwatched else tuple(graph.borders(name))
        self.entries = {
            each: logic.device(MEMORY, f"{name}<{each.joint}", label) for each in self.borders
        }
        self.own = logic.device(MEMORY, name, label)
        self.memories = (*self.entries.values(), self.own)
        self.exits: dict[Border, Device] = {}
        self.led: dict[Border, Term] = {}
        self.occupy, self.vacate = (
            logic.input(f"control.{name}.{verb}", f"{label} is said to be {state}", "", pulse=True)
            for verb, state in (("occupy", "occupied"), ("vacate", "clear"))
        )
        holding = any_of(memory.is_("held", "seen") for memory in self.memories)
        self.holding = logic.output(f"remembered.{name}", holding)
        logic.repeats[self.circuit.contact.value] = ~self.holding
        logic.repeats[self.circuit.contact.known] = (
            self.sensor.contact.known if self.sensor else TRUE
        )
        if not self.sensor:
            logic.output(f"circuit.{name}.clear", self.circuit.reads_clear)


def install_memories(builder: Builder) -> dict[str, Remembered]:
    """Exits are made last, so that every memory has seen a train `passing` before that ends."""
    names = (name for name in builder.circuits if builder.plan.detection(name) != "whole")
    remembered = {name: Remembered(builder, name) for name in names}
    for name, each in remembered.items():
        for border in each.borders:
            if border.outside and border.outside.circuit not in builder.graph.spurs:
                each.exits[border] = builder.logic.device(EXIT, f"{name}>{border.joint}")
    return remembered
