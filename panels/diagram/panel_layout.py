"""Where things stand along the machine: the diagram, station names above it and levers below."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from rich.cells import cell_len

from ctc.model.columns import Column
from ctc.model.territory import Territory
from panels.diagram.drawing import Coord, Rail
from panels.diagram.layout import lay_out
from panels.diagram.lines import BERTH

# The width of a lever's plate, with the seam beside it.
PITCH = 14
MARGIN = 2
FAR = 10**9


class Station(NamedTuple):
    """`west` and `east` bound its track; its name is centred at `x`."""

    name: str
    west: int
    east: int
    x: int


@dataclass(frozen=True)
class Bay:
    """One plate of the machine, from its western edge `x`: a switch lever over a signal lever.

    A column with more levers has a bay for each pair, so that all can stand under their switches.
    """

    column: Column
    levers: tuple[str, ...]
    x: int
    width: int


class Lever(NamedTuple):
    """`at` is its switch or its first signal on the diagram; `x` is the middle of its plate."""

    name: str
    is_switch: bool
    bay: Bay
    x: int
    at: Coord

    @property
    def positions(self) -> str:
        return "NR" if self.is_switch else "LNR"


class PanelLayout:
    def __init__(self, territory: Territory, berth: int = BERTH) -> None:
        self._graph = territory.graph
        self._tower = territory.tower
        pitch = 0 if territory.tower else PITCH
        self.drawing = lay_out(territory.graph, pitch, territory.hints, berth, territory.station_of)
        rails = [rail for rail in self.drawing.rails if rail[:2] not in self.drawing.leads]
        self.x_of = {rail.piece: rail.x for rail in rails}
        self.stations = self._stations(territory, rails)
        self.bays = self._bays(territory.columns)
        self.levers = {
            name: Lever(
                name,
                name in bay.column.switch_levers,
                bay,
                bay.x + (PITCH - 1) // 2,
                self._worked_by(name)[0],
            )
            for bay in self.bays
            for name in bay.levers
        }
        reach = [0, self.drawing.width]
        reach += [x for bay in self.bays for x in (bay.x, bay.x + bay.width)]
        reach += [
            s.x + side * (cell_len(s.name) // 2 + 1) for s in self.stations for side in (-1, 1)
        ]
        self.west, self.east = min(reach) - MARGIN, max(reach) + MARGIN

    def levers_in(self, bay: Bay) -> list[Lever]:
        return [self.levers[n] for n in bay.levers]

    def station_near(self, x: int) -> Station | None:
        return min(self.stations, key=lambda s: max(s.west - x, x - s.east), default=None)

    def _worked_by(self, lever: str) -> list[Coord]:
        if lever not in self._graph.signal_levers:
            group = self._graph.groups[lever]
            switches = [switch for switch in group if not switch.derail] or group
            return [self.drawing.switches[switch.name].points for switch in switches]
        signals = (self.drawing.signals[name] for name in self._graph.signal_levers[lever])
        return [Coord(signal.x, signal.y) for signal in signals]

    def _middle(self, lever: str) -> float:
        return fmean(at.x for at in self._worked_by(lever))

    def _pairs(self, column: Column) -> list[list[str]]:
        """Each signal lever goes under the nearest switch lever that has none yet."""
        pairs = [[lever] for lever in column.switch_levers]
        for lever in column.signal_levers:
            free = {
                abs(self._middle(pair[0]) - self._middle(lever)): pair
                for pair in pairs
                if pair[-1] in column.switch_levers
            }
            if free:
                free[min(free)].append(lever)
            else:
                pairs.append([lever])
        return pairs

    def _bays(self, columns: Sequence[Column]) -> list[Bay]:
        pairs = [(column, tuple(pair)) for column in columns for pair in self._pairs(column)]
        middles = [self._middle(levers[0]) for _, levers in pairs]
        if self._tower:
            # Its levers stand in the order of their numbers, not under their switches.
            return [Bay(*pairs[n], int(x) - PITCH // 2, 0) for n, x in enumerate(middles)]
        first = [n for n, (column, levers) in enumerate(pairs) if levers[0] in column.switch_levers]
        at = {first[n]: x for n, x in spread([Wish(middles[n], PITCH) for n in first])}
        # A bay with only a signal lever takes the nearest place that the switches have left.
        for n in sorted(set(range(len(pairs))) - set(first)):
            wish, taken = round(middles[n]) - (PITCH - 1) // 2, sorted(at.values())
            gaps = pairwise([-FAR, *taken, FAR])
            places = (max(a + PITCH, min(wish, b - PITCH)) for a, b in gaps if b - a >= 2 * PITCH)
            at[n] = min((abs(x - wish), x) for x in places)[1]
        return [Bay(*pairs[n], at[n], PITCH - 1) for n in sorted(at, key=at.__getitem__)]

    def _stations(self, territory: Territory, rails: list[Rail]) -> list[Station]:
        columns: dict[str, list[int]] = {}
        for rail in rails:
            columns.setdefault(rail.piece.circuit, []).append(rail.x)
        spans = [
            (name, min(columns[c][0] for c in circuits), max(columns[c][-1] for c in circuits))
            for name, circuits in territory.stations.items()
            if circuits
        ]
        wishes = [Wish((west + east) / 2, cell_len(name) + 4) for name, west, east in spans]
        return [Station(*spans[n], x + wishes[n].width // 2) for n, x in spread(wishes)]


class Wish(NamedTuple):
    middle: float
    width: int


def spread(wishes: Sequence[Wish]) -> list[tuple[int, int]]:
    """Each wish's index and western edge, from the west, as near its middle as the others allow.

    Things that would overlap are pooled and move as one, which gives the least squared error.
    """
    order = sorted(range(len(wishes)), key=lambda n: wishes[n].middle)
    pools: list[tuple[float, int]] = []  # Shift from close packing, and how many share it.
    packed = [0]
    for middle, width in (wishes[n] for n in order):
        shift, count = middle - (width - 2) / 2 - packed[-1], 1
        while pools and pools[-1][0] > shift:
            other, many = pools.pop()
            shift, count = (shift * count + other * many) / (count + many), count + many
        pools.append((shift, count))
        packed.append(packed[-1] + width)
    shifts = [round(shift) for shift, count in pools for _ in range(count)]
    return [(n, x + shift) for n, x, shift in zip(order, packed, shifts, strict=False)]
