"""A counterexample, written as a script for `leverman play`."""

from collections.abc import Iterator

from ctc.api.words import quoted
from ctc.model.points import READINGS
from interlocking.plant import Plant
from interlocking.proof.claim_checker import Change, Counterexample

HEADING = "# Violates: "


def script(plant: Plant, found: Counterexample) -> str:
    """Its last line expects what a safe plant would do, so playing it fails there."""
    claim = found.claim
    lines = [f"{HEADING}{claim.property.name}.", f"# In the end, {claim.fault}."]
    lines += [*_held_switches(plant, found), *_events(plant, found), "state"]
    stop = plant.rulebook.stop
    signals = {f"aspect.{name}.{stop}": name for name in plant.masts}
    if claim.output in signals and not found.wrong:
        lines.append(f"expect signal {quoted(signals[claim.output])} {quoted(stop)}")
    elif claim.output:
        lines.append(f"expect point {quoted(claim.output)} {READINGS[not found.wrong]}")
    return "\n".join((*lines, ""))


def _held_switches(plant: Plant, found: Counterexample) -> Iterator[str]:
    """A simulated switch machine would work the contacts at times of its own."""
    changed = {event.name for event in found.events if isinstance(event, Change)}
    for lever in plant.switches.levers.values():
        if any(control.name in changed for control in lever.control.values()):
            for piece in lever.pieces:
                for contact in plant.switches.contacts[piece.name].contacts.values():
                    yield f"force {quoted(contact.value.name)} {READINGS[contact.value.rest]}"


def _events(plant: Plant, found: Counterexample) -> Iterator[str]:
    circuits = {circuit.contact.value.name: name for name, circuit in plant.circuits.items()}
    for event in found.events:
        if not isinstance(event, Change):
            yield f"wait {event:.6f}".rstrip("0").rstrip(".") + "s"
        elif event.name in circuits and Change(event.name, None) not in found.events:
            yield f"{'vacate' if event.value else 'occupy'} {quoted(circuits[event.name])}"
        else:
            source = plant.logic.inputs[event.name]
            phrase = "" if event.value is None else source.on if event.value else source.off
            line = f"force {quoted(event.name)} {READINGS[event.value]}"
            yield f"{line:36} # {phrase}" if phrase else line
