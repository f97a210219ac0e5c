"""A drawbridge."""

from ctc.api.snapshot import DeviceView
from panels.presenter.equipment.base import Picture, verbs
from panels.presenter.state import UiState


def picture(ui: UiState, view: DeviceView) -> Picture:
    circuit = ui.graph.plan.bridges[view.name].circuit
    return Picture(verbs(view, "open", "close"), f"SPAN {view.states[0].upper()}", circuit)
