"""The railroad's end of the broker. It has a thread of its own, which the railroad never awaits."""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import floor, inf

from ctc.api.events import Event, EventKind
from ctc.api.snapshot import SheetRow, Snapshot
from ctc.desks import codec
from ctc.desks.codec import EVENT, LONGEST_COMMAND, SILENCE, Answer, Status, Topics
from ctc.desks.gate import CommandGate
from ctc.desks.link import Link
from ctc.files.mistakes import FileError
from ctc.runtime.runner import Runner
from hal.ports.broker import Broker

# The least seconds between two states and two sheets, unless a reply is waiting on them.
STATE_GAP, SHEET_GAP = 0.05, 1.0
MOST_UNREAD = 1000  # messages; a flood beyond that is dropped


class LocalEvent(Event):
    """News of the broker, which is for this computer's log and not for the desks."""


class Publisher:
    """`note` writes a `LocalEvent`."""

    def __init__(
        self, runner: Runner, broker: Broker, note: Callable[[EventKind, str], None]
    ) -> None:
        self._runner, self._broker, self._note = runner, broker, note
        self._events = runner.subscribe()
        self._topics = topics = Topics(broker.prefix)
        self._gate = CommandGate(runner, self._answer)
        self._plant = bytes(codec.Plant.of(runner.territory))
        self._plant_id, self._started = codec.digest(self._plant), time.time()
        self._farewell = topics("status"), bytes(Status(run=self._gate.run, up=False))
        wanted = [topics("status"), topics("command/+")]
        self._link = Link(broker, wanted, self._heard, self._changed, self._farewell)
        self._thread = threading.Thread(target=self._run, name="publisher", daemon=True)
        self._news, self._leaving = threading.Event(), False
        self._chores: deque[Callable[[], None]] = deque()
        self._commands: deque[tuple[str, bytes, bool]] = deque(maxlen=MOST_UNREAD)
        self._answers: deque[tuple[str, Answer]] = deque()
        self._linked = self._speaking = False
        self._trouble: str | None = None
        self._rival: str | None = None
        self._quiet_until = self._next_beat = self._next_state = self._next_sheet = -inf
        self._asked: float | None = None
        self._state: Snapshot | None = None
        self._sheet: tuple[SheetRow, ...] | None = None
        self._states = self._sheets = 0
        self._pace = (0.0, False)

    def claim(self) -> None:
        """Before the railroad starts. Raises FileError if another is heard on the prefix."""
        self._link.open()
        end = time.monotonic() + SILENCE
        while (now := time.monotonic()) < end and not (self._rival or self._trouble):
            if self._linked and now >= self._quiet_until:
                break
            self._news.wait(0.02)
            self._catch_up()
        if self._rival:
            raise FileError(self._rival)

    def start(self) -> None:
        self._runner.watch(self._news.set)
        self._thread.start()

    def close(self) -> None:
        self._leaving = True
        self._news.set()
        if self._thread.is_alive():
            self._thread.join()
        self._link.close()

    def _heard(self, topic: str, payload: bytes, retained: bool) -> None:
        name = self._topics.name(topic)
        if name == "status":
            with suppress(ValueError):
                if (status := Status.read(payload)).run != self._gate.run:
                    self._later(partial(self._another, status))
        elif payload:  # an empty one clears a retained message
            cut = payload[: 16 * LONGEST_COMMAND]
            self._commands.append((name.removeprefix("command/"), cut, retained))
            self._news.set()

    def _changed(self, trouble: str | None) -> None:
        self._later(partial(self._relink, trouble))

    def _later(self, chore: Callable[[], None]) -> None:
        self._chores.append(chore)
        self._news.set()

    def _answer(self, where: str, answer: Answer) -> None:
        self._answers.append((where, answer))
        self._news.set()

    def _catch_up(self) -> None:
        self._news.clear()
        while self._chores:
            self._chores.popleft()()

    def _relink(self, trouble: str | None) -> None:
        self._linked, self._speaking = trouble is None, False
        if trouble and not self._trouble:
            self._note("alarm", f"Desks are cut off: {trouble}")
        self._trouble = trouble

    def _another(self, status: Status) -> None:
        """A status that is not ours. One left from before may be a dead railroad's, so listen."""
        if not self._linked:
            self._quiet_until = time.monotonic() + 3 * codec.BEAT if status.up else -inf
        elif status.up and (
            not self._speaking or (status.started, status.run) < (self._started, self._gate.run)
        ):
            self._rival = (
                f"another railroad is running on {self._broker}/{self._topics('')[:-1]}; "
                "stop it, or end the URL with a prefix for this one, such as /club"
            )
        else:
            self._state = self._sheet = None  # it has written over ours

    def _run(self) -> None:
        while not self._leaving:
            self._catch_up()
            if self._rival:
                self._note("alarm", f"This railroad has left the broker for good: {self._rival}")
                self._link.close()
                return
            self._news.wait(self._work())
        if self._speaking:
            self._next_state = self._next_sheet = -inf
            self._publish()
            self._link.send(*self._farewell, retain=True)

    def _work(self) -> float:
        """Gives the seconds until there is more to do, if no news comes."""
        if self._linked and not self._speaking and time.monotonic() >= self._quiet_until:
            self._speaking, self._state, self._sheet = True, None, None
            self._note("info", f"Desks may attach at {self._broker}/{self._topics('')[:-1]}")
        if not self._speaking:
            self._events.drain()
            self._answers.clear()
            if not self._linked:
                self._commands.clear()
            return codec.BEAT
        for _ in range(len(self._commands)):
            where, payload, retained = self._commands.popleft()
            if why := self._gate.take(where, payload, retained):
                self._note("refused", f"A command for the post {where[:40]} is refused: {why}")
        return max(self._publish() - time.monotonic(), 0.001)

    def _publish(self) -> float:
        """State and log go before replies, so a desk that has its reply sees what was done."""
        send, topics, run, now = self._link.send, self._topics, self._gate.run, time.monotonic()
        answers = [self._answers.popleft() for _ in range(len(self._answers))]
        if now < self._next_state and not answers:
            return self._next_state
        before = self._states, self._sheets, self._pace
        snapshot = self._runner.snapshot()
        if self._state is None:
            send(topics("plant"), self._plant, retain=True)
        if snapshot.sheet != self._sheet and (answers or not self._sheet or now > self._next_sheet):
            self._sheet, self._sheets = snapshot.sheet, self._sheets + 1
            sheet = codec.Sheet.model_construct(run=run, serial=self._sheets, rows=snapshot.sheet)
            send(topics("sheet"), bytes(sheet), retain=True)
            self._next_sheet = now + SHEET_GAP
        state = replace(snapshot, sheet=())
        if self._state is None or replace(self._state, time=state.time) != state:
            self._state, self._states = state, self._states + 1
            whole = codec.State.model_construct(run=run, serial=self._states, state=state)
            send(topics("state"), bytes(whole), retain=True)
            self._next_state = now + STATE_GAP
        self._pace = self._runner.pace.speed, self._runner.pace.paused
        if answers or now >= self._next_beat or before != (self._states, self._sheets, self._pace):
            self._beat(now)
        for event in self._events.drain():
            if not isinstance(event, LocalEvent):
                send(topics("log"), EVENT.dump_json(event))
        for where, answer in answers:
            send(topics(f"reply/{where}"), bytes(answer))
        return self._next_beat

    def _beat(self, now: float) -> None:
        """It vouches for the railroad's own thread, by asking it nothing and being answered."""
        if now >= self._next_beat:
            self._next_beat = now + codec.BEAT
            if self._asked is None:
                self._asked = now
                self._runner.submit("").add_done_callback(self._alive)
        asked = self._asked
        status = Status(
            run=self._gate.run,
            up=not self._runner.stopped.is_set() and (asked is None or now - asked < SILENCE),
            tick=floor(self._gate.tick() * 1000) / 1000,
            started=self._started,
            time=self._runner.now(),
            speed=self._pace[0],
            paused=self._pace[1],
            plant=self._plant_id,
            state=self._states,
            sheet=self._sheets,
            boards=self._runner.boards(),
        )
        self._link.send(self._topics("status"), bytes(status), retain=True)

    def _alive(self, _: object) -> None:
        self._asked = None
