"""For each kind of equipment, a module of the same name with a function `picture`."""

from ctc.api.snapshot import DeviceView
from interlocking.equipment import modules_in
from panels.presenter.equipment.base import Picture
from panels.presenter.state import UiState

_MODULES = modules_in(__name__)


def picture_of(ui: UiState, view: DeviceView) -> Picture:
    picture: Picture = _MODULES[view.kind].picture(ui, view)
    return picture
