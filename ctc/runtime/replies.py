"""Commands that have been begun, and whose givers have yet to hear."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from math import inf

from ctc.api.client import Reply
from ctc.commands.language import Wait

Answer = Future[Reply]
Command = Callable[[], Reply | Wait]


class PendingReplies:
    """Each waits first for the railroad's clock, then for the disk if there is one."""

    def __init__(self) -> None:
        self.after_saving: Callable[[Callable[[], None]], None] = lambda task: task()
        self._open: set[Answer] = set()
        self._waits: list[tuple[Wait, Answer]] = []
        self._ready: list[tuple[Reply, Answer]] = []

    @property
    def due(self) -> float:
        return min((wait.until for wait, _ in self._waits), default=inf)

    def begin(self, command: Command, answer: Answer) -> None:
        self._open.add(answer)  # first, so that a command that raises is still answered
        self._file(command(), answer)

    def check(self, moment: float) -> None:
        waits, self._waits = self._waits, []
        for wait, answer in waits:
            self._file(wait.check(moment), answer)

    def deliver(self) -> None:
        while self._ready:
            reply, answer = self._ready.pop(0)
            self._open.remove(answer)
            answer.set_result(reply)

    def abandon(self, reply: Reply) -> None:
        while self._open:
            self._open.pop().set_result(reply)

    def _file(self, outcome: Reply | Wait, answer: Answer) -> None:
        if isinstance(outcome, Wait):
            self._waits.append((outcome, answer))
        else:
            self.after_saving(partial(self._ready.append, (outcome, answer)))
