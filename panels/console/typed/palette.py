"""What the palette offers: the console's own actions, stations, trains and every command."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING

from textual.binding import Binding

from ctc.commands import LANGUAGE
from panels.console.page import key_name
from panels.console.typed.picker import Entry

if TYPE_CHECKING:
    from panels.console.app import Console

Offer = Entry[Callable[[], object]]


def everything(console: "Console") -> Iterator[Offer]:
    for binding in console.BINDINGS:
        if isinstance(binding, Binding) and binding.tooltip:
            about = f"{key_name(binding)} · {binding.description}"
            yield Entry(binding.tooltip, about, partial(console.run_action, binding.action))
    if console.may_leave:
        yield Entry(
            "Guided first meet", "at one siding, while this run waits", console.action_guide
        )
    yield from places(console)
    for verb, forms in LANGUAGE.forms.items():
        for form in forms:
            slots = form.usage.split()[1:]
            fixed = takewhile(lambda slot: slot.islower() and not set(slot) & set("[|"), slots)
            draft = partial(console.action_draft, " ".join([verb, *fixed, ""]))
            yield Entry(" ".join([verb, *slots]), form.help, draft)


def places(console: "Console") -> Iterator[Offer]:
    ui = console.ui
    for station in ui.panel.stations:
        yield Entry(station.name, "station", partial(console.go_to_station, station.name))
    for train in ui.trains.values():
        tag = ui.describer.tags.get(train.name)
        place = ui.place(tag.at.x) if tag else ""
        about = "train" + ", calling" * train.calling + f", near {place}" * bool(place)
        yield Entry(train.name, about, partial(console.go_to_train, train.name))
