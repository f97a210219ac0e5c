"""A month of a plant's timetable under the automatic dispatcher, with failures that get mended.

    python -m bench.month [--days 30] [--seed 1] [--failures 6] [--plant shasta]

Exits with 1 unless every train reaches its destination without an accident.
"""

import argparse
import random
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import mean, median

from ctc import Railroad, Territory, load_plant
from ctc.api.words import quoted
from ctc.model.territory import DAY, Schedule

# A failure lasts between these many seconds.
SHORTEST, LONGEST = 5 * 60, 90 * 60


@dataclass
class Outcome:
    """`delays` has, by kind of train, the minutes that each took more than it would alone."""

    due: int = 0
    delays: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    astray: list[str] = field(default_factory=list)
    failures: Counter[str] = field(default_factory=Counter)
    accidents: list[str] = field(default_factory=list)
    overruns: list[str] = field(default_factory=list)
    seconds: float = 0.0

    @property
    def delivered(self) -> int:
        return sum(map(len, self.delays.values()))

    @property
    def passed(self) -> bool:
        return self.delivered == self.due and not self.accidents


def order(railroad: Railroad, line: str) -> None:
    if not (reply := railroad.do(line)).ok:
        raise RuntimeError(f"{line}: {reply.text}")


def adding(schedule: Schedule, name: str) -> str:
    line = f"train add {name} {quoted(schedule.at)} {schedule.kind}"
    line += f" {schedule.feet}" if schedule.feet else ""
    return line + (f" to {quoted(schedule.to)}" if schedule.to else "")


def departures(railroad: Railroad) -> Iterator[tuple[str, float, str]]:
    """Each train that has left since the last call, with when and where."""
    for event in railroad.drain():
        name, leaves, edge = event.text.partition(" leaves at ")
        if leaves:
            yield name, event.time, edge


def alone(territory: Territory, schedule: Schedule) -> tuple[float, str]:
    """How long a train takes with the railroad to itself, and where it leaves."""
    railroad = Railroad(territory)
    for line in ("auto all", adding(schedule, "T"), "expect train T gone within 24h"):
        order(railroad, line)
    return next(departures(railroad))[1:]


def failures(
    territory: Territory, pick: random.Random, days: int, daily: float
) -> Iterator[tuple[float, str]]:
    """Timed commands. Each kind is as likely as another, and nothing fails while it is failed."""
    graph = territory.graph
    parts = {
        "switch": [*graph.switches],
        "circuit": [*graph.circuits],
        "lamp": [*graph.admits],
        "detector": [*territory.plant.detectors],
        "line": [] if territory.tower else [""],
    }
    now, mended = 0.0, dict[str, float]()
    while daily and (now := now + pick.expovariate(daily / DAY)) < days * DAY:
        kind = pick.choice([kind for kind, names in parts.items() if names])
        name = pick.choice(parts[kind])
        part = f"{kind} {quoted(name) if name else ''}"
        if mended.get(part, 0) < now:
            mended[part] = now + pick.uniform(SHORTEST, LONGEST)
            detector = kind == "detector"
            yield now, f"trip {quoted(name)}" if detector else f"fail {part}"
            yield mended[part], f"reset {quoted(name)}" if detector else f"mend {part}"


def run(territory: Territory, days: int, seed: int, daily: float) -> Outcome:
    best = {schedule: alone(territory, schedule) for schedule in territory.timetable}
    trains = {
        f"T{number}-{day + 1}": (schedule, day * DAY + (schedule.due - territory.start) % DAY)
        for day in range(days)
        for number, schedule in enumerate(territory.timetable, 1)
    }
    script = [(due, adding(schedule, name)) for name, (schedule, due) in trains.items()]
    script += failures(territory, random.Random(seed), days, daily)
    outcome, railroad = Outcome(due=len(trains)), Railroad(territory)
    began = time.process_time()
    order(railroad, "auto all")
    # One day more lets the last trains finish.
    for when, line in (*sorted(script), ((days + 1) * DAY, "state")):
        railroad.scheduler.run_until(when)
        order(railroad, line)
        if line.startswith(("fail", "trip")):
            outcome.failures["detector" if line.startswith("trip") else line.split()[1]] += 1
        for name, left, edge in departures(railroad):
            schedule, due = trains[name]
            seconds, bound = best[schedule]
            if edge == bound or schedule.to not in (None, bound):
                outcome.delays[schedule.kind].append((left - due - seconds) / 60)
            else:
                outcome.astray.append(f"{name} left at {edge}, not {bound}")
    outcome.seconds = time.process_time() - began
    outcome.astray += [f"{n} never left" for n in trains if railroad.arrivals.known(n)]
    outcome.accidents, outcome.overruns = railroad.roster.accidents, railroad.roster.overruns
    return outcome


def report(outcome: Outcome, days: int) -> Iterator[str]:
    yield f"Trains: {outcome.delivered} of {outcome.due} delivered"
    kinds = ", ".join(f"{count} {kind}" for kind, count in sorted(outcome.failures.items()))
    yield f"Failures: {outcome.failures.total()}" + (f" ({kinds})" if kinds else "")
    yield f"Accidents: {len(outcome.accidents)}"
    yield f"Stop signals passed: {len(outcome.overruns)}"
    for kind, delays in sorted(outcome.delays.items()):
        figures = f"mean {mean(delays):.1f}, median {median(delays):.1f}, worst {max(delays):.0f}"
        yield f"Delay to {len(delays)} {kind} trains, in minutes: {figures}"
    yield f"Speed: {outcome.seconds / days:.1f} s of processor time a day"
    yield from (*outcome.accidents, *outcome.astray[:20])


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plant", default="shasta")
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--failures", type=float, default=6, help="in a day, on average")
    options = parser.parse_args(arguments)
    if options.days < 1 or options.failures < 0:
        parser.error("give at least 1 day, and no fewer than 0 failures")
    outcome = run(load_plant(options.plant), options.days, options.seed, options.failures)
    print("\n".join(report(outcome, options.days)))
    return 0 if outcome.passed else 1


if __name__ == "__main__":
    sys.exit(main())
