"""The thread that works all the boards on one port.

Each step sends any changed outputs, and then does the one thing that has been due longest: a poll,
a read-back, or another try at a board that has failed. Waiting on silent boards is rationed, so
that however many die, and however suddenly, a live one is polled again before it goes stale.
"""

import math
import threading
import time
from collections.abc import Callable, Mapping
from functools import partial

from hal.drivers.base import Driver, make_driver
from hal.errors import HalError, InUseError, LinkError
from hal.links import make_link
from hal.scan.board_state import BoardState
from hal.scan.monitor import Monitor
from hal.scan.outputs import Outputs
from hal.scan.timing import Timing
from hal.sleeper import Sleeper
from hal.spec import BoardSpec

QUICK_RETRIES = 2  # so that a frame or two lost to noise does not make a board stale
PATIENT_EVERY = 4  # of the tries at a dead board, one in so many has its whole timeout
AUDIT_SHARE = 0.1  # of the bus's time
LAST_WRITE_TRIES = 2


class Bus:
    """The boards on one port, and their thread. Nothing is opened until `start`.

    `outputs_of` makes a board's outputs, from its name and its driver.
    """

    def __init__(
        self,
        boards: Mapping[str, BoardSpec],
        outputs_of: Callable[[str, Driver], Outputs],
        monitor: Monitor,
        timing: Timing,
    ) -> None:
        slowest = max(boards.values(), key=lambda spec: spec.settle)
        self._link = make_link(slowest)
        drivers = {name: make_driver(spec, self._link) for name, spec in boards.items()}
        self.boards = [
            BoardState(name, driver, outputs_of(name, driver), timing)
            for name, driver in drivers.items()
        ]
        self._gap = min(board.driver.gap for board in self.boards)
        self._monitor = monitor
        self._timing = timing
        self._sleep = Sleeper()
        self._failed_at = self._audit_from = 0.0
        self._unwritten: frozenset[str] = frozenset()
        self._stop_by: float | None = None
        self._wake = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"bus {slowest.port}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        """Have the thread look at the outputs."""
        self._wake.set()

    def stop(self, deadline: float) -> None:
        """Have the thread write what is wanted, close the port and end."""
        self._unwritten = frozenset(s.name for s in self.boards if s.outputs.any_given)
        self._stop_by = deadline
        self._wake.set()

    def join(self, deadline: float) -> list[str]:
        """Wait for the thread, and name the boards that have not taken their last outputs."""
        self._thread.join(max(deadline - time.monotonic(), 0.0))
        return sorted(self._unwritten)

    def _run(self) -> None:
        try:
            while self._stop_by is None:
                self._step()
            self._write_last(self._stop_by)
        finally:
            self._link.close()

    def _step(self) -> None:
        # The gap comes before the choice, so that a write that arrives during it still goes first.
        self._sleep.until(self._link.quiet_since + self._gap)
        self._wake.clear()
        for board in self.boards:
            if board.live and board.outputs.due_at <= time.monotonic() and not self._stop_by:
                self._serve(board, board.outputs.flush)
        if self._stop_by is not None:
            return
        live = [board for board in self.boards if board.live]
        polled = min(self.boards, key=self._turn)
        audited = min(live, key=lambda board: board.audit_at, default=None)
        poll_at = self._turn(polled)[0]
        audit_at = max(audited.audit_at, self._audit_from) if audited else math.inf
        now = time.monotonic()
        if min(poll_at, audit_at) > now:
            writes = (board.outputs.due_at for board in live)
            self._wake.wait(max(min(poll_at, audit_at, *writes) - now, 0.0))
        elif audited and audit_at < poll_at:
            self._serve(audited, partial(self._audit, audited))
        else:
            self._serve(polled, partial(self._poll, polled))

    def _turn(self, board: BoardState) -> tuple[float, int, float]:
        if board.live:
            return board.poll_at, 0, 0.0
        # After each failure, every poll that is due comes before the next try at any dead board.
        due = max(board.poll_at, self._failed_at)
        return due, min(board.misses, QUICK_RETRIES + 1), board.poll_at

    def _poll(self, board: BoardState) -> None:
        was_live = board.live
        inputs = board.poll()
        if self._monitor.answered(board.name, inputs, board.fault) and was_live:
            # Were the next poll begun at once, the response would have to wait for all of it.
            self._wake.wait(self._timing.linger)

    def _audit(self, board: BoardState) -> None:
        began = time.monotonic()
        board.audit()
        if board.outputs.due_at <= began:
            board.outputs.flush()
        spent = max(time.monotonic(), self._link.quiet_since) - began
        self._audit_from = began + min(spent / AUDIT_SHARE, self._timing.stale)

    def _write_last(self, deadline: float) -> None:
        for board in self.boards:
            board.outputs.wind_up(by=time.monotonic() + self._timing.stop / 4)
        # Live boards go first, lest the time be spent on dead ones.
        owed = [s for s in self.boards if s.name in self._unwritten and not s.outputs.withheld]
        for _ in range(LAST_WRITE_TRIES):
            for group in [s for s in owed if s.live], [s for s in owed if not s.live]:
                # Everything, since only a fresh acknowledgement shows that a board is still there.
                taken = [
                    board
                    for board in group
                    if time.monotonic() < deadline
                    and self._serve(board, partial(board.outputs.flush, everything=True))
                ]
                for board in taken:
                    if self._serve(board, partial(self._finish, board)):
                        self._unwritten -= {board.name}
                        owed.remove(board)
        self._sleep.until(min(self._link.quiet_since, deadline))

    def _finish(self, board: BoardState) -> None:
        while (due := board.outputs.due_at) < math.inf:
            self._sleep.until(due)
            board.outputs.flush()
        board.outputs.sign_off()

    def _serve(self, board: BoardState, work: Callable[[], None]) -> bool:
        self._link.patience = self._patience(board)
        try:
            work()
        except LinkError as error:
            for each in self.boards:
                each.fail(self._timing.rest, in_use=isinstance(error, InUseError))
                self._monitor.failed(each.name, str(error))
        except HalError as error:
            self._fail(board, str(error))
        except Exception as error:
            # A bug in one driver must not end the scan of the other boards.
            self._fail(board, f"its driver raised {error!r}")
        else:
            return True
        return False

    def _patience(self, board: BoardState) -> float:
        """How long the other boards can afford to wait for one reply from this one."""
        others = self._live_but(board)
        if not others or self._stop_by is not None:
            return math.inf
        stale = self._timing.stale
        if board.live:
            # Any of the others may have died too, so a share of the time is kept for each.
            share = stale / 2 / (len(others) + 1)
            limit = min(other.answered_at for other in others) + 0.6 * stale
            return max(limit - time.monotonic() - share * (len(others) - 1), share, 3 * board.delay)
        if board.misses > QUICK_RETRIES and board.misses % PATIENT_EVERY:
            return max(0.03 * stale, 3 * max(each.delay for each in self.boards))
        return stale / 2

    def _fail(self, board: BoardState, reason: str) -> None:
        others = len(self._live_but(board))
        if others and board.misses >= QUICK_RETRIES:
            # Longer with more dead boards, so that together they take a fixed share of the bus.
            board.fail(self._timing.long_rest * max((len(self.boards) - others) / 2, 1))
        else:
            board.fail(self._timing.rest)
        if not others:
            self._link.reset()
        self._failed_at = time.monotonic()
        self._monitor.failed(board.name, reason)

    def _live_but(self, board: BoardState) -> list[BoardState]:
        return [other for other in self.boards if other.live and other is not board]
