"""What a plant file may say: all that a Plan does, and the keys of the railroad around it."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, field_validator, model_validator

from ctc.files.document import FORMAT
from ctc.model.territory import Hint, Post, SpeedZone, TrainKind, Whistle
from interlocking.description.plan import Detector, Feet, Milepost, Mph, Name, Part, Plan

_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))? *(?:([apAP])\.?[mM]\.?)?")


def _time_of_day(written: object) -> float:
    match = _TIME.fullmatch(str(written).strip().lower())
    if not match or int(match[1]) > (12 if match[4] else 23):
        raise ValueError(f'"{written}" is not a time of day; write one like "06:10" or "18:45"')
    hour = int(match[1]) % 12 + 12 * (match[4] == "p") if match[4] else int(match[1])
    return hour * 3600 + int(match[2]) * 60 + int(match[3] or 0)


TimeOfDay = Annotated[
    float,
    BeforeValidator(_time_of_day),
    WithJsonSchema({"type": "string", "pattern": rf"^\s*{_TIME.pattern}\s*$"}),
]
Number = Annotated[
    int,
    Field(ge=0, le=10**6),
    WithJsonSchema({"type": ["integer", "string"], "minimum": 0, "pattern": r"^\s*\d+\s*$"}),
]


class Siding(Part):
    """`milepost` is its middle, and `feet` the room between its signals."""

    name: Name
    milepost: Milepost
    lever: Number | None = None
    levers: tuple[Name, Name, Name, Name] | None = None
    feet: Feet = 5000
    mph: Mph | None = None

    @property
    def four_levers(self) -> tuple[str, ...]:
        """The west switch and its signals, then the east switch and its signals."""
        return self.levers or tuple(str((self.lever or 0) + n) for n in range(4))

    @model_validator(mode="after")
    def _has_levers(self) -> Self:
        if (self.lever is None) == (self.levers is None):
            raise ValueError("give either its first lever, lever = 1, or levers = [1, 2, 3, 4]")
        if len(set(self.four_levers)) < 4:
            raise ValueError("it names one lever twice; give four different levers")
        return self


class Intermediate(Part):
    """An automatic signal, numbered in tenths of a mile. An even one faces rising mileposts."""

    number: Number
    type: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, written: object) -> object:
        return written if isinstance(written, dict) else {"number": written}


class Line(Part):
    """Single track. `prefix` keeps its names apart from those of a line with the same mileposts."""

    ends: tuple[Name, Name]
    mileposts: tuple[Milepost, Milepost]
    mph: Mph | None = None
    prefix: Name = ""
    dual_control: bool = False
    sidings: tuple[Siding, ...] = ()
    intermediates: tuple[Intermediate, ...] = ()


class PlacedDetector(Detector):
    circuit: Name = ""
    milepost: Milepost | None = None

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if bool(self.circuit) == (self.milepost is not None):
            raise ValueError('give either its "circuit" or its "milepost"')
        return self


class Train(Part):
    name: Name
    at: Name
    due: TimeOfDay
    kind: TrainKind = "freight"
    feet: Feet | None = None
    to: Name | None = None


PLANT_KEYS = ("tracks", "lines", "include")  # any plant has one of these, and no other file does


class PlantFile(Plan):
    """Every key is optional, because a file may be one part of a plant."""

    format: int = FORMAT
    name: Name = ""
    about: str = ""
    rulebook: Name = "sp-1960"
    include: tuple[Name, ...] = ()
    detectors: dict[Name, PlacedDetector] = {}  # type: ignore[assignment]
    lines: tuple[Line, ...] = ()
    stations: dict[Name, Annotated[tuple[Name, ...], Field(min_length=1)]] = {}
    buttons: tuple[Annotated[tuple[Name, ...], Field(min_length=1)], ...] = ()
    speeds: tuple[SpeedZone, ...] = ()
    equations: tuple[tuple[Milepost, Milepost], ...] = ()
    start: TimeOfDay = 0
    trains: tuple[Train, ...] = ()
    machine: Literal["ctc", "tower"] = "ctc"
    whistles: tuple[Whistle, ...] = ()
    posts: dict[Name, Post] = {}
    drawing: dict[Name, Hint] = {}
    intended: tuple[Name, ...] = ()

    @field_validator("include", "intended", mode="before")
    @classmethod
    def _one_or_many(cls, written: object) -> object:
        return [written] if isinstance(written, str) else written
