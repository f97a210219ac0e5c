"""A slide fence or a like detector: while it is tripped, no signal clears over its circuit."""

from typing import TYPE_CHECKING

from interlocking.logic.tables import Contact

if TYPE_CHECKING:
    from interlocking.plant import Plant


def install_detector(plant: "Plant", name: str) -> Contact:
    detector = plant.plan.detectors[name]
    label = f"{detector.kind} detector {name}"
    contact = plant.logic.contact(
        f"detector.{name}.clear", f"{label} is set", f"{label} is tripped", True
    )
    plant.protects[detector.circuit].append(contact.made)
    for signal in detector.signals:
        plant.needs[signal].append(contact.made)
    return contact
