"""A train staff, whole or in parts, and its boxes.

A box gives up a part only if the whole staff has been in that box since it was last in the other.
So all who hold a part are going the same way.
"""

from typing import TYPE_CHECKING

from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, Term, all_of, any_of, none_of
from interlocking.support.problems import PlanError, Problem, no_such

if TYPE_CHECKING:
    from interlocking.plant import Plant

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


class TrainStaff:
    def __init__(self, plant: "Plant", name: str) -> None:
        logic, self.name = plant.logic, name
        self.part = part = plant.plan.staffs[name]
        self._check(plant)
        self.device = device = logic.device(TABLE, name)
        self.contacts = {
            (box, letter): logic.contact(
                f"staff.{name}.{box}.{letter}",
                f"{self.called(letter)} is in the box at {box}",
                f"{self.called(letter)} is not in the box at {box}",
                box == part.boxes[0],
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
            self.free[box] = plant.device_output(
                f"staff.{name}.{box}.free",
                any_of(here) & device.is_(f"in-{end}", f"out-{end}"),
                f"the box at {box} may be opened for staff {name}",
            )
        device.guard(guards)

    def called(self, letter: str) -> str:
        return f"staff {self.name}" + f" {letter}" * (len(self.part.parts) > 1)

    def _check(self, plant: "Plant") -> None:
        graph, part, keys = plant.graph, self.part, ("staffs", self.name)
        for circuit in part.circuits:
            if circuit not in graph.circuits:
                message = no_such("circuit", circuit, graph.circuits)
                raise PlanError([Problem((*keys, "circuits"), message)])
        inside = {j: sum(p.circuit in part.circuits for p in at) for j, at in graph.joints.items()}
        ends = [joint for joint, count in inside.items() if count == 1]
        if edge := next((joint for joint in ends if joint in graph.edges), None):
            message = f'trains come in unstopped at "{edge}"; add a track outside the limits there'
            raise PlanError([Problem((*keys, "circuits"), message)])
        for box in part.boxes:
            if box not in ends:
                raise PlanError(
                    [Problem((*keys, "boxes"), no_such("end of its limits", box, ends))]
                )
        if len({*part.boxes}) < len(part.boxes) or len({*part.parts}) < len(part.parts):
            raise PlanError([Problem(keys, "it names a box or a part twice; remove one")])
