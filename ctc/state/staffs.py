"""A train staff in an edited plant. Whatever became of its boxes, there must never be two of it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from interlocking.equipment.staff import ENDS, TrainStaff


class StaffRecord(NamedTuple):
    contacts: dict[str, bool]
    memory: dict[str, Any]
    state: str


def carry_staff(
    staff: TrainStaff, contacts: Mapping[str, bool], memory: Mapping[str, Any], within: list[str]
) -> StaffRecord:
    """`within` names the trains in its limits. The first is given it, if nobody has it."""
    boxes, parts = staff.part.boxes, staff.part.parts
    points = {place: contact.value.name for place, contact in staff.contacts.items()}
    made = {place: contacts[point] for place, point in points.items() if point in contacts}
    had: dict[str, str] = memory.get("held", {})
    holder = next(iter((*had.values(), *within)), None)
    held = dict(had)
    if holder and not (had and set(had) <= set(parts)):
        held = dict.fromkeys(parts, holder)
    # A part that was never moved has no contact on record. It is where the others were taken from.
    taken_from = next((box for (box, _), is_in in made.items() if not is_in), None)
    lodged = {part: box for (box, part), is_in in made.items() if is_in}
    for part in (part for part in parts if part not in held and part not in lodged):
        if holder and not taken_from:
            held[part] = holder
        lodged[part] = taken_from or boxes[0]
    lodged = {part: box for part, box in lodged.items() if part not in held}
    # The recorded state counts the boxes, whose order may have changed. The last part leaves last.
    end = dict(zip(boxes, ENDS, strict=False)).get(lodged.get(parts[-1], ""))
    return StaffRecord(
        {point: lodged.get(part) == box for (box, part), point in points.items()},
        {
            "held": held,
            "divided": memory.get("divided", False) and len(parts) > 1,
            "carried_out": memory.get("carried_out"),
        },
        f"out-{end}" if end else "unseen",
    )
