"""What a client of the running railroad gets back: plain, immutable state and events."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

EventKind = Literal["info", "train", "calling", "refused", "alarm"]


@dataclass(frozen=True)
class Event:
    """One line of the log. `refused` is a dropped control; `alarm` a fault or an accident."""

    time: float
    kind: EventKind
    text: str


@dataclass(frozen=True)
class Reply:
    """The answer to one command. `status` is the exit status that it would earn a script."""

    status: Literal[0, 1, 2] = 0
    text: str = ""
    data: Mapping[str, object] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        return self.status == 0


@dataclass(frozen=True)
class SignalView:
    stop: bool
    rule: str
    heads: tuple[str, ...]


@dataclass(frozen=True)
class SwitchView:
    position: Literal["normal", "reverse", "none"]
    locked: bool


@dataclass(frozen=True)
class TrainView:
    """`circuits` runs from the head end back; `toward` is the joint ahead of the engine."""

    name: str
    circuits: tuple[str, ...]
    toward: str
    mph: float
    signal: str | None
    calling: bool
    wrecked: bool


@dataclass(frozen=True)
class Snapshot:
    """The railroad at one moment.

    The office knows `levers`, `toggles` and `lamps`. `signals`, `switches` and `occupied` are the
    field as it is, which the office learns only when an indication code arrives.

    `levers` maps a lever to L, N or R. `toggles` holds the raised ones, as "fleet.N", "call-on.N"
    and "maintainer.BUTTON". `lamps` holds the lit ones:

        lever.N.normal  .reverse            a switch lever's switches are proven that way
        lever.N.left  .right  .stop         a signal lever's; all are dark while time runs
        circuit.C                           occupied
        lined.C.JOINT                       a locked route enters or leaves circuit C at that joint
        switch.S.normal  .reverse           any switch, hand switches too
        signal.G.clear  .waiting  .timing   signals; automatic ones have only .clear
        traffic.C.JOINT                     traffic over circuit C is set toward that joint
        detector.D                          tripped
        code.BUTTON                         a code to or from that column is waiting or on the line
        maintainer.BUTTON                   the field's call lamp is lit

    `timing` maps a signal that is running time to the moment when its time is up. `bells` counts
    the strokes of the OS bell. `stale` is true while the code line is down.
    """

    time: float
    levers: Mapping[str, str]
    toggles: frozenset[str]
    lamps: frozenset[str]
    timing: Mapping[str, float]
    bells: int
    stale: bool
    signals: Mapping[str, SignalView]
    switches: Mapping[str, SwitchView]
    occupied: frozenset[str]
    trains: tuple[TrainView, ...]
