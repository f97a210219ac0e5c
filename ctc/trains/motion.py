"""Motion in phases of constant acceleration, so that a train costs nothing between them.

Feet and seconds throughout. The rates are round figures for 1950s trains on easy grades.
"""

from collections.abc import Iterable
from math import inf, sqrt
from typing import NamedTuple

from ctc.model.territory import TrainKind
from ctc.trains.way import FPS_AN_MPH
from interlocking.description.plan import Plan

NEAR = 1e-3


class Build(NamedTuple):
    feet: float
    top_speed: float
    power: float
    brake: float
    emergency: float


BUILDS: dict[TrainKind, Build] = {
    "passenger": Build(900, 79 * FPS_AN_MPH, 0.8, 1.6, 3.0),
    "freight": Build(3000, 55 * FPS_AN_MPH, 0.35, 0.8, 1.6),
    "engine": Build(100, 70 * FPS_AN_MPH, 1.5, 2.0, 3.5),
}
# Models are shorter than their prototypes, run slower, and start and stop in a few seconds.
MODEL_BUILDS: dict[TrainKind, Build] = {
    "passenger": Build(250, 45 * FPS_AN_MPH, 5.0, 8.0, 16.0),
    "freight": Build(220, 30 * FPS_AN_MPH, 4.0, 6.0, 12.0),
    "engine": Build(60, 30 * FPS_AN_MPH, 6.0, 8.0, 16.0),
}


def builds(plan: Plan) -> dict[TrainKind, Build]:
    return MODEL_BUILDS if plan.scale else BUILDS


class Target(NamedTuple):
    """Be at no more than `speed` by the time the head end is `at`."""

    at: float
    speed: float


class Phase(NamedTuple):
    """Accelerate at `rate` for `feet`."""

    rate: float
    feet: float


STANDING = Phase(0, inf)


def highest_speed(build: Build, at: float, ceiling: float, targets: Iterable[Target]) -> float:
    rate = 2 * build.brake
    reach = [speed**2 + (rate * (mark - at) if mark > at else 0) for mark, speed in targets]
    return min(ceiling, sqrt(min(reach, default=inf)))


def next_phase(
    build: Build, at: float, speed: float, ceiling: float, targets: list[Target]
) -> Phase:
    allowed = highest_speed(build, at, inf, targets)
    if speed < NEAR and (ceiling < NEAR or allowed < 1):
        return STANDING
    if speed > allowed - NEAR:

        def needed(target: Target) -> float:
            return (speed**2 - target.speed**2) / (2 * max(target.at - at, NEAR**2))

        target = max(targets, key=needed)
        if speed > target.speed + NEAR:
            rate = min(needed(target), build.emergency)
            if speed > ceiling + NEAR:
                rate = max(rate, build.brake)
            return Phase(-rate, (speed**2 - target.speed**2) / (2 * rate))
        return Phase(0, max(target.at - at, NEAR))
    if speed > ceiling + NEAR:
        rate = build.brake if ceiling else build.emergency
        return Phase(-rate, (speed**2 - ceiling**2) / (2 * rate))
    room = allowed**2 - speed**2
    if speed > ceiling - NEAR:
        return Phase(0, room / (2 * build.brake))
    to_ceiling = (ceiling**2 - speed**2) / (2 * build.power)
    return Phase(build.power, min(to_ceiling, room / (2 * (build.power + build.brake))))


def seconds_for(feet: float, speed: float, rate: float) -> float:
    """How long it takes to run that far."""
    mean = (speed + sqrt(max(speed**2 + 2 * rate * feet, 0))) / 2 if feet < inf else 0
    return feet / mean if mean else inf
