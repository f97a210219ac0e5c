"""The track plan as its author states it. Everything else is derived from this."""

import re
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from interlocking.durations import seconds

Position = Literal["normal", "reverse"]
Side = Literal["left", "right"]
Locking = Literal["approach", "time"]
POSITIONS: tuple[Position, Position] = ("normal", "reverse")
SIDES: tuple[Side, Side] = ("left", "right")


def _name(written: object) -> str:
    if isinstance(written, bool) or not isinstance(written, str | int):
        raise ValueError("a name is expected here; write it in quotes")
    name = str(written).strip()
    if not name or not name.isprintable() or '"' in name:
        raise ValueError("a name cannot be empty, or hold a double quote or a control character")
    return name


def _thrown(written: object) -> str:
    match = re.fullmatch(r"(.+?)\s*([LRlr])", _name(written))
    if not match:
        raise ValueError(f'give the lever and its side, like "{written}L" or "{written}R"')
    return match[1] + match[2].upper()


Name = Annotated[str, BeforeValidator(_name)]
Seconds = Annotated[float, BeforeValidator(seconds)]
Feet = Annotated[float, Field(ge=1, le=1e7)]
Mph = Annotated[float, Field(ge=1, le=300)]
Milepost = Annotated[float, Field(ge=0, le=1e5)]


class Part(BaseModel):
    """A misspelt key is a mistake, never a setting silently lost."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class Track(Part):
    ends: tuple[Name, Name]
    circuit: Name | None = None
    feet: Feet | None = None
    mph: Mph | None = None
    mileposts: tuple[Milepost, Milepost] | None = None
    yard: bool = False
    switching: bool = False


class Switch(Part):
    points: Name
    normal: Name
    reverse: Name
    circuit: Name | None = None
    lever: Name | None = None
    kind: Literal["power", "spring", "hand", "electric-lock"] = "power"
    release: Seconds | None = None
    feet: Feet | None = None
    mph: Mph | None = None

    @model_validator(mode="after")
    def _release_needs_a_lock(self) -> "Switch":
        if self.release is not None and self.kind != "electric-lock":
            raise ValueError('"release" is the time of a lock; add kind = "electric-lock"')
        return self


class Signal(Part):
    at: Name
    into: Name
    lever: Annotated[str, BeforeValidator(_thrown)] | None = None
    type: Name | None = None
    heads: Annotated[int, Field(ge=1)] | None = None
    call_on: bool = False
    rests_clear: bool = False
    locking: Locking | None = None
    release: Seconds | None = None

    @property
    def control(self) -> tuple[str, Side] | None:
        """The lever and the side that clear this signal; None if it is automatic."""
        if self.lever is None:
            return None
        return self.lever[:-1], "left" if self.lever[-1] == "L" else "right"


class Detector(Part):
    kind: Literal["slide", "fire", "dragging-equipment", "collision"]
    circuit: Name


class Timing(Part):
    code: Seconds = 3.0
    switch: Seconds = 6.0
    release: Seconds = 240.0
    shunt: Seconds = 5.0
    locking: Locking = "approach"


class Plan(Part):
    name: Name
    bumpers: tuple[Name, ...] = ()
    timing: Timing = Timing()
    tracks: dict[Name, Track] = {}
    switches: dict[Name, Switch] = {}
    signals: dict[Name, Signal] = {}
    detectors: dict[Name, Detector] = {}
