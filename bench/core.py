"""The interlocking and the railroad, with no boards and no screen. Times are processor time."""

import gc
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from time import process_time
from types import ModuleType, SimpleNamespace

from transitions import Machine

from bench.month import order
from bench.plants import line_of_sidings
from bench.rows import Row
from ctc import Railroad, load_plant
from ctc.model.territory import DAY

SMALL, LARGE = 20, 200
ROUNDS, REPEATS = 30, 10


def timed(action: Callable[[], object]) -> float:
    began = process_time()
    action()
    return process_time() - began


def best(*actions: Callable[[], object]) -> list[float]:
    """The least mean time of each. They take turns, so that a busy spell falls on all alike."""

    def batch(action: Callable[[], object]) -> float:
        return timed(lambda: [action() for _ in range(REPEATS)]) / REPEATS

    rounds = [[batch(action) for action in actions] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def micro(seconds: float) -> str:
    return f"{seconds * 1e6:.1f} µs"


def bare_trigger() -> Callable[[], object]:
    """The least that `transitions` can do: no condition, no callback, and a plain model."""
    machine = Machine(None, ["off", "on"], "off", [["flip", "off", "on"], ["flip", "on", "off"]])
    return partial(machine.events["flip"].trigger, SimpleNamespace(state="off"))


def route_request() -> Row:
    """From the code's arrival to the signal's aspect, on the main track of `siding`."""
    railroad = Railroad(load_plant("siding"))
    engine, plant = railroad.field.engine, railroad.territory.plant
    lever, off = plant.signal_levers["2"], plant.masts["2R"].off
    request = partial(engine.apply, {lever.sides["right"]: True, lever.coded: True}, 0)
    restore = partial(engine.restore, engine.save())

    def trial() -> None:
        restore()
        request()

    undoing, bare, taken = best(restore, bare_trigger(), trial)
    if not engine.value(off):
        raise RuntimeError("the signal did not clear")
    taken -= undoing
    measured = f"{micro(taken)} for {len(engine.fired)} steps"
    what = "Route request to cleared signal"
    return Row(what, measured, f"{micro(bare)} a trigger", taken / bare, "x", most=8)


def started(path: Path) -> Railroad:
    return Railroad(load_plant(path, {"code": "0s"}))


def scripts(railroad: Railroad) -> dict[str, list[str]]:
    """For the siding in the middle of the line. Each leaves the railroad as it found it."""
    plant = railroad.territory.plant
    switch = 4 * (len(plant.switches.levers) // 4) + 1
    route = plant.routes_from[f"{switch + 1}R"][0]
    signal, circuit = route.entrance, route.circuits[-1]
    return {
        "Lever and code": [
            line for way in "RN" for line in (f"lever {switch} {way}", f"code {switch}", "wait 1m")
        ],
        "Route and cancel": [f"route {signal} {route.exit}", f"cancel {signal}", "wait 10m"],
        "Why": [f"why {signal}"],
        "Occupancy change": [f"occupy {circuit}", f"vacate {circuit}", "wait 1m"],
    }


def play(railroad: Railroad, script: list[str]) -> None:
    for line in script:
        order(railroad, line)
    if refused := [event.text for event in railroad.drain() if event.kind == "refused"]:
        raise RuntimeError(refused[0])


def commands(small: Railroad, large: Railroad) -> Iterator[Row]:
    actions: dict[str, list[Callable[[], object]]] = {
        what: [partial(play, each, scripts(each)[what]) for each in (small, large)]
        for what in scripts(small)
    }
    actions["Snapshot at rest"] = [small.snapshot, large.snapshot]
    for what, pair in actions.items():
        few, many = best(*pair)
        baseline = f"{micro(few)} at {SMALL}"
        yield Row(f"{what} at {LARGE} sidings", micro(many), baseline, many / few, "x", most=1.3)


def loaded(path: Path, times: int) -> tuple[Railroad, float]:
    """With the least time that it took to load and start."""
    made: list[Railroad] = []
    seconds = []
    for _ in range(times):
        made.clear()
        gc.collect()
        seconds.append(timed(lambda: made.append(started(path))))
    return made[0], min(seconds)


def weight(railroad: Railroad) -> float:
    """Megabytes in all that it can reach, but for classes, modules and their code."""
    seen: dict[int, object] = {id(vars(module)): module for module in list(sys.modules.values())}
    total = 0
    waiting: list[object] = [railroad]
    while waiting:
        if id(each := waiting.pop()) not in seen and not isinstance(each, (type, ModuleType)):
            seen[id(each)] = each
            total += sys.getsizeof(each)
            waiting += gc.get_referents(each)
    return total / 1e6


def sizes() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        small, few = loaded(line_of_sidings(SMALL, Path(folder)), 2)
        large, many = loaded(line_of_sidings(LARGE, Path(folder)), 2)
    what = f"at {LARGE} sidings"
    yield from commands(small, large)
    yield Row(f"Load time {what}", f"{many:.2f} s", f"{few:.2f} s at {SMALL}", many / few, "x", 12)
    few, many = weight(small), weight(large)
    yield Row(f"Memory {what}", f"{many:.0f} MB", f"{few:.1f} MB at {SMALL}", many / few, "x", 12)


def day() -> Row:
    """From an empty railroad, so the dispatcher's first look at each way is counted."""
    railroad = Railroad(load_plant("shasta"))
    gc.collect()
    seconds = timed(partial(play, railroad, ["auto all", "timetable on", "wait 24h"]))
    roster, due = railroad.roster, len(railroad.territory.timetable)
    if roster.accidents or roster.delivered + len(roster.trains) < due:
        raise RuntimeError("the day's trains did not all run")
    what = f"A day of shasta, with {due} trains and the automatic dispatcher"
    return Row(what, f"{seconds:.1f} s", "24 h", DAY / seconds, "x", least=10_000)


def measure() -> Iterator[Row]:
    yield route_request()
    yield from sizes()
    yield day()
