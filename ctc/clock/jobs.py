"""Work that takes a person some time, written as a generator that yields seconds to wait."""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from math import inf

from ctc.clock.scheduler import Scheduler

Job = Iterator[float]
# How often somebody who is waiting looks again.
GLANCE = 5.0


def start(scheduler: Scheduler, job: Job) -> None:
    if (seconds := next(job, None)) is not None:
        scheduler.after(seconds, partial(start, scheduler, job))


def until(
    done: Callable[[], object], limit: float = inf, glance: float = GLANCE
) -> Generator[float, None, bool]:
    """False if the limit, in seconds, came first."""
    while not done():
        if limit <= 0:
            return False
        limit -= glance
        yield glance
    return True
