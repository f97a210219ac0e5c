"""A desk: it stands where a Runner would, for a railroad that runs elsewhere."""

import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from queue import Empty, SimpleQueue
from typing import Self

from ctc.api.client import Reply, answered
from ctc.api.events import Event
from ctc.api.snapshot import BoardView, Snapshot
from ctc.clock.pace import Pace
from ctc.commands.posts import ALL, Posts
from ctc.desks import codec
from ctc.desks.codec import LIFE, Answer, Command, Sheet, State, Status, Topics, level
from ctc.desks.link import Link
from ctc.files.mistakes import FileError
from ctc.files.plant.loading import load_sent
from ctc.runtime.live_client import LiveClient
from hal.ports.broker import Broker
from interlocking.support.problems import no_such

PATIENCE = 5.0  # seconds for the railroad to be heard, on attaching
_GLANCE = 0.1
_DRIFT = 0.01  # how much faster this computer's clock may run than the railroad's
_UNSURE = "it may have been carried out, so look before you give it again"


@dataclass
class _Sent:
    answer: Future[Reply]
    number: int
    until: float


class Remote(LiveClient):
    """A context manager, whose methods any thread may call. Raises FileError if it cannot attach.

    While `trouble` says what is wrong its snapshot is stale, its clock stands and commands are
    refused. All that it hears is dealt with in one thread of its own.
    """

    def __init__(self, broker: Broker, post: str = ALL) -> None:
        super().__init__()
        self.post = post
        self._topics = topics = Topics(broker.prefix)
        self._absent = f"no railroad is heard on {broker}/{topics('')[:-1]}"
        self.trouble = self._absent
        names = ("plant", "sheet", "state", "status", "log")
        self._link = Link(
            broker,
            [*map(topics, names), topics("reply", post)],
            lambda topic, payload, _: self._tasks.put(partial(self._heard, topic, payload)),
            lambda trouble: self._tasks.put(partial(self._relink, trouble)),
            denied=lambda number: self._tasks.put(partial(self._denied, number)),
        )
        self._tasks: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="desk", daemon=True)
        self._closed = threading.Lock()
        self._settled = threading.Event()
        self._sent: dict[str, _Sent] = {}
        self._linked = False
        self._plant, self._plant_id = b"", ""
        self._state: State | None = None
        self._sheet: Sheet | None = None
        self._status = Status(run="", up=False)
        self._promptest: tuple[str, float, float] | None = None  # a run, its tick, and ours
        self._mark = (-inf, 0.0, 0.0)  # when the status came, its time, and the clock's rate

    def __enter__(self) -> Self:
        self._thread.start()
        self._link.open()
        try:
            self._settled.wait(PATIENCE)
            if self.trouble == self._absent:
                raise FileError(f"{self._absent}; start one with `leverman run --broker URL`")
            if self.trouble:
                raise FileError(self.trouble)
            for name in self.posts.names:
                if level(name) == level(self.post):
                    self.post = name
                    return self
            raise FileError(f"--post: {no_such('post', self.post, self.posts.names)}")
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *exception: object) -> None:
        with self._closed:
            self.stopped.set()
            self._tasks.put(None)
        self._thread.join()
        self._link.close()
        self._feed.close()

    @property
    def pace(self) -> Pace:
        return Pace(self._status.speed, self._status.paused)

    def now(self) -> float:
        heard, then, rate = self._mark
        return then + (time.monotonic() - heard) * rate if rate else then

    def snapshot(self) -> Snapshot:
        return self._snapshot

    def boards(self) -> tuple[BoardView, ...]:
        if self.trouble is None:
            return self._status.boards
        return tuple(
            replace(board, fault=self.trouble, points=dict.fromkeys(board.points))
            for board in self._status.boards
        )

    def submit(self, line: str, *, post: str | None = None) -> Future[Reply]:
        if post is not None and level(post) != level(self.post):
            return answered(Reply(2, f"not sent: this desk is {self.post}; attach one as {post}"))
        answer: Future[Reply] = Future()
        with self._closed:
            trouble = "this desk has left" if self.stopped.is_set() else self.trouble
            if trouble is None:
                self._tasks.put(partial(self._send, line, answer))
                return answer
        return answered(Reply(2, f"not sent: {trouble}"))

    def _send(self, line: str, answer: Future[Reply]) -> None:
        id_, status = secrets.token_hex(8), self._status
        line = line.encode(errors="replace").decode()
        payload = bytes(Command(id=id_, run=status.run, tick=status.tick, line=line))
        if len(payload) > codec.LONGEST_COMMAND:
            answer.set_result(Reply(2, "not sent: the line is too long; shorten it"))
        elif self.trouble or not (n := self._link.ask(self._topics("command", self.post), payload)):
            answer.set_result(Reply(2, f"not sent: {self.trouble or 'the broker was lost'}"))
        else:
            self._sent[id_] = _Sent(answer, n, time.monotonic() + LIFE + 1)

    def _run(self) -> None:
        try:
            while task := self._next_task():
                task()
                now = time.monotonic()
                if self.trouble is None and now - self._mark[0] > codec.SILENCE:
                    self._lose("the railroad has fallen silent")
                for id_ in [id_ for id_, sent in self._sent.items() if now > sent.until]:
                    self._fail(id_, f"no reply came; {_UNSURE}")
        finally:
            self._lose("this desk has left")

    def _next_task(self) -> Callable[[], None] | None:
        with suppress(Empty):
            return self._tasks.get(timeout=_GLANCE)
        return lambda: None

    def _fail(self, id_: str, why: str) -> None:
        self._sent.pop(id_).answer.set_result(Reply(2, why))

    def _denied(self, number: int) -> None:
        for id_ in [id_ for id_, sent in self._sent.items() if sent.number == number]:
            why = f'the broker does not let this user work the post "{self.post}"'
            self._fail(id_, f"{why}; give your own with --post, or --view-only")

    def _relink(self, trouble: str | None) -> None:
        self._linked, self._promptest = trouble is None, None
        self._lose(trouble or self._absent)
        if trouble:
            self._settled.set()

    def _lose(self, trouble: str) -> None:
        was_current = self.trouble is None
        if was_current:
            self._mark = (-inf, self.now(), 0.0)
            self._snapshot: Snapshot = replace(self._snapshot, stale=True)
            self._feed.publish(Event(self.now(), "alarm", f"This desk is stale: {trouble}"))
        if trouble != self.trouble:
            self.trouble = trouble
            self._wake()
        for id_ in list(self._sent):
            self._fail(id_, f"{trouble}; {_UNSURE}")

    def _heard(self, topic: str, payload: bytes) -> None:
        """What cannot be read is passed over. If it mattered, the next status shows the gap."""
        with suppress(ValueError):
            match self._topics.name(topic):
                case "plant":
                    self._plant = payload
                case "sheet":
                    self._sheet = Sheet.read(payload)
                case "state":
                    self._state = State.read(payload)
                case "status" if self._linked:  # one left from before proves nothing
                    self._hear_status(payload)
                case "log" if self.trouble is None:
                    self._feed.publish(codec.EVENT.validate_json(payload))
                    self._wake()
                case name if name.startswith("reply/"):
                    self._hear_answer(Answer.read(payload))

    def _hear_answer(self, answer: Answer) -> None:
        if answer.id is None or answer.id not in self._sent:
            return
        if answer.waiting:
            self._sent[answer.id].until = inf
        else:
            reply = Reply(answer.status, answer.text, answer.data)
            self._sent.pop(answer.id).answer.set_result(reply)

    def _hear_status(self, payload: bytes) -> None:
        if (theirs := codec.Versioned.read(payload).format) != codec.FORMAT:
            self._lose(f"the railroad speaks format {theirs}; install the same Leverman at both")
            return self._settled.set()
        status, before, state, sheet = Status.read(payload), self._status, self._state, self._sheet
        if not status.up:
            return self._lose("the railroad has stopped") if status.run == before.run else None
        if status.run != before.run and self.trouble is None:
            self._lose("the railroad has started again")
        if self._lag(status) > codec.SILENCE:
            return self._lose("the railroad's news is coming late")
        wanted = (status.run, status.state, status.run, status.sheet)
        if not (state and sheet and (state.run, state.serial, sheet.run, sheet.serial) == wanted):
            return self._lose("part of the railroad's state has not come")
        first = not self._plant_id
        if trouble := self._adopt(status.plant) or self._misfit(state.state):
            self._lose(trouble)
            return self._settled.set()
        self._status = status
        self._mark = time.monotonic(), status.time, 0 if status.paused else status.speed
        self._snapshot = replace(state.state, time=status.time, sheet=sheet.rows)
        if self.trouble and not first:
            self._feed.publish(Event(status.time, "info", "This desk is current again"))
        news = self.trouble or before.model_copy(update=_clocks(status)) != status
        self.trouble = None
        self._settled.set()
        return self._wake() if news else None

    def _lag(self, status: Status) -> float:
        """How much longer this status took to come than the promptest did."""
        now = time.monotonic()
        if self._promptest and self._promptest[0] == status.run:
            _, tick, heard = self._promptest
            if (lag := (now - heard) * (1 - _DRIFT) - (status.tick - tick)) > 0:
                return lag
        self._promptest = status.run, status.tick, now
        return 0

    def _adopt(self, plant_id: str) -> str | None:
        if not self._plant_id and codec.digest(self._plant) == plant_id:
            plant = codec.Plant.read(self._plant)
            try:
                self.territory = load_sent(plant.files, plant.timing)
            except FileError as error:
                return f"the railroad's plant cannot be loaded here: {error.mistakes[0]}"
            self.posts, self._plant_id = Posts(self.territory), plant_id
        if not self._plant_id:
            return "the railroad's plant has not come; let this user read its topic"
        if plant_id != self._plant_id:
            return "the railroad now runs another plant; leave, and attach again"
        return None

    def _misfit(self, state: Snapshot) -> str | None:
        graph = self.territory.graph
        named = (state.levers.keys(), state.signals.keys(), state.switches.keys())
        known = (self.territory.column_of.keys(), graph.admits.keys(), graph.switches.keys())
        if named != known:
            return "the railroad's state does not fit its plant; install the same Leverman at both"
        return None


def _clocks(status: Status) -> dict[str, float]:
    return {"tick": status.tick, "time": status.time}
