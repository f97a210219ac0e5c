"""An indicator: a light or a letter that is no signal, and locks nothing.

Switch-point and block indicators, white lights, letters and train-order signals are all this one
device. It shows the first of its aspects whose conditions hold and which, if it is given by hand,
has been given.
"""

from collections.abc import Callable

from interlocking.description.plan import DARK
from interlocking.devices.builder import Builder
from interlocking.logic.builder import Contact
from interlocking.logic.terms import FALSE, Term, any_of
from interlocking.support.frozen import Freezable


class Indicator(Freezable):
    def __init__(self, builder: Builder, name: str, read: Callable[..., Term]) -> None:
        """`read` makes a term of some conditions, and blames the keys that follow them."""
        logic, part = builder.logic, builder.plan.indicators[name]
        self.given: dict[str, Contact] = {}
        self.shows: dict[str, Term] = {}
        for aspect in part.aspects:
            term = read(part.shows.get(aspect, ()), "indicators", name, "shows", aspect)
            if aspect in part.by_hand:
                phrases = f"{name} is given {aspect}", f"{name} is not given {aspect}"
                contact = logic.contact(f"show.{name}.{aspect}", *phrases, False, optional=True)
                self.given[aspect] = contact
                term &= contact.made
            term &= ~any_of(self.shows.values())
            self.shows[aspect] = logic.output(f"indicator.{name}.{aspect}", term)
        self.shows[DARK] = logic.output(f"indicator.{name}.{DARK}", ~any_of(self.shows.values()))
        stops = any_of(self.shows.get(aspect, FALSE) for aspect in part.stops)
        applies = read(part.stops_if, "indicators", name, "stops_if")
        self.stops = logic.output(f"stops.{name}", stops & applies)
