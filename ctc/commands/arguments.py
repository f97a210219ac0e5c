"""The CAPITAL words of usage lines. Names are matched in any letter case."""

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from interlocking.durations import seconds
from interlocking.problems import no_such

if TYPE_CHECKING:
    from ctc.railroad import Railroad


class CommandError(Exception):
    """A command that cannot be understood. Nothing has been done."""


def _subjects(railroad: "Railroad") -> list[str]:
    graph = railroad.territory.graph
    sides = (signal.lever for signal in graph.plan.signals.values() if signal.lever)
    things = (*graph.admits, *graph.switches, *graph.locks, *graph.plan.indicators)
    return [*things, *sides, *railroad.machine.levers, *_trains(railroad)]


def _locks(railroad: "Railroad") -> list[str]:
    locks = railroad.territory.graph.locks
    return [*locks, *(piece.name for pieces in locks.values() for piece in pieces)]


def _trains(railroad: "Railroad") -> list[str]:
    return [*railroad.roster.trains, *railroad.arrivals.waiting]


def _lamps(railroad: "Railroad") -> list[str]:
    lamps = railroad.territory.every_lamp
    return [*lamps, *(f"lamp.{lamp}" for lamp in lamps)]


def _points(railroad: "Railroad") -> list[str]:
    points = railroad.territory.points
    return [*points.by_name, *points.aliases, *railroad.territory.plant.logic.outputs]


def _inputs(railroad: "Railroad") -> list[str]:
    logic = railroad.territory.plant.logic
    return [*logic.contacts, *(name for name in logic.inputs if name.startswith("control."))]


def _exits(railroad: "Railroad") -> list[str]:
    return [route.exit for route in railroad.territory.plant.routes]


NAMES: dict[str, tuple[str, Callable[["Railroad"], Collection[str]]]] = {
    "LEVER": ("lever", lambda r: r.machine.levers),
    "SIGNAL_LEVER": ("signal lever", lambda r: r.territory.graph.signal_levers),
    "SIGNAL": ("signal", lambda r: r.territory.graph.admits),
    "SWITCH": ("switch", lambda r: r.territory.graph.switches),
    "CIRCUIT": ("circuit", lambda r: r.territory.graph.circuits),
    "DETECTOR": ("detector", lambda r: r.territory.plant.detectors),
    "LOCK": ("electric lock", _locks),
    "BUTTON": ("lock or signal with a button", lambda r: [*r.territory.plant.buttons, *_locks(r)]),
    "INDICATOR": ("indicator", lambda r: r.territory.plant.indicators),
    "STOP": ("signal or indicator", lambda r: [*r.views.signals, *r.views.indicators]),
    "POST": ("post", lambda r: r.territory.posts),
    "DESTINATION": ("destination", lambda r: r.territory.destinations),
    "RULE": ("aspect", lambda r: r.territory.plant.rulebook.rules),
    "POINT": ("point", _points),
    "INPUT": ("contact or control", _inputs),
    "PLACE": ("edge or signal", lambda r: [*r.territory.graph.edges, *r.territory.graph.admits]),
    "EXIT": ("signal or end of track that a route leads to named", _exits),
    "LAMP": ("lamp", _lamps),
    "TRAIN": ("train", _trains),
    "ANY_TRAIN": ("train", lambda r: r.arrivals.names),
    "SUBJECT": ("signal, switch, lever or train", _subjects),
}


def find(what: str, word: str, known: Collection[str]) -> str:
    if word in known:
        return word
    alike = list(dict.fromkeys(name for name in known if name.casefold() == word.casefold()))
    if len(alike) > 1:
        raise CommandError(f'"{word}" could be {" or ".join(alike)}; mind the capitals')
    if not alike:
        raise CommandError(no_such(what, word, known))
    return alike[0]


def _number(word: str) -> float:
    digits = word.casefold().removesuffix("x").removesuffix("ft")
    if not (digits.isascii() and digits.replace(".", "", 1).isdigit() and 0 < float(digits) < 1e6):
        raise ValueError(f'"{word}" is not a number above 0 and under a million')
    return float(digits)


def _name(word: str) -> str:
    if not word.strip() or not word.isprintable() or len(word) > 40:
        raise ValueError("a name is 1 to 40 characters, and none a control character")
    return word.strip()


VALUES: dict[str, Callable[[str], object]] = {
    "TIME": seconds,
    "FEET": _number,
    "NUMBER": _number,
    "NAME": _name,
}


def read_argument(railroad: "Railroad", slot: str, word: str) -> object:
    if slot in NAMES:
        what, known = NAMES[slot]
        return find(what, word, known(railroad))
    try:
        return VALUES[slot](word)
    except ValueError as error:
        raise CommandError(str(error)) from None
