"""One board's outputs: what they should be, what the board holds, and the writes between.

An output is a level, a pulse, or the `alive` lease. Levels are rewritten whenever the board may
have lost them. A pulse is started once, and always ended by a write: the board's own timer is only
there for a host that dies first.

A motor's level is never guessed. Some boards take all their outputs at once and read none back, so
a write would have to guess it; those are sent nothing while any motor on them has no level.
"""

import logging
import math
import time
from collections import deque
from collections.abc import Mapping, Set
from dataclasses import dataclass

from hal.drivers.base import Driver, Levels
from hal.scan.timing import Timing

RENEWALS = 4  # in the life of a lease, so that one or two may be lost

logger = logging.getLogger(__name__)


@dataclass
class Pulse:
    index: int
    level: bool
    seconds: float
    asked_at: float
    withdrawn: bool = False


class Outputs:
    """Other threads replace `wanted`, append to `pulses` and to `repeats`, and set `alive_until`.

    `alive` has the level that means on, for each output of that point. Outputs that are `checked`
    are read back as soon as they have been changed.
    """

    def __init__(
        self,
        driver: Driver,
        alive: Mapping[int, bool],
        timing: Timing,
        motors: Set[int] = frozenset(),
        checked: Set[int] = frozenset(),
    ) -> None:
        self.wanted: Mapping[int, bool] = {}
        self.pulses: deque[Pulse] = deque()
        self._cut_short: deque[int] = deque()
        self.repeats: deque[int] = deque()
        self.alive_until = 0.0
        self.alive_tripped = False  # it dropped by itself, and is kept off until this is reset
        self.found: Levels | None = None  # the first read-back
        self.held: Levels | None = None  # as last read back or written
        self.stuck: dict[int, bool] = {}  # the level that each would not take
        self.suspect: dict[int, bool] = {}  # wrong at the last read-back, and since rewritten
        self._driver = driver
        self._alive = alive
        self._timing = timing
        self._motors = motors
        self._needed = motors if driver.writes_blind else frozenset()
        self._checked = checked
        self._confirmed: dict[int, bool] = {}  # read back or acknowledged, and not changed since
        self._in_step = False
        self._served: Mapping[int, bool] | None = None  # `wanted`, as of the last flush
        self._written: dict[int, bool] = {}  # what a read-back should show
        self._owed: set[int] = set()  # to be written even if the board seems to hold them
        self._idle: dict[int, bool] = {}  # the level between pulses, which is never forgotten
        self._pulse_ends: dict[int, float] = {}
        self._leased: set[int] = set()
        self._renew_at = math.inf  # finite while `alive` is on
        self._turn = 0
        driver.guard(alive)
        driver.has_motors = bool(motors)

    @property
    def withheld(self) -> bool:
        """Whether nothing can be written, for want of a motor's level."""
        return not self._needed <= self.wanted.keys()

    def confirmed(self, index: int) -> bool | None:
        """The level that an output is known to have, with no write on its way."""
        return self._confirmed.get(index) if self._served is self.wanted else None

    @property
    def any_given(self) -> bool:
        """Whether any output has a level to be written."""
        return bool(self.wanted or self._alive or self._idle)

    @property
    def due_at(self) -> float:
        """When `flush` next has something to do."""
        if not self._in_step or self._served is not self.wanted:
            return 0.0
        if self.withheld:
            return math.inf
        if self.pulses or self._cut_short or self.repeats or self._owed:
            return 0.0
        due = min(self._pulse_ends.values(), default=math.inf)
        if self._renew_at < math.inf:
            return min(due, self._renew_at, self.alive_until)
        wanted_on = self._alive and time.monotonic() < self.alive_until and not self.alive_tripped
        return 0.0 if wanted_on else due

    def lose_step(self) -> None:
        """Take it that the board may have lost everything."""
        self._in_step = False

    def rewrite(self) -> None:
        """Write every level again, without setting the board up."""
        self._owed.update(self._written)

    def wind_up(self, by: float) -> None:
        """Begin no more pulses, end those that are running by a time, and drop `alive`."""
        self.pulses.clear()
        self.repeats.clear()
        self.alive_until = 0.0
        self._pulse_ends = {index: min(end, by) for index, end in self._pulse_ends.items()}

    def sign_off(self) -> None:
        """With `alive` safely off, a watchdog would only drop the motors' relays."""
        if self._alive:
            self._driver.disarm_watchdog()

    def flush(self, *, everything: bool = False) -> None:
        """Write whatever must change, or with `everything` each output that has a level."""
        fresh = not self._in_step
        if fresh:
            self._driver.initialise()
            if self._driver.reads_back and self._driver.spec.outputs:
                self._read_back()
        now, wanted = time.monotonic(), self.wanted
        if not self._needed <= wanted.keys():
            self._in_step, self._served, self._written = True, wanted, {}
            return
        while self.repeats:
            self._owed.add(self.repeats.popleft())
        pulses = self._take_stock(now)
        if self._renew_at < math.inf and not self._motors <= wanted.keys():
            self._check_alive()
        alive = bool(self._alive) and now < self.alive_until and not self.alive_tripped
        levels = self._levels(wanted, alive, pulses)
        changed = [
            index
            for index, level in levels.items()
            if fresh or everything or index in self._owed or self._written.get(index) != level
        ]
        self._write(levels, changed)
        self._written = levels | {index: self._written[index] for index in self._leased}
        if fresh and self._alive:
            self._driver.arm_watchdog(self._timing.lease)
        # After the levels, so that power is never given to outputs that are still wrong.
        if not alive:
            self._renew_at = math.inf
        elif fresh or self._renew_at == math.inf or self._renew_at <= now:
            self._renew()
        for pulse in pulses:
            if not pulse.withdrawn:
                self._start(pulse)
            self.pulses.popleft()
        if self._driver.reads_back and self._checked & {*changed} - self._confirmed.keys():
            self._read_back()
        self._in_step, self._served = True, wanted
        self._owed.clear()

    def end_pulse(self, index: int) -> None:
        """For another thread. One that is waiting is never begun, and one that runs is ended."""
        waiting = [pulse for pulse in self.pulses.copy() if pulse.index == index]
        for pulse in waiting:
            pulse.withdrawn = True
        if waiting or index in self._pulse_ends:
            self._cut_short.append(index)

    def audit(self) -> None:
        """Find outputs that the board has lost, or where it cannot say, have them repeated."""
        if not self._driver.reads_back:
            given = sorted(self._written)
            self._turn += 1
            singly = self._driver.writes_singly and given
            self._owed.update([given[self._turn % len(given)]] if singly else given)
            return
        read = self._read_back()
        wrong = {index: level for index, level in self._written.items() if read[index] != level}
        twice = dict(wrong.items() & self.suspect.items())
        # Only obeying clears a stuck relay. That it is no longer asked to proves nothing.
        self.stuck = {i: level for i, level in (self.stuck | twice).items() if read[i] != level}
        self.suspect = wrong
        self._owed.update(wrong)
        if wrong.keys() - self.stuck.keys() and self._driver.forgets:
            self.lose_step()

    def _check_alive(self) -> None:
        """A restart that dropped it has dropped the relay of a motor that has no level, too."""
        if self._driver.reads_back:
            held = self._read_back()
            self.alive_tripped |= any(held[index] == (not on) for index, on in self._alive.items())

    def _take_stock(self, now: float) -> list[Pulse]:
        """End the pulses whose time is up, and list those to be started."""
        for index in [index for index, end in self._pulse_ends.items() if end <= now]:
            del self._pulse_ends[index]
            self._owed.add(index)
        # By now the board has been reported as failed, and a late pulse would come as a surprise.
        while self.pulses and now - self.pulses[0].asked_at > self._timing.stale:
            self.pulses.popleft()
        pulses = list(self.pulses.copy())
        self._idle |= {pulse.index: not pulse.level for pulse in pulses}
        while self._cut_short:
            self._pulse_ends.pop(index := self._cut_short.popleft(), None)
            self._owed.add(index)
        return pulses

    def _levels(
        self, wanted: Mapping[int, bool], alive: bool, pulses: list[Pulse]
    ) -> dict[int, bool]:
        """The outputs that a plain write may touch, and their levels."""
        levels = {**self._idle, **wanted}
        if not alive:
            self._leased.clear()
        for index, on in self._alive.items():
            if not alive:
                levels[index] = not on
            elif index not in self._leased and self.held and self.held[index] == on:
                levels[index] = on
        for index in [*self._pulse_ends, *(pulse.index for pulse in pulses if not pulse.withdrawn)]:
            levels.pop(index, None)
        return levels

    def _renew(self) -> None:
        self._renew_at = time.monotonic() + self._timing.lease / RENEWALS
        for index, on in self._alive.items():
            if on and self._hold(index, self._timing.lease):
                self._leased.add(index)
            elif self._written.get(index) != on:
                self._write({index: on}, [index])
            self._written[index] = on

    def _start(self, pulse: Pulse) -> None:
        # A timer that ends energised would be worse than none, so an inverted output has none.
        if not (pulse.level and self._hold(pulse.index, pulse.seconds)):
            self._write({pulse.index: pulse.level}, [pulse.index])
        taken = max(time.monotonic(), self._driver.link.quiet_since)
        end = max(taken + pulse.seconds, self._pulse_ends.get(pulse.index, 0.0))
        self._pulse_ends[pulse.index] = end

    def _hold(self, index: int, seconds: float) -> bool:
        self._doubt({index: True})
        timed = self._driver.hold(index, seconds)
        if timed:
            self.held = self._with({index: True})
        return timed

    def _write(self, levels: Mapping[int, bool], changed: list[int]) -> None:
        if changed:
            held = self._with(levels)
            image = tuple(map(bool, held))
            self._doubt(levels)
            logger.debug("%s: write %s", self._driver.spec.port, {i: image[i] for i in changed})
            # Off before on, for a board that takes them one at a time.
            self._driver.write_outputs(image, sorted(changed, key=lambda i: (image[i], i)))
            self.held = held
            if not self._driver.reads_back:
                self._confirmed.update({index: image[index] for index in changed})

    def _doubt(self, levels: Mapping[int, bool]) -> None:
        """Before a write, since one that fails may have landed all the same."""
        for index, level in levels.items():
            if self._confirmed.get(index, level) != level:
                del self._confirmed[index]

    def _with(self, levels: Mapping[int, bool]) -> Levels:
        held = self.held or (False,) * self._driver.spec.outputs
        return tuple([levels.get(index, level) for index, level in enumerate(held)])

    def _read_back(self) -> Levels:
        self.held = self._driver.read_outputs()
        self.found = self.found or self.held
        self._confirmed = {i: level for i, level in enumerate(self.held) if level is not None}
        return self.held
