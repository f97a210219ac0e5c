"""A slide fence or a like detector: while it is tripped, no signal clears over its circuit."""

from interlocking.devices.builder import Builder
from interlocking.logic.builder import Contact


def install_detector(builder: Builder, name: str) -> Contact:
    detector = builder.plan.detectors[name]
    label = f"{detector.kind} detector {name}"
    contact = builder.logic.contact(
        f"detector.{name}.clear", f"{label} is set", f"{label} is tripped", True, lasting=True
    )
    builder.circuit_needs[detector.circuit].append(contact.made)
    for signal in detector.signals:
        builder.signal_needs[signal].append(contact.made)
    return contact
