"""A train staff."""

from ctc.api.snapshot import DeviceView
from ctc.api.words import quoted
from panels.presenter.equipment.base import Picture, verbs
from panels.presenter.state import UiState


def picture(ui: UiState, view: DeviceView) -> Picture:
    give = f"staff {quoted(view.name)} give"
    gifts = [(f"give to {train}", f"{give} {quoted(train)}") for train in list(ui.trains)[:4]]
    note = "STAFF OUT" if view.states[0] == "out" else f"STAFF at {view.states[0]}"
    circuit = ui.graph.plan.staffs[view.name].circuits[0]
    return Picture([*verbs(view, "divide", "return"), *gifts], note, circuit)
