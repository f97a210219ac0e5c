"""The steps of the logic, and the contacts, that are worth a line in the log."""

from ctc.field.field import Field
from interlocking.logic.tables import Device, Step
from interlocking.logic.words import describe


def report_steps(field: Field) -> None:
    log = field.log

    def report(device: Device, step: Step) -> None:
        news = device.table.news.get(step.dest)
        # A state that was only passed through is no news.
        if news and field.engine.state(device) == step.dest:
            text = describe(field.engine, device)
            log("alarm" if news == "fault" else "info", text[0].upper() + text[1:])

    def stopped(running: bool) -> None:
        if not running:
            log("alarm", "The logic did not settle. Every signal is at Stop until a restart")

    def announce(point: str, lost: str, back: str) -> None:
        made = field.read(point)

        def heard(now: bool) -> None:
            nonlocal made
            if now != made:
                made = now
                log("info" if now else "alarm", back if now else lost)

        field.on(point, heard)

    for name, detector in field.plant.plan.detectors.items():
        label = f"{detector.kind.capitalize()} detector {name}"
        announce(f"detector.{name}.clear", f"{label} has tripped", f"{label} is reset")
    for name in field.plant.switch_locks:
        broken = f"The emergency seal of lock {name} is broken"
        announce(f"lock.{name}.sealed", broken, f"Lock {name} is sealed again")
    field.step_listeners.append(report)
    field.on("running", stopped)
