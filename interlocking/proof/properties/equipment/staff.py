"""Train staffs."""

from interlocking.equipment.staff import ENDS, TrainStaff
from interlocking.logic.terms import all_of, any_of, implies
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.spec import Allowance, Property

ONE_WAY = Property("A staff is given out only at the box where it was last whole", "236.404")
BY_RULE = Allowance(
    "Track worked by staff, with no signals",
    "236.201",
    "nothing keeps out a train that has no staff, or spaces two that share one",
)


def state(journeys: Journeys) -> None:
    observed, spec = journeys.observed, journeys.spec
    for name, staff in journeys.plant.installed(TrainStaff).items():
        spec.allow(BY_RULE, name)
        boxes, parts = staff.part.boxes, staff.part.parts
        held = {box: [observed.made(f"staff.{name}.{box}.{p}") for p in parts] for box in boxes}
        others = {box: [other for other in boxes if other != box] for box in boxes}
        whole = {
            box: all_of(held[box]) & ~any_of(part for o in others[box] for part in held[o])
            for box in boxes
        }
        for end, box in zip(ENDS, boxes, strict=False):
            was = spec.memory(f"staff.{name}.was-whole-at-{box}")
            was.keeps = whole[box] | (was & ~any_of(whole[other] for other in others[box]))
            spec.lemma(staff.device.is_(f"in-{end}", f"out-{end}"), was | whole[box])
            output = f"staff.{name}.{box}.free"
            alone = ~any_of(observed.outputs[f"staff.{name}.{other}.free"] for other in others[box])
            holds = implies(observed.outputs[output], was.keeps & any_of(held[box]) & alone)
            spec.claim(ONE_WAY, holds, f"the box at {box} gives out staff {name} wrongly", output)
