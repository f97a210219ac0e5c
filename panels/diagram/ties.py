"""Ties keep things on different lines in one column, though no track joins them."""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum

from panels.diagram.lines import Line, Part
from panels.diagram.loops import Loops


class Ties(IntEnum):
    """What is lined up. Each includes those before it, and only the first is always possible."""

    OVALS = 0  # The ends of the running lines.
    STATIONS = 1  # The ends of each station on them.
    TURNS = 2  # The two connectors of a wye or reversing loop.


def tie(lines: list[Line], loops: Loops, ties: Ties) -> None:
    found: dict[str, list[tuple[Line, Part, bool]]] = defaultdict(list)
    for line in lines:
        for name, part, east in _wishes(line, loops, ties):
            found[f"{name}, {'east' if east else 'west'}"].append((line, part, east))
    for name, places in found.items():
        if len(places) == 1:
            continue
        for line, part, east in places:
            index = line.parts.index(part) + east
            line.parts.insert(index, Part("tie", 0, part.piece, part.joint, name))
            line.tied += [other for other, _, _ in places]


def _wishes(line: Line, loops: Loops, ties: Ties) -> Iterator[tuple[str, Part, bool]]:
    """The name of each tie, the part that it would stand beside, and whether to the east of it."""
    parts = line.parts
    for end, part, east in ((parts[0], parts[1], False), (parts[-1], parts[-2], True)):
        if line.is_oval:
            yield "oval", part, east
        elif ties >= Ties.TURNS and end.kind == "connector" and end.joint in loops.turn_cuts:
            yield f"cut {end.joint}", part, east
    if ties >= Ties.STATIONS and line.is_oval:
        stations = defaultdict(list)
        for part in parts:
            if part.kind in ("track", "arm") and (name := loops.station_of.get(part.piece.circuit)):
                stations[name].append(part)
        for name, within in stations.items():
            yield f"station {name}", within[0], False
            yield f"station {name}", within[-1], True
