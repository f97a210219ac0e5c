"""The steps of the logic that are worth a line in the log."""

from ctc.field.field import Field
from ctc.log import Log
from interlocking.logic.tables import Device, Step
from interlocking.logic.words import describe


def report_steps(field: Field, log: Log) -> None:
    def report(device: Device, step: Step) -> None:
        news = device.table.news.get(step.dest)
        # A state that was only passed through is no news.
        if news and field.engine.state(device) == step.dest:
            text = describe(field.engine, device)
            log("alarm" if news == "fault" else "info", text[0].upper() + text[1:])

    def stopped(running: bool) -> None:
        if not running:
            log("alarm", "The logic did not settle. Every signal is at Stop until a restart")

    field.step_listeners.append(report)
    field.on("running", stopped)
