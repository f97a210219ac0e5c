"""Every named point that a wiring file can put on a board."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from ctc.model.columns import Column
from ctc.model.lamps import PREFIX
from interlocking.description.plan import POSITIONS, SIDES
from interlocking.plant import Plant

ALIVE, LAMP_TEST = "alive", "lamp-test"
READINGS = {True: "on", False: "off", None: "unknown"}  # as `force` takes them
# A two-lead head shows yellow with both leads on. It has no lunar, and shows that as red.
_LEADS = {"green": ("green", "yellow"), "red": ("red", "yellow", "lunar")}
_LOCK_LIGHTS = {
    "unlocked": "lock {} is unlocked: its coil, indicator or pilot light",
    "timing": "lock {} is running time",
    "points-clear": "the block is clear on the points side of lock {}",
    "frog-clear": "the block is clear on the frog side of lock {}",
}
_REPEATERS = {
    "traffic": "traffic over {} is set toward joint {}",
    "lined": "a route is locked through {} by joint {}",
    "switch": "switch {} lies {}",
    "signal": "signal {} is {}",
}


@dataclass(frozen=True)
class Point:
    """`optional` marks a field input that even a real layout may leave unwired.

    `rare` ones are listed only on request. An output fails its `device` when it cannot be written,
    and is on with any of those that it `follows`.
    """

    name: str
    place: Literal["field", "office"]
    direction: Literal["input", "output"]
    meaning: str
    optional: bool = False
    rare: bool = False
    device: tuple[str, str] | None = None
    follows: tuple[str, ...] = ()

    @property
    def sources(self) -> tuple[str, ...]:
        return self.follows or (self.name,)


@dataclass(frozen=True)
class PointList:
    """`aliases` maps another name for a point to its own: a button answers to all its levers."""

    by_name: dict[str, Point]
    aliases: dict[str, str]


def list_points(plant: Plant, columns: Sequence[Column], lamps: Collection[str]) -> PointList:
    points = (*_field(plant), *_office(plant, columns, lamps))
    aliases = {
        f"code.{lever}": f"code.{column.button}"
        for column in columns
        for lever in column.levers
        if lever != column.button
    }
    return PointList({point.name: point for point in points}, aliases)


def _field(plant: Plant) -> Iterator[Point]:
    for name, contact in plant.logic.contacts.items():
        yield Point(name, "field", "input", contact.value.on, contact.optional)
    for name, switch in plant.graph.switches.items():
        if switch.lever:
            yield from _drives(name)
    for name in plant.switch_locks:
        for end, meaning in _LOCK_LIGHTS.items():
            yield Point(f"lock.{name}.{end}", "field", "output", meaning.format(name))
    for name, meaning in plant.logic.meanings.items():
        yield Point(name, "field", "output", meaning)
    for name in plant.buttons:
        yield Point(f"button.{name}.light", "field", "output", f"{name}'s button has been pushed")
    for name, indicator in plant.plan.indicators.items():
        for aspect in indicator.aspects:
            yield Point(f"indicator.{name}.{aspect}", "field", "output", f"{name} shows {aspect}")
    for name, mast in plant.masts.items():
        for head, colour in mast.lights:
            yield from _lenses(name, head, colour)


def _drives(switch: str) -> Iterator[Point]:
    def drive(end: str, meaning: str) -> Point:
        name, device = f"switch.{switch}.{end}", ("switch", switch)
        return Point(name, "field", "output", meaning, rare=end != "motor", device=device)

    yield drive("motor", f"switch {switch} runs to reverse")
    for way in POSITIONS:
        yield drive(f"to-{way}", f"switch {switch}, on two wires, runs to {way}")
        yield drive(f"coil-{way}", f"the {way} coil of switch {switch} is pulsed")


def _lenses(signal: str, head: int, colour: str) -> Iterator[Point]:
    stem, shows = f"signal.{signal}.{head}", f"head {head} of {signal} shows"
    light = partial(Point, place="field", direction="output", device=("signal", signal))
    yield light(f"{stem}.{colour}", meaning=f"{shows} {colour}")
    if colour in _LEADS:
        follows = tuple(f"{stem}.{lens}" for lens in _LEADS[colour])
        meaning = f"{shows} {colour} or yellow, on two leads"
        yield light(f"{stem}.{colour}-lead", meaning=meaning, rare=True, follows=follows)


def _office(plant: Plant, columns: Sequence[Column], lamps: Collection[str]) -> Iterator[Point]:
    plan, graph = plant.plan, plant.graph

    def reads(name: str, meaning: str) -> Point:
        return Point(name, "office", "input", meaning)

    def lights(name: str, meaning: str) -> Point:
        return Point(PREFIX + name, "office", "output", meaning)

    for column in columns:
        for lever in column.switch_levers:
            for way in POSITIONS:
                yield reads(f"lever.{lever}.{way}", f"switch lever {lever} stands {way}")
                yield lights(f"lever.{lever}.{way}", f"lever {lever}'s switches lie {way}")
            if f"lever.{lever}.local" in lamps:
                yield lights(f"lever.{lever}.local", f"lever {lever} is under local control")
        for lever in column.signal_levers:
            for side in SIDES:
                yield reads(f"lever.{lever}.{side}", f"signal lever {lever} stands {side}")
                yield lights(f"lever.{lever}.{side}", f"a signal of {lever} is clear to the {side}")
            yield lights(f"lever.{lever}.stop", f"the signals of lever {lever} are at Stop")
            yield reads(f"fleet.{lever}", f"the fleeting toggle of lever {lever} is raised")
            if any(plan.signals[signal].call_on for signal in graph.signal_levers[lever]):
                yield reads(f"call-on.{lever}", f"the call-on toggle of lever {lever} is raised")
        button = column.button
        yield reads(f"maintainer.{button}", f"column {button}'s maintainer toggle is raised")
        yield lights(f"maintainer.{button}", f"column {button}'s maintainer is being called")
        yield reads(f"code.{button}", f"the code button of {', '.join(column.levers)} is pressed")
        yield lights(f"code.{button}", f"column {button} has a code waiting or on the line")
    for circuit in graph.circuits:
        yield lights(f"circuit.{circuit}", f"circuit {circuit} is occupied")
    for name, detector in plan.detectors.items():
        yield lights(f"detector.{name}", f"{detector.kind} detector {name} is tripped")
    for name in graph.locks:
        yield lights(f"seal.{name}", f"the emergency seal of lock {name} is broken")
    for lamp in lamps:
        kind, _, rest = lamp.partition(".")
        name, _, state = rest.rpartition(".")
        if meaning := _REPEATERS.get(kind):
            meaning = meaning.format(name, state)
            yield Point(PREFIX + lamp, "office", "output", meaning, rare=kind != "traffic")
    yield reads(LAMP_TEST, "the lamp test is held")
    yield Point("bell", "office", "output", "the OS bell is struck")
    yield Point(ALIVE, "office", "output", "the logic is in control: feed lamps and motors by it")
