"""Runs a railroad in a thread of its own, on the wall clock and on boards, for any client."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from math import inf
from queue import Empty, SimpleQueue
from typing import Self

from ctc.commands.language import Wait
from ctc.railroad import Railroad
from ctc.snapshot import BoardView, Event, Reply, Snapshot
from ctc.territory import Territory
from ctc.wires.harness import Harness, Task
from ctc.wires.hookup import Hookup


class Runner:
    """A context manager, whose methods any thread may call.

    At speed 0 the clock moves only on `wait`. The commands of `opening` are carried out before it
    starts. On leaving, wired signals are put to Stop, and `unstopped` names the boards that did
    not acknowledge that.
    """

    def __init__(
        self,
        territory: Territory,
        speed: float = 1,
        wiring: Hookup | None = None,
        opening: Sequence[str] = (),
    ) -> None:
        self.opening = list(opening)
        self.territory, self._speed = territory, speed
        self.unstopped: list[str] = []
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._waits: list[tuple[Wait, Future[Reply]]] = []
        self._answers: list[tuple[Reply, Future[Reply]]] = []
        self._watchers: list[Callable[[], None]] = []
        self._thread = threading.Thread(target=self._run, name="railroad", daemon=True)
        self.harness = Harness(territory, wiring, self._tasks.put) if wiring else None
        self._closed = threading.Lock()
        self._open = True
        self._error: BaseException | None = None

    def __enter__(self) -> Self:
        try:
            self._start()
        except BaseException:
            self._stop_boards()
            raise
        return self

    def _start(self) -> None:
        harness = self.harness
        self._railroad = railroad = Railroad(self.territory, harness.start() if harness else None)
        railroad.pace.speed, railroad.pace.fixed = self._speed, self.field_is_wired
        self._began = time.monotonic()
        if harness:
            harness.attach(railroad)
        for line in self.opening:
            if not (reply := railroad.do(line)).ok:
                railroad.log("refused", reply.text)
        self._snapshot = railroad.snapshot()
        self._mark = time.monotonic(), 0.0, railroad.pace.rate
        self._thread.start()

    def __exit__(self, *exception: object) -> None:
        self._tasks.put(None)
        self._thread.join()
        if self._error:
            raise self._error

    @property
    def field_is_wired(self) -> bool:
        return bool(self.harness and self.harness.field_is_wired)

    @property
    def speed(self) -> float:
        return self._railroad.pace.speed

    @property
    def paused(self) -> bool:
        return self._railroad.pace.paused

    def now(self) -> float:
        wall, then, rate = self._mark
        return then + (time.monotonic() - wall) * rate

    def snapshot(self) -> Snapshot:
        return self._snapshot

    def boards(self) -> tuple[BoardView, ...]:
        return self.harness.boards() if self.harness else ()

    def drain(self) -> list[Event]:
        return self._railroad.drain()

    def watch(self, watcher: Callable[[], None]) -> None:
        """Call this, in the railroad's thread, whenever there may be news. It must not block."""
        self._watchers.append(watcher)

    def submit(self, line: str, skip: bool = False) -> Future[Reply]:
        """With `skip`, the clock jumps through whatever the command waits for."""
        answer: Future[Reply] = Future()
        with self._closed:
            if self._open:
                self._tasks.put(partial(self._begin, line, skip, answer))
                return answer
        answer.set_result(Reply(2, "the railroad has stopped"))
        return answer

    def _begin(self, line: str, skip: bool, answer: Future[Reply]) -> None:
        if not self._open:
            answer.set_result(Reply(2, "the railroad has stopped"))
            return
        railroad = self._railroad
        # Listed first, so that a command that raises is still answered.
        self._waits.append((Wait(inf), answer))
        outcome = railroad.begin(line) if railroad.pace.speed and not skip else railroad.do(line)
        self._waits.pop()
        self._file(outcome, answer)

    def _file(self, outcome: Reply | Wait, answer: Future[Reply]) -> None:
        if isinstance(outcome, Wait):
            self._waits.append((outcome, answer))
        else:
            self._answers.append((outcome, answer))

    def _run(self) -> None:
        try:
            task: Task | None = self._flush
            while task:
                self._work(task)
                task = self._next_task()
        except BaseException as error:
            self._error = error
        finally:
            self._stop_boards()
            self._close()

    def _due(self) -> float:
        return min([self._railroad.agenda.next_time(), *(wait.until for wait, _ in self._waits)])

    def _next_task(self) -> Task | None:
        rate, wall = self._railroad.pace.rate, time.monotonic()
        seconds = max(self._due() - self.now(), 0) / rate if rate else inf
        if self.harness:
            seconds = min(seconds, max(self._began + self.harness.wall.next_time() - wall, 0))
        with suppress(Empty):
            return self._tasks.get(timeout=None if seconds == inf else seconds)
        return self._flush

    def _work(self, task: Task) -> None:
        railroad, wall = self._railroad, time.monotonic()
        then_wall, then, rate = self._mark
        now = max(then + (wall - then_wall) * rate, railroad.agenda.now)
        # A wait sees every moment at which something happened, however late this thread is.
        while (due := self._due()) < now:
            self._reach(due)
        railroad.agenda.run_until(now)
        if self.harness:
            self.harness.wall.run_until(wall - self._began)
        task()
        self._reach(railroad.agenda.now)
        self._mark = wall, railroad.agenda.now, railroad.pace.rate
        self._snapshot = railroad.snapshot()
        while self._answers:
            reply, answer = self._answers.pop(0)
            answer.set_result(reply)
        for watcher in self._watchers:
            watcher()

    def _reach(self, moment: float) -> None:
        self._railroad.agenda.run_until(moment)
        self._flush()
        waits, self._waits = self._waits, []
        for wait, answer in waits:
            self._file(wait.check(moment), answer)

    def _flush(self) -> None:
        if self.harness:
            self.harness.wall.run_until(time.monotonic() - self._began)
            self.harness.flush()

    def _stop_boards(self) -> None:
        if self.harness:
            self.unstopped = self.harness.stop()

    def _close(self) -> None:
        """Nobody is left waiting for an answer."""
        with self._closed:
            self._open = False
        for _, answer in (*self._waits, *self._answers):
            answer.set_result(Reply(2, "the railroad has stopped"))
        while not self._tasks.empty():
            if isinstance(task := self._tasks.get(), partial) and task.func == self._begin:
                task()
