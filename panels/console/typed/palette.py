"""What the palette offers: the console's own actions, stations, trains and every command.

An entry's value is an action of the console, written as in a Textual binding.
"""

from collections.abc import Iterator
from itertools import takewhile

from textual.binding import Binding

from ctc.commands import LANGUAGE
from panels.console.keymap import KEYS
from panels.console.page import key_name
from panels.console.typed.picker import Entry
from panels.presenter.state import UiState


def everything(ui: UiState, with_guide: bool) -> Iterator[Entry[str]]:
    for binding in KEYS:
        if isinstance(binding, Binding) and binding.tooltip:
            about = f"{key_name(binding)} · {binding.description}"
            yield Entry(binding.tooltip, about, binding.action)
    if with_guide:
        yield Entry("Guided first meet", "at one siding, while this run waits", "guide")
    yield from places(ui)
    for verb, forms in LANGUAGE.forms.items():
        for form in forms:
            slots = form.usage.split()[1:]
            fixed = takewhile(lambda slot: slot.islower() and not set(slot) & set("[|"), slots)
            draft = " ".join([verb, *fixed, ""])
            yield Entry(" ".join([verb, *slots]), form.help, f"draft({draft!r})")


def places(ui: UiState) -> Iterator[Entry[str]]:
    for station in ui.panel.stations:
        yield Entry(station.name, "station", f"go_to_station({station.name!r})")
    for train in ui.trains.values():
        about = "train, calling" if train.calling else "train"
        if (tag := ui.describer.tags.get(train.name)) and (place := ui.place(tag.at.x)):
            about += f", near {place}"
        yield Entry(train.name, about, f"go_to_train({train.name!r})")
