"""A territory: a plant, the machine that controls it, and the trains that run over it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field

from ctc.model.columns import Column
from ctc.model.lamps import with_lamps
from ctc.model.points import PointList, list_points
from interlocking.description.plan import POSITIONS, Feet, Milepost, Mph, Name, Part
from interlocking.plant import Plant

TrainKind = Literal["passenger", "freight", "engine"]
FEET_A_MILE = 5280
DAY = 86400


class SpeedZone(Part):
    """A row of a speed table. It binds tracks that have mileposts, in both directions."""

    mileposts: tuple[Milepost, Milepost]
    passenger: Mph
    freight: Mph
    engine: Mph


@dataclass(frozen=True)
class Schedule:
    """A train that is due every day, `due` seconds after midnight, at an edge or a signal."""

    name: str
    at: str
    due: float
    kind: TrainKind = "freight"
    feet: Feet | None = None
    to: str | None = None


class Whistle(Part):
    """How a train at one of some signals asks for a place, which any of the exits `to` reaches.

    On its way it reverses beyond each of the signals in `turns`.
    """

    name: Name
    sound: Name
    at: tuple[Name, ...]
    to: tuple[Name, ...] = ()
    turns: tuple[Name, ...] = ()


class Post(Part):
    """What somebody other than the dispatcher works. `switches` are thrown by hand for routes."""

    levers: tuple[Name, ...] = ()
    indicators: tuple[Name, ...] = ()
    switches: tuple[Name, ...] = ()
    automatic: bool = False


class Hint(Part):
    """How one track is best drawn. `west` is its left-hand end, and `width` is in columns."""

    side: Literal["above", "below"] | None = None
    west: Name | None = None
    width: Annotated[int, Field(ge=3, le=200)] | None = None


def distance(milepost: float, equations: Sequence[tuple[float, float]]) -> float:
    """True miles from milepost 0. An equation (288.66, 295.60) skips the numbers between."""
    return milepost - sum(min(milepost, high) - low for low, high in equations if milepost > low)


class Territory:
    """A plant with its control machine and timetable: what `load_plant` returns.

    It holds no state, so any number of railroads can run on one.

    Attributes:
        name: The plant's title.
        plant: Its track and locking, to give to `interlocking.proof.prove`.
        warnings: A line, with file and place, for each thing in the files that looks like a slip.
        stations: The circuits of each station, by its name.
        start: The time of day when a run begins, in seconds after midnight.
    """

    def __init__(
        self,
        plant: Plant,
        columns: Sequence[Column],
        *,
        stations: Mapping[Name, tuple[str, ...]] | None = None,
        speeds: Sequence[SpeedZone] = (),
        equations: Sequence[tuple[float, float]] = (),
        timetable: Sequence[Schedule] = (),
        whistles: Sequence[Whistle] = (),
        posts: Mapping[Name, Post] | None = None,
        tower: bool = False,
        hints: Mapping[Name, Hint] | None = None,
        start: float = 0,
        warnings: Sequence[str] = (),
    ) -> None:
        self.plant, self.lamps = with_lamps(plant, columns)
        self.graph, self.name = plant.graph, plant.plan.name
        self.columns = tuple(columns)
        self.column_of = {lever: column for column in columns for lever in column.levers}
        self.stations = dict(stations or {})
        self.speeds, self.equations = tuple(speeds), tuple(equations)
        self.timetable, self.start, self.warnings = tuple(timetable), start, tuple(warnings)
        self.whistles, self.posts, self.tower = tuple(whistles), dict(posts or {}), tower
        self.hints = dict(hints or {})
        self.arguments: tuple[str, ...] = ()  # what names it on the command line
        # All that it was loaded from: each file's name and text, and the timing given over them.
        self.files: tuple[tuple[str, str], ...] = ()
        self.overrides: dict[str, str] = {}
        self.reading_warnings: tuple[str, ...] = ()  # those about how its files were saved

    @cached_property
    def points(self) -> PointList:
        return list_points(self.plant, self.columns, self.lamps)

    @cached_property
    def every_lamp(self) -> tuple[str, ...]:
        own = (f"{kind}.{c.button}" for kind in ("code", "maintainer") for c in self.columns)
        return (*self.lamps, *own)

    @cached_property
    def destinations(self) -> list[str]:
        named = (whistle.name for whistle in self.whistles)
        return list(dict.fromkeys((*named, *(route.exit for route in self.plant.routes))))

    @cached_property
    def station_of(self) -> dict[str, str]:
        """The station that each circuit is in, if it is in one."""
        return {c: station for station, circuits in self.stations.items() for c in circuits}

    @cached_property
    def os_circuits(self) -> frozenset[str]:
        """The OS sections: those with a power switch or a diamond."""
        powered = (piece.circuit for piece in self.graph.switches.values() if piece.lever)
        return frozenset((*self.graph.diamonds, *powered))

    @cached_property
    def spare_inputs(self) -> frozenset[str]:
        """What a wired field may lack: hand switches' contacts, and detectors off the routes."""
        graph, plant = self.graph, self.plant
        hand = (name for name, piece in graph.switches.items() if not (piece.lever or piece.lock))
        used = {move.piece.circuit for route in plant.routes for move in route.moves}
        used |= {move.piece.circuit for signal in graph.admits for move in graph.in_rear(signal)}
        unused = (
            name for name in graph.circuits if not (name in used or graph.is_interlocked(name))
        )
        contacts = (f"switch.{name}.{position}" for name in hand for position in POSITIONS)
        return frozenset((*contacts, *(f"circuit.{name}.clear" for name in unused)))

    @cached_property
    def tended(self) -> frozenset[str]:
        """The hand switches that an operator throws for a route."""
        return frozenset(switch for post in self.posts.values() for switch in post.switches)

    def clock(self, time: float) -> str:
        """Return the time of day, as "06:10:00", when a run is `time` seconds old."""
        minutes, second = divmod(int(self.start + time + 1e-6) % DAY, 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{second:02}"
