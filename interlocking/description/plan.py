"""The track plan as its author states it. Everything else is derived from this."""

import re
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, model_validator

from interlocking.description.conditions import Conditions
from interlocking.support.durations import DURATION_SCHEMA, seconds
from interlocking.support.names import is_text, tidy
from interlocking.support.problems import no_such

Position = Literal["normal", "reverse"]
Side = Literal["left", "right"]
Locking = Literal["approach", "time"]
POSITIONS: tuple[Position, Position] = ("normal", "reverse")
SIDES: tuple[Side, Side] = ("left", "right")
Detection = Literal["whole", "spots", "none"]
DARK = "dark"
SCALES = {"Z": 220, "N": 160, "TT": 120, "HO": 87.1, "OO": 76.2, "S": 64, "O": 48, "G": 22.5}


def _name(written: object) -> str:
    if isinstance(written, bool) or not isinstance(written, str | int):
        raise ValueError("a name is expected here; write it in quotes")
    name = tidy(str(written)).strip()
    if not name or not is_text(name) or '"' in name:
        raise ValueError("a name cannot be empty, or hold a double quote or a control character")
    return name


def _thrown(written: object) -> str:
    name = _name(written)
    if len(name) < 2 or name[-1] not in "LRlr":
        lever = name[:-1] if name[:-1].isdecimal() and name[-1].isalpha() else name
        raise ValueError(f'give the lever and its side, like "{lever}L" or "{lever}R"')
    return name[:-1].rstrip() + name[-1].upper()


def _ratio(written: object) -> float:
    text = str(written).strip().upper().replace("H0", "HO")
    ratio = re.fullmatch(r"(?:1 *[:/] *)?(\d{1,3}(?:\.\d+)?)", text)
    if text not in SCALES and not (ratio and float(ratio[1]) >= 1):
        raise ValueError(
            f'"{written}" is not a scale; give {", ".join(SCALES)}, or a ratio like 87'
        )
    return float(ratio[1]) if ratio else SCALES[text]


Scale = Annotated[float, BeforeValidator(_ratio), WithJsonSchema({"type": ["string", "number"]})]
Name = Annotated[str, BeforeValidator(_name), WithJsonSchema({"type": ["string", "integer"]})]
Thrown = Annotated[
    str, BeforeValidator(_thrown), WithJsonSchema({"type": "string", "pattern": r"\S\s*[LRlr]\s*$"})
]
Seconds = Annotated[float, BeforeValidator(seconds), WithJsonSchema(DURATION_SCHEMA)]
Feet = Annotated[float, Field(ge=0.01, le=1e7)]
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


# The keys of a switch that only some kinds may have.
_ONLY_FOR = {
    "release": ("electric-lock", "power"),
    "low": ("electric-lock",),
    "controlled": ("electric-lock",),
    "locks_reversed": ("electric-lock",),
    "facing_point_lock": ("spring",),
    "trailable": ("power",),
    "dual_control": ("power",),
    "local_control": ("power",),
    "derail": ("power", "hand", "electric-lock"),
}


class Switch(Part):
    """A derail has no `normal` leg: lying normal, it derails."""

    points: Name
    normal: Name | None = None
    reverse: Name
    circuit: Name | None = None
    lever: Name | None = None
    kind: Literal["power", "spring", "hand", "electric-lock", "variable"] = "power"
    release: Seconds | None = None
    feet: Feet | None = None
    mph: Mph | None = None
    derail: bool = False
    signalled: bool = False
    low: bool = False
    controlled: bool | None = None
    locks_reversed: bool = False
    facing_point_lock: bool = False
    trailable: bool = False
    dual_control: bool = False
    local_control: bool = False

    @model_validator(mode="after")
    def _keys_suit_its_kind(self) -> "Switch":
        if self.derail and self.normal:
            raise ValueError('a derail has no normal leg; remove "normal"')
        if not (self.derail or self.normal):
            raise ValueError('the key "normal" is missing; add it')
        if self.release is not None and self.kind != "electric-lock" and not self.dual_control:
            raise ValueError('"release" is the time of a lock; add kind = "electric-lock"')
        for key, kinds in _ONLY_FOR.items():
            if key in self.model_fields_set and self.kind not in kinds:
                raise ValueError(f'"{key}" needs kind = "{kinds[0]}"; change one of them')
        return self


class Sensing(Part):
    """How one circuit sees trains: over its whole length, at spots, or not at all."""

    detection: Detection = "whole"
    shunt: Seconds | None = None


class Signal(Part):
    at: Name
    into: Name
    lever: Thrown | None = None
    type: Name | None = None
    heads: Annotated[int, Field(ge=1)] | None = None
    units: Annotated[tuple[Name, ...], Field(max_length=3)] = ()
    call_on: bool = False
    rests_clear: bool = False
    headblock: bool = False
    approach: Conditions = ()
    locking: Locking | None = None
    release: Seconds | None = None
    needs: Conditions = ()
    call_on_needs: Conditions = ()
    dark: bool = False
    button: bool = False
    button_hold: Seconds = 0
    stop_and_proceed: Seconds | None = None
    flagman: bool = False

    @property
    def control(self) -> tuple[str, Side] | None:
        """The lever and the side that clear this signal; None if it is automatic."""
        if self.lever is None:
            return None
        return self.lever[:-1], "left" if self.lever[-1] == "L" else "right"


class Detector(Part):
    kind: Literal["slide", "fire", "dragging-equipment", "collision"]
    circuit: Name
    signals: tuple[Name, ...] = ()


class Indicator(Part):
    """Without `into` it faces both ways. `takes` maps an aspect to a switch for a crew to take.

    An aspect in `calls_on` tells a crew to hold the main track instead.
    """

    at: Name
    into: Name | None = None
    shows: dict[Name, Conditions] = {}
    by_hand: tuple[Name, ...] = ()
    stops: tuple[Name, ...] = ()
    stops_if: Conditions = ()
    takes: dict[Name, Name] = {}
    calls_on: tuple[Name, ...] = ()

    @property
    def aspects(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.by_hand, *self.shows)))

    @model_validator(mode="after")
    def _has_its_aspects(self) -> "Indicator":
        if not self.aspects or DARK in self.aspects:
            raise ValueError('give what it shows when it is lit, in "shows" or "by_hand"')
        for aspect in (*self.stops, *self.takes, *self.calls_on):
            if aspect not in (*self.aspects, DARK):
                raise ValueError(no_such("aspect", aspect, (*self.aspects, DARK)))
        return self


class Bridge(Part):
    circuit: Name
    derails: tuple[Name, ...] = ()


class Staff(Part):
    """`boxes` are joints at the ends of its `circuits`. It starts in the first."""

    circuits: Annotated[tuple[Name, ...], Field(min_length=1)]
    boxes: Annotated[tuple[Name, ...], Field(min_length=1, max_length=2)]
    parts: Annotated[tuple[Name, ...], Field(min_length=1, max_length=2)] = ("whole",)


class Cab(Part):
    whistle: Seconds = 6.0


class Timing(Part):
    code: Seconds = 3.0
    switch: Seconds = 6.0
    release: Seconds = 240.0
    shunt: Seconds = 5.0
    locking: Locking = "approach"


class Plan(Part):
    """Its lengths are full size. A plant file's are multiplied by its `scale` as it is read."""

    name: Name
    scale: Scale | None = None
    rolling_stock: Literal["all", "ends"] = "all"
    bumpers: tuple[Name, ...] = ()
    timing: Timing = Timing()
    tracks: dict[Name, Track] = {}
    switches: dict[Name, Switch] = {}
    circuits: dict[Name, Sensing] = {}
    signals: dict[Name, Signal] = {}
    detectors: dict[Name, Detector] = {}
    indicators: dict[Name, Indicator] = {}
    bridges: dict[Name, Bridge] = {}
    staffs: dict[Name, Staff] = {}
    cabs: dict[Name, Cab] = {}

    def detection(self, circuit: str) -> Detection:
        return self.circuits[circuit].detection if circuit in self.circuits else "whole"

    def shunt(self, circuit: str) -> float:
        """Its loss-of-shunt time."""
        own = self.circuits[circuit].shunt if circuit in self.circuits else None
        return self.timing.shunt if own is None else own
