"""Turns the buses' readings into changes of points and of health, and ages them.

It has a thread of its own, so that inputs go unknown on time whatever a bus is waiting for, and so
that a slow callback never holds up a scan.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from queue import Empty, SimpleQueue

from hal.wiring import Wiring

STALE_AFTER = 1.0

OnInputs = Callable[[dict[str, bool | None]], None]
OnHealth = Callable[[str, str | None], None]


@dataclass(frozen=True)
class _Report:
    board: str
    at: float
    levels: tuple[bool, ...] | None  # None for a failure
    reason: str = ""


@dataclass
class _Board:
    name: str
    port: str
    points: list[tuple[str, int, bool]] = field(default_factory=list)  # name, index, inverted
    values: dict[str, bool | None] = field(default_factory=dict)  # as last passed on
    levels: tuple[bool, ...] | None = None
    well: bool | None = None  # None until it has answered or failed
    stale_at: float = math.inf
    reason: str = ""  # of the last failure since the last good reply


class Monitor:
    """Makes every callback: one at a time, in order, from one thread."""

    def __init__(self, wiring: Wiring, on_inputs: OnInputs, on_health: OnHealth) -> None:
        self._on_inputs = on_inputs
        self._on_health = on_health
        self._boards = {name: _Board(name, spec.port) for name, spec in wiring.boards.items()}
        labels = {name: spec.input_terminals for name, spec in wiring.boards.items()}
        for point, terminal in wiring.inputs.items():
            index = labels[terminal.board].index(terminal.label)
            self._boards[terminal.board].points.append((point, index, terminal.inverted))
        self._reports: SimpleQueue[_Report | None] = SimpleQueue()
        self._stopped = False
        self._thread = threading.Thread(target=self._run, name="board monitor", daemon=True)
        self.first_scan = threading.Event()

    def start(self) -> None:
        for board in self._boards.values():
            board.stale_at = time.monotonic() + STALE_AFTER
        self._thread.start()

    def stop(self) -> None:
        """Begin no more callbacks."""
        self._stopped = True
        self._reports.put(None)
        self.first_scan.set()

    def join(self, deadline: float) -> None:
        """Wait for a callback in progress, unless that is the caller."""
        if self._thread.is_alive() and self._thread is not threading.current_thread():
            self._thread.join(max(deadline - time.monotonic(), 0.0))

    def answered(self, board: str, levels: tuple[bool, ...]) -> None:
        """Note a good poll. Any thread may call this."""
        self._reports.put(_Report(board, time.monotonic(), levels))

    def failed(self, board: str, reason: str) -> None:
        """Note a failed exchange. Any thread may call this."""
        self._reports.put(_Report(board, time.monotonic(), None, reason))

    def _run(self) -> None:
        boards = self._boards.values()
        while not self._stopped:
            if not self.first_scan.is_set() and all(board.well is not None for board in boards):
                self.first_scan.set()
            due = min((board.stale_at for board in boards), default=math.inf)
            wait = None if due == math.inf else max(due - time.monotonic(), 0.0)
            try:
                report = self._reports.get(timeout=wait)
            except Empty:
                self._expire(time.monotonic())
                continue
            if report is not None:
                # By the report's time, so that a backlog does not make live boards look stale.
                self._expire(report.at)
                self._take(report)

    def _take(self, report: _Report) -> None:
        board = self._boards[report.board]
        if report.levels is None:
            board.reason = report.reason
            if board.well is None:  # there is no good value to hold on to for a second
                self._condemn(board)
            return
        board.stale_at, board.reason = report.at + STALE_AFTER, ""
        if report.levels != board.levels:
            self._pass_on(board, report.levels)
        if not board.well:
            board.well = True
            self._call(partial(self._on_health, board.name, None))

    def _expire(self, now: float) -> None:
        for board in self._boards.values():
            if board.stale_at <= now:
                self._condemn(board)

    def _condemn(self, board: _Board) -> None:
        board.well, board.stale_at = False, math.inf
        self._pass_on(board, None)
        fault = board.reason or f"no reply on {board.port} for a second"
        self._call(partial(self._on_health, board.name, fault))

    def _pass_on(self, board: _Board, levels: tuple[bool, ...] | None) -> None:
        values = {
            point: None if levels is None else levels[index] != inverted
            for point, index, inverted in board.points
        }
        changes = dict(item for item in values.items() if item not in board.values.items())
        board.levels, board.values = levels, values
        if changes:
            self._call(partial(self._on_inputs, changes))

    def _call(self, callback: Callable[[], None]) -> None:
        if self._stopped:
            return
        try:
            callback()
        except Exception:
            # Were this thread to die, every input would keep its last value for ever.
            logging.getLogger(__name__).exception("a scanner callback failed")
