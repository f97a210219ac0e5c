"""A train staff, whole or in parts, and its boxes.

A box gives up a part only if the whole staff has been in that box since it was last in the other.
So all who hold a part are going the same way.
"""

from interlocking.devices.builder import Builder
from interlocking.equipment.base import Equipment, Signalling
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, Term, all_of, any_of, none_of
from interlocking.support.problems import mistake, no_such

ENDS = ("first", "second")
_STATES = {
    "unseen": "has not been seen whole",
    **{f"in-{end}": f"is in its {end} box" for end in ENDS},
    **{f"out-{end}": f"has been taken from its {end} box" for end in ENDS},
}
TABLE = Table(
    "staff",
    _STATES,
    (
        *(Step(f"lodge_{e}", tuple(s for s in _STATES if s != f"in-{e}"), f"in-{e}") for e in ENDS),
        *(Step(f"take_{end}", (f"in-{end}",), f"out-{end}") for end in ENDS),
    ),
)


class TrainStaff(Equipment):
    kind, noun, keeps_state = "staff", "staff", True

    def wire(self, builder: Builder, signalling: Signalling) -> None:
        logic, name = builder.logic, self.name
        self.part = part = builder.plan.staffs[name]
        self._check(builder)
        self.device = device = logic.device(TABLE, name)
        self.contacts = {
            (box, letter): logic.contact(
                f"staff.{name}.{box}.{letter}",
                f"{self.called(letter)} is in the box at {box}",
                f"{self.called(letter)} is not in the box at {box}",
                box == part.boxes[0],
                lasting=True,
            )
            for box in part.boxes
            for letter in part.parts
        }
        self.free: dict[str, Term] = {}
        guards: dict[str, Term] = {step.name: FALSE for step in TABLE.steps}
        for end, box in zip(ENDS, part.boxes, strict=False):
            here = [contact.made for (at, _), contact in self.contacts.items() if at == box]
            there = (contact.made for (at, _), contact in self.contacts.items() if at != box)
            whole = all_of(here) & none_of(there)
            guards |= {f"lodge_{end}": whole, f"take_{end}": ~whole}
            self.free[box] = logic.output(
                f"staff.{name}.{box}.free",
                any_of(here) & device.is_(f"in-{end}", f"out-{end}"),
                f"the box at {box} may be opened for staff {name}",
            )
        device.guard(**guards)

    def called(self, letter: str) -> str:
        return f"staff {self.name} {letter}" if len(self.part.parts) > 1 else f"staff {self.name}"

    def _check(self, builder: Builder) -> None:
        graph, part, keys = builder.graph, self.part, ("staffs", self.name)
        for circuit in part.circuits:
            if circuit not in graph.circuits:
                raise mistake((*keys, "circuits"), no_such("circuit", circuit, graph.circuits))
        inside = {j: sum(p.circuit in part.circuits for p in at) for j, at in graph.joints.items()}
        ends = [joint for joint, count in inside.items() if count == 1]
        if edge := next((joint for joint in ends if joint in graph.edges), None):
            message = f'trains come in unstopped at "{edge}"; add a track outside the limits there'
            raise mistake((*keys, "circuits"), message)
        for box in part.boxes:
            if box not in ends:
                raise mistake((*keys, "boxes"), no_such("end of its limits", box, ends))
        if len({*part.boxes}) < len(part.boxes) or len({*part.parts}) < len(part.parts):
            raise mistake(keys, "it names a box or a part twice; remove one")
