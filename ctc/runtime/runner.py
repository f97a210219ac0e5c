"""Runs a railroad in a thread of its own, on the wall clock and on boards, for any client."""

import logging
import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from math import inf
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Self

from ctc.api.client import Reply, answered
from ctc.api.snapshot import BoardView, Snapshot
from ctc.clock.pace import Pace
from ctc.commands.language import Wait
from ctc.field.startup import StartConditions, every_switch
from ctc.files.mistakes import FileError
from ctc.model.territory import Territory
from ctc.model.wiring import RailroadWiring
from ctc.railroad import Railroad
from ctc.runtime.live_client import LiveClient
from ctc.runtime.replies import Command, PendingReplies
from ctc.wires.board_io import BoardIO
from ctc.wires.switch_machines import Task

if TYPE_CHECKING:
    from ctc.state.writer import StateWriter


Supervisor = Callable[[Command], Reply | Wait]
STOPPED = Reply(2, "the railroad has stopped")

logger = logging.getLogger(__name__)


class Runner(LiveClient):
    """A `Client` that runs a railroad on the wall clock. Use it in a `with`, from any thread.

    On leaving, wired signals are put to Stop. A bad state file, or a serial port that another
    program holds, raises FileError on entering.

    Args:
        territory: The plant, from `load_plant`.
        speed: How many times as fast as real time it runs. At 0 the clock moves only on `wait`.
        wiring: Its boards, from `load_wiring`. Whatever is not wired is simulated.
        state: A state file to go on from. A command is then answered only when its effect is on
            the disk, and the railroad stops if the disk fails.
        first_commands: Carried out before it starts, unless it goes on from a state file.

    Attributes:
        unstopped: After leaving, the boards that did not acknowledge Stop.
    """

    def __init__(
        self,
        territory: Territory,
        speed: float = 1,
        wiring: RailroadWiring | None = None,
        *,
        state: str | os.PathLike[str] | None = None,
        first_commands: Sequence[str] = (),
    ) -> None:
        if not 0 <= speed < inf:
            raise ValueError(f"speed must be 0 or more, not {speed}")
        super().__init__()
        self.first_commands = list(first_commands)
        self.territory, self._speed = territory, speed
        self.unstopped: list[str] = []
        self._state, self._real_layout = state, bool(wiring and wiring.real_layout)
        self._state_writer: StateWriter | None = None
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._replies = PendingReplies()
        self._thread = threading.Thread(target=self._run, name="railroad", daemon=True)
        self.board_io = BoardIO(territory, wiring, self._tasks.put) if wiring else None
        self._closed = threading.Lock()
        self._open = True
        self._error: BaseException | None = None

    def __enter__(self) -> Self:
        # The file first: a second process on it must not touch the boards.
        if self._state is not None:
            from ctc.state.writer import StateWriter

            enqueue = self._tasks.put if self._speed else None
            self._state_writer = StateWriter(Path(self._state), self.territory, enqueue)
            self._replies.after_saving = self._state_writer.then
        try:
            self._start()
        except BaseException:
            self._stop_boards()
            if self._state_writer:
                self._state_writer.close(last_write=False)
            raise
        return self

    def _start(self) -> None:
        board_io, state_writer = self.board_io, self._state_writer
        wired = board_io.start(state_writer.motors if state_writer else {}) if board_io else {}
        held = every_switch(self.territory.plant) if self._real_layout else {}
        if state_writer:
            railroad = state_writer.start(wired, held)
        else:
            railroad = Railroad(self.territory, wired, StartConditions(held=held, recording=False))
        self._railroad = railroad
        for event in railroad.drain():
            self._feed.publish(event)
        railroad.log.feed = self._feed
        railroad.pace.speed, railroad.pace.fixed = self._speed, self.field_is_wired
        if board_io:
            board_io.attach(
                railroad, state_writer.at_once_then if state_writer else lambda task: task()
            )
        if not (state_writer and state_writer.resumed):
            for line in self.first_commands:
                if not (reply := self._jump(line)).ok:
                    railroad.log("refused", reply.text)
        self._snapshot = railroad.snapshot()
        self._mark = time.monotonic(), railroad.scheduler.now, railroad.pace.rate
        self._thread.start()

    def __exit__(self, *exception: object) -> None:
        if self.board_io:
            self.board_io.closing.set()
        self._tasks.put(None)
        self._thread.join()
        self._feed.close()
        if self._error:
            raise self._error

    @property
    def field_is_wired(self) -> bool:
        return bool(self.board_io and self.board_io.field_is_wired)

    @property
    def pace(self) -> Pace:
        return self._railroad.pace

    def now(self) -> float:
        wall, then, rate = self._mark
        return then + (time.monotonic() - wall) * rate

    def snapshot(self) -> Snapshot:
        """Return the railroad as it stood after the last thing that happened."""
        return self._snapshot

    def boards(self) -> tuple[BoardView, ...]:
        return self.board_io.boards() if self.board_io else ()

    def submit(
        self,
        line: str,
        *,
        post: str | None = None,
        skip: bool = False,
        supervise: Supervisor | None = None,
    ) -> Future[Reply]:
        """As `Client.submit`, which explains `line` and `post`.

        With `skip`, the clock jumps through whatever the command waits for. `supervise` is given
        the command to carry out, in the railroad's thread, and may change its outcome.
        """
        if self._thread.ident is None:
            raise RuntimeError("the runner has not been started; use it in a `with`")
        answer: Future[Reply] = Future()
        answer.set_running_or_notify_cancel()  # a command cannot be called back
        command: Command = partial(self._carry_out, line, post, skip)
        if supervise:
            command = partial(supervise, command)
        with self._closed:
            if self._open:
                self._tasks.put(partial(self._begin, command, answer))
                return answer
        return answered(STOPPED)

    def _begin(self, command: Command, answer: Future[Reply]) -> None:
        if self._open:
            self._replies.begin(command, answer)
        else:
            answer.set_result(STOPPED)

    def _carry_out(self, line: str, post: str | None, skip: bool) -> Reply | Wait:
        if self.pace.speed and not skip:
            return self._railroad.begin(line, post)
        return self._jump(line, post)

    def _jump(self, line: str, post: str | None = None) -> Reply:
        if self.board_io is None:
            return self._railroad.do(line, post=post)
        self.board_io.clock.skipping = True
        try:
            return self._railroad.do(line, post=post)
        finally:
            self.board_io.clock.skipping = False

    def _run(self) -> None:
        try:
            task: Task | None = self._flush
            while task:
                self._work(task)
                task = self._next_task()
        except BaseException as error:
            logger.debug("the railroad has stopped on an error", exc_info=True)
            self._error = error
        finally:
            self._stop_boards()
            self._close_file()
            self._close()

    def _close_file(self) -> None:
        try:
            if self._state_writer:
                self._state_writer.close(last_write=self._error is None)
        except FileError as error:
            self._error = error

    def _due(self) -> float:
        return min(self._railroad.scheduler.next_time(), self._replies.due)

    def _next_task(self) -> Task | None:
        rate, wall = self._railroad.pace.rate, time.monotonic()
        seconds = max(self._due() - self.now(), 0) / rate if rate else inf
        if self.board_io:
            seconds = min(seconds, max(self.board_io.wall.next_time() - self.board_io.now(), 0))
        if self._state_writer:
            seconds = min(seconds, max(self._state_writer.due - wall, 0))
        with suppress(Empty):
            return self._tasks.get(timeout=None if seconds == inf else seconds)
        return self._flush

    def _work(self, task: Task) -> None:
        railroad, wall = self._railroad, time.monotonic()
        then_wall, then, rate = self._mark
        now = max(then + (wall - then_wall) * rate, railroad.scheduler.now)
        # A wait sees every moment at which something happened, however late this thread is.
        while (due := self._due()) < now:
            self._reach(due)
        railroad.scheduler.run_until(now)
        if self.board_io:
            self.board_io.wall.run_until(self.board_io.now())
        task()
        self._reach(railroad.scheduler.now)
        self._mark = wall, railroad.scheduler.now, railroad.pace.rate
        if self.board_io:
            self.board_io.give_way()
        if self._state_writer:
            self._state_writer.work()
            self._flush()
        self._snapshot = railroad.snapshot()
        self._replies.deliver()
        self._wake()

    def _reach(self, moment: float) -> None:
        self._railroad.scheduler.run_until(moment)
        self._flush()
        self._replies.check(moment)

    def _flush(self) -> None:
        if self.board_io:
            self.board_io.flush()

    def _stop_boards(self) -> None:
        if self.board_io:
            self.unstopped = self.board_io.stop()

    def _close(self) -> None:
        """Nobody is left waiting for an answer."""
        with self._closed:
            self._open = False
        why = f": {self._error}" if isinstance(self._error, FileError) else ""
        self._replies.abandon(Reply(2, STOPPED.text + why))
        self.stopped.set()
        self._wake()
        while not self._tasks.empty():
            if isinstance(task := self._tasks.get(), partial) and task.func == self._begin:
                task()
