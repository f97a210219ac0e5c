"""The running railroad at one moment, as plain and immutable data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

AuthorityKind = Literal["block", "pass", "limits", "slow", "conditional-stop", "out-of-service"]


@dataclass(frozen=True)
class Authority:
    """`levers` has switch levers, and sides of signal levers such as "2R".

    `admitted` has the trains that a foreman has let in, each with its speed.
    """

    kind: AuthorityKind
    text: str
    subject: str
    levers: tuple[str, ...] = ()
    circuits: tuple[str, ...] = ()
    number: int = 0
    signals: tuple[str, ...] = ()
    mph: float | None = None
    until: float | None = None
    admitted: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class SignalView:
    """`rule` is what a crew would call it, plate and all; `aspect` is the rulebook's entry."""

    stop: bool
    rule: str
    heads: tuple[str, ...]
    aspect: str


@dataclass(frozen=True)
class LockView:
    """`blocks_clear` is its block indicators: on the points side, and on the frog side."""

    state: str
    open: bool
    sealed: bool
    blocks_clear: tuple[bool, bool]


@dataclass(frozen=True)
class SwitchView:
    position: Literal["normal", "reverse", "none"]
    locked: bool


@dataclass(frozen=True)
class TrainView:
    """`circuits` runs from the head end back; `toward` is the joint ahead of the engine.

    `wants` is an indicator that holds it, or a lock that its crew asks for. `routes` are those
    that would answer its call.
    """

    name: str
    circuits: tuple[str, ...]
    toward: str
    mph: float
    signal: str | None
    calling: bool
    wrecked: bool
    whistle: str | None = None
    wants: str | None = None
    routes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class SheetRow:
    """One train at one station or edge. `delay` is seconds stood, and `first` begins a trip."""

    train: str
    kind: str
    station: str
    arrived: float
    departed: float | None
    delay: float
    cause: str
    first: bool = False


@dataclass(frozen=True)
class DeviceView:
    """A piece of equipment, such as a drawbridge: the words that are true of it, and why."""

    kind: str
    name: str
    states: tuple[str, ...]
    reasons: tuple[str, ...]


@dataclass(frozen=True)
class BoardView:
    """`scan_time` is in seconds. A point is None while it is unknown."""

    name: str
    model: str
    port: str
    fault: str | None
    scan_time: float | None
    misses: int
    points: Mapping[str, bool | None]


@dataclass(frozen=True)
class Snapshot:
    """The railroad at one moment.

    It never changes. `time` is the run's age in seconds.

    The office knows `levers`, `toggles` and `lamps`. The rest is the field as it is, which the
    office learns only when an indication code arrives. `signals`, `switches` and `indicators` are
    by name, `occupied` has the names of circuits, and `trains` has a view of each train.

    `levers` maps a lever to L, N or R, and `disagreeing` does for wired ones that stand otherwise.
    `toggles` holds the raised ones, as "fleet.N", "call-on.N", "maintainer.BUTTON" and "lamp-test".
    `lamps` holds the lit ones:

        lever.N.normal  .reverse            its switches are proven that way; or its lock is
                                            locked, or unlocked
        lever.N.left  .right  .stop         a signal lever's; all are dark while time runs
        lever.N.local                       its switches are released to a crew
        circuit.C                           occupied, or a train is remembered there
        lined.C.JOINT                       a locked route enters or leaves circuit C at that joint
        switch.S.normal  .reverse           any switch, hand switches too
        signal.G.clear  .waiting  .timing   signals; automatic ones have only .clear
        traffic.C.JOINT                     traffic over circuit C is set toward that joint
        detector.D                          tripped
        seal.LOCK                           its emergency seal is broken
        code.BUTTON                         a code to or from that column is waiting or on the line
        maintainer.BUTTON                   the field's call lamp is lit

    `timing` maps a signal that is running time to the moment when its time is up. `bells` counts
    the strokes of the OS bell. `stale` is true while the code line is down. In a tower, the
    levers in `mid_stroke` have not finished their move. `automatic` names the posts and stations
    that have been handed over, and `worked` has their levers and indicators.
    """

    time: float
    levers: Mapping[str, str]
    disagreeing: Mapping[str, str]
    toggles: frozenset[str]
    lamps: frozenset[str]
    timing: Mapping[str, float]
    bells: int
    stale: bool
    signals: Mapping[str, SignalView]
    switches: Mapping[str, SwitchView]
    occupied: frozenset[str]
    trains: tuple[TrainView, ...]
    indicators: Mapping[str, str]
    locks: Mapping[str, LockView]
    mid_stroke: frozenset[str]
    authorities: tuple[Authority, ...]
    automatic: frozenset[str]
    worked: frozenset[str]
    sheet: tuple[SheetRow, ...]
    equipment: tuple[DeviceView, ...]
