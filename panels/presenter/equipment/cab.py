"""A cab signal. It rides on an engine, so it has no place on the model board."""

from ctc.api.snapshot import DeviceView
from ctc.api.words import quoted
from panels.presenter.equipment.base import Picture, verbs
from panels.presenter.state import UiState

_LIGHTS = {"clear": "green", "approach": "yellow", "restricting": "red"}


def picture(ui: UiState, view: DeviceView) -> Picture:
    acknowledge = "acknowledge", f"acknowledge {quoted(view.name)}"
    actions = [acknowledge, *verbs(view, "unattended", "attended")]
    return Picture(actions, colour=_LIGHTS.get(view.states[0], ""))
