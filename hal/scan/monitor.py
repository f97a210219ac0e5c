"""Turns the buses' readings into changes of points and of health, and ages them.

It has a thread of its own, so that inputs go unknown on time whatever a bus is waiting for, and so
that a slow callback need not hold up a scan. A poll that finds nothing new does not wake it.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from queue import Empty, SimpleQueue

from hal.drivers.base import Levels
from hal.scan.timing import Timing
from hal.wiring import Terminal, Wiring

OnInputs = Callable[[dict[str, bool | None]], None]
OnHealth = Callable[[str, str | None], None]

logger = logging.getLogger(__name__)


@dataclass
class _Board:
    name: str
    port: str
    points: list[tuple[str, int, Terminal]] = field(default_factory=list)  # with each index
    values: dict[str, bool | None] = field(default_factory=dict)  # as last passed on
    levels: Levels | None = None  # None unless it is answering
    fault: str | None = None
    known: bool = False  # it has answered or failed
    stale_at: float = math.inf
    reason: str = ""  # of the last failure since the last good reply


class Monitor:
    """Makes every callback, one at a time and in order. Any thread may call it.

    They come from its own thread or, if `prompt`, from whichever has the news.
    """

    def __init__(
        self,
        wiring: Wiring,
        on_inputs: OnInputs,
        on_health: OnHealth,
        timing: Timing,
        prompt: bool = False,
    ) -> None:
        self._wiring = wiring
        self._on_inputs = on_inputs
        self._on_health = on_health
        self._stale = timing.stale
        self._boards = {name: _Board(name, spec.port) for name, spec in wiring.boards.items()}
        labels = {name: spec.input_terminals for name, spec in wiring.boards.items()}
        for point, terminal in wiring.inputs.items():
            index = labels[terminal.board].index(terminal.label)
            self._boards[terminal.board].points.append((point, index, terminal))
        self._lock = threading.Lock()  # held across a callback only if `prompt`
        self._calls: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._tell = self._call if prompt else self._calls.put
        self._stopped = False
        self._thread = threading.Thread(target=self._run, name="board monitor", daemon=True)
        self.first_scan = threading.Event()

    def start(self) -> None:
        for bus in self._wiring.buses():
            # A board is not blamed for the time that its first turn takes to come.
            specs = bus.values()
            wait = max(spec.settle for spec in specs) + sum(spec.timeout for spec in specs)
            for name in bus:
                self._boards[name].stale_at = time.monotonic() + wait + self._stale
        if not self._boards:
            self.first_scan.set()
        self._thread.start()

    def stop(self) -> None:
        """Begin no more callbacks."""
        self._stopped = True
        self._calls.put(self.first_scan.set)
        self.first_scan.set()

    def join(self, deadline: float) -> None:
        """Wait for a callback in progress, unless that is the caller."""
        if self._thread.is_alive() and self._thread is not threading.current_thread():
            self._thread.join(max(deadline - time.monotonic(), 0.0))

    def answered(self, name: str, levels: Levels, fault: str | None) -> bool:
        """Note a good poll, and any fault in the outputs. True if a point has changed."""
        board = self._boards[name]
        with self._lock:
            now = time.monotonic()
            self._expire(board, now)
            board.stale_at, board.reason = now + self._stale, ""
            changed = levels != board.levels and self._pass_on(board, levels)
            self._judge(board, fault)
        return changed

    def failed(self, name: str, reason: str) -> None:
        """Note a failed exchange."""
        board = self._boards[name]
        logger.debug("board %s missed an exchange: %s", name, reason)
        with self._lock:
            board.reason = reason
            if not board.known:  # there is no good value to hold on to for a second
                self._expire(board, math.inf)

    def state(self, name: str) -> tuple[str | None, Levels | None]:
        """A board's fault, and its inputs if it is answering."""
        board = self._boards[name]
        with self._lock:
            self._expire(board, time.monotonic())
            return board.fault, board.levels

    def _run(self) -> None:
        boards = self._boards.values()
        while not self._stopped:
            with self._lock:
                now = time.monotonic()
                for board in boards:
                    self._expire(board, now)
                due = min([now + self._stale, *(board.stale_at for board in boards)])
            with suppress(Empty):
                self._call(self._calls.get(timeout=max(due - now, 0.0)))

    def _expire(self, board: _Board, now: float) -> None:
        if board.stale_at <= now:
            board.stale_at = math.inf
            self._pass_on(board, None)
            self._judge(board, board.reason or f"no reply on {board.port} for {self._stale:g} s")

    def _judge(self, board: _Board, fault: str | None) -> None:
        if board.known and fault == board.fault:
            return
        board.known, board.fault = True, fault
        self._tell(partial(self._on_health, board.name, fault))
        if all(each.known for each in self._boards.values()):
            self._tell(self.first_scan.set)

    def _pass_on(self, board: _Board, levels: Levels | None) -> bool:
        values = {
            point: None if levels is None else terminal.value(levels[index])
            for point, index, terminal in board.points
        }
        changes = dict(item for item in values.items() if item not in board.values.items())
        board.levels, board.values = levels, values
        if changes:
            self._tell(partial(self._on_inputs, changes))
        return bool(changes)

    def _call(self, callback: Callable[[], None]) -> None:
        if self._stopped:
            return
        try:
            callback()
        except Exception:
            # Were this thread to die, every input would keep its last value for ever.
            logger.exception("a scanner callback failed")
