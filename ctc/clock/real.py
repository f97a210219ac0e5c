"""Real seconds, for machinery that takes no notice of the railroad's clock."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from ctc.clock.pace import Pace
from ctc.clock.scheduler import Scheduler, Timer

LOOK_AGAIN = 0.25


@dataclass
class RealClock:
    """`wall` runs on `now`, in real seconds. The railroad's `scheduler` runs at `pace`, or jumps.

    A jump must wait for real machinery, which `pass_time` does until the condition that it is
    given holds. Machinery that is `simulated` is carried along by the jump instead.
    """

    scheduler: Scheduler
    pace: Pace
    wall: Scheduler
    now: Callable[[], float]
    pass_time: Callable[[Callable[[], bool]], None]
    simulated: bool
    skipping: bool = False

    @property
    def jumps(self) -> bool:
        return self.skipping or not self.pace.speed


class RealTimer:
    """Never rings before real machinery has had its time."""

    def __init__(self, clock: RealClock, action: Callable[[], None], holds_up_jumps: bool) -> None:
        self._clock, self._action, self._holds_up_jumps = clock, action, holds_up_jumps
        self._on_wall = Timer(clock.wall, self._time_has_passed)
        self._on_railroad = Timer(clock.scheduler, self._railroad_has_got_there)
        self.running = False

    def set(self, seconds: float) -> None:
        self.running = True
        self._on_wall.set(self._clock.now() + seconds)
        self._on_railroad.set(self._clock.scheduler.now + seconds)

    def cancel(self) -> None:
        self.running = False
        self._on_wall.set(inf)
        self._on_railroad.set(inf)

    def _time_has_passed(self) -> None:
        if self._clock.simulated and not self._clock.pace.speed:
            self._on_wall.set(self._clock.now() + LOOK_AGAIN)  # a test's clock stands still
        else:
            self._ring()

    def _railroad_has_got_there(self) -> None:
        if self._clock.jumps and self._clock.simulated:
            self._ring()
        elif self._clock.jumps and self._holds_up_jumps:
            self._clock.pass_time(lambda: not self.running)

    def _ring(self) -> None:
        self.cancel()
        self._action()
