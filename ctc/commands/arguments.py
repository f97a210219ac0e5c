"""The CAPITAL words of usage lines. Names are matched in any letter case."""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ctc.api.errors import CommandError
from ctc.model.territory import Territory
from ctc.trains.arrivals import Arrivals
from ctc.trains.roster import Roster
from interlocking.equipment import KINDS
from interlocking.equipment.base import Equipment
from interlocking.support.durations import seconds
from interlocking.support.names import is_text
from interlocking.support.problems import no_such


class Scope(NamedTuple):
    """What names are drawn from. `ever` has the trains that have gone, or are yet to come, too."""

    territory: "Territory"
    trains: Collection[str]
    ever: Collection[str]


def _subjects(scope: Scope) -> list[str]:
    graph = scope.territory.graph
    sides = (signal.lever for signal in graph.plan.signals.values() if signal.lever)
    things = (*graph.admits, *graph.switches, *graph.locks, *graph.plan.indicators)
    return [*things, *sides, *scope.territory.column_of, *scope.trains, *graph.circuits]


def _locks(scope: Scope) -> list[str]:
    locks = scope.territory.graph.locks
    return [*locks, *(piece.name for pieces in locks.values() for piece in pieces)]


def _releasable(scope: Scope) -> list[str]:
    graph = scope.territory.graph
    return [*graph.switches, *graph.switch_levers, *scope.territory.stations]


def _stops(scope: Scope) -> list[str]:
    return [*scope.territory.plant.masts, *scope.territory.plant.indicators]


def _lamps(scope: Scope) -> list[str]:
    lamps = scope.territory.every_lamp
    return [*lamps, *(f"lamp.{lamp}" for lamp in lamps)]


def _points(scope: Scope) -> list[str]:
    points = scope.territory.points
    return [*points.by_name, *points.aliases, *scope.territory.plant.logic.outputs]


def _inputs(scope: Scope) -> list[str]:
    logic = scope.territory.plant.logic
    return [*logic.contacts, *(name for name in logic.inputs if name.startswith("control."))]


def _equipment(kind: type[Equipment], scope: Scope) -> Collection[str]:
    return scope.territory.plant.installed(kind)


def _exits(scope: Scope) -> list[str]:
    return [route.exit for route in scope.territory.plant.routes]


NAMES: dict[str, tuple[str, Callable[[Scope], Collection[str]]]] = {
    "LEVER": ("lever", lambda s: s.territory.column_of),
    "SIGNAL_LEVER": ("signal lever", lambda s: s.territory.graph.signal_levers),
    "SIGNAL": ("signal", lambda s: s.territory.graph.admits),
    "SWITCH": ("switch", lambda s: s.territory.graph.switches),
    "CIRCUIT": ("circuit", lambda s: s.territory.graph.circuits),
    "DETECTOR": ("detector", lambda s: s.territory.plant.detectors),
    **{each.kind.upper(): (each.noun, partial(_equipment, each)) for each in KINDS},
    "LOCK": ("electric lock", _locks),
    "BUTTON": ("lock or signal with a button", lambda s: [*s.territory.plant.buttons, *_locks(s)]),
    "INDICATOR": ("indicator", lambda s: s.territory.plant.indicators),
    "STOP": ("signal or indicator", _stops),
    "POST": ("post or station", lambda s: [*s.territory.posts, *s.territory.stations, "all"]),
    "SWITCH_OR_STATION": ("switch or station", _releasable),
    "DESTINATION": ("destination", lambda s: s.territory.destinations),
    "RULE": ("aspect", lambda s: s.territory.plant.rulebook.rules),
    "POINT": ("point", _points),
    "INPUT": ("contact or control", _inputs),
    "PLACE": ("edge or signal", lambda s: [*s.territory.graph.edges, *s.territory.graph.admits]),
    "EXIT": ("signal or end of track that a route leads to named", _exits),
    "LAMP": ("lamp", _lamps),
    "TRAIN": ("train", lambda s: s.trains),
    "ANY_TRAIN": ("train", lambda s: s.ever),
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
    if not word.strip() or not is_text(word) or len(word) > 40:
        raise ValueError("a name is 1 to 40 characters, and none a control character")
    return word.strip()


def _file(word: str) -> str:
    if not word.strip() or len(word) > 500:
        raise ValueError("a file's name is 1 to 500 characters")
    return word


VALUES: dict[str, Callable[[str], object]] = {
    "TIME": seconds,
    "FEET": _number,
    "NUMBER": _number,
    "MPH": lambda word: _number(word.casefold().removesuffix("mph")),
    "NAME": _name,
    "FILE": _file,
    "WORDS": str,
}


_FOLDED: "WeakKeyDictionary[Territory, dict[str, dict[str, list[str]]]]" = WeakKeyDictionary()


def _spellings(territory: "Territory", slot: str, word: str) -> list[str]:
    """The names in the plant itself that are this word in some letter case."""
    slots = _FOLDED.setdefault(territory, {})
    if slot not in slots:
        folded: dict[str, list[str]] = {}
        for name in dict.fromkeys(NAMES[slot][1](Scope(territory, (), ()))):
            folded.setdefault(name.casefold(), []).append(name)
        slots[slot] = folded
    return slots[slot].get(word.casefold(), [])


def read_argument(
    territory: Territory, roster: Roster, arrivals: Arrivals, /, slot: str, word: str
) -> object:
    if slot in NAMES:
        what, known = NAMES[slot]
        trains = [*roster.trains, *arrivals.waiting]
        alike = _spellings(territory, slot, word)
        if word in alike:
            return word
        if len(alike) == 1 and word.casefold() not in map(str.casefold, trains):
            return alike[0]
        return find(what, word, known(Scope(territory, trains, arrivals.names)))
    try:
        return VALUES[slot](word)
    except ValueError as error:
        raise CommandError(str(error)) from None
