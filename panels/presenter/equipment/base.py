"""How one piece of equipment is shown, on any screen."""

from typing import NamedTuple

from ctc.api.snapshot import DeviceView
from ctc.api.words import quoted
from panels.presenter.actions import Actions


class Picture(NamedTuple):
    """`note` is written beside `circuit` on the model board. `colour` is that of its lamp."""

    actions: Actions
    note: str = ""
    circuit: str = ""
    colour: str = ""


def verbs(view: DeviceView, *words: str) -> Actions:
    """For commands of the form KIND NAME WORD."""
    return [(word, f"{view.kind} {quoted(view.name)} {word}") for word in words]
