"""Where commands from desks come in. Each is carried out at most once, and only while fresh."""

import secrets
import time
from collections import OrderedDict, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from pydantic import ValidationError

from ctc.api.client import Reply
from ctc.api.errors import CommandError
from ctc.commands.language import Wait
from ctc.commands.posts import SEATS, Posts
from ctc.desks.codec import LIFE, LONGEST_COMMAND, Addressed, Answer, Command, level
from ctc.files.mistakes import FileError
from ctc.runtime.runner import Runner

# For each post, so that none can crowd out another.
MOST_WAITS, MOST_IN_HAND, MOST_IDS = 16, 32, 10_000
_FORM = 'send {"id": "...", "run": "...", "tick": 0.0, "line": "..."}'


@dataclass
class _Seat:
    """`seen` has the tick at which each id came. `waits` belongs to the railroad's thread."""

    post: str
    seen: OrderedDict[str, float] = field(default_factory=OrderedDict)
    in_hand: set[str] = field(default_factory=set)
    waits: deque[object] = field(default_factory=lambda: deque(maxlen=MOST_WAITS))


class CommandGate:
    """`answer` gets a post's topic level and what to say there, in any thread."""

    def __init__(self, runner: Runner, answer: Callable[[str, Answer], None]) -> None:
        self._runner, self.answer = runner, answer
        self.run, self._began = secrets.token_hex(8), time.monotonic()
        self._seats: dict[str, _Seat] = {}
        for name in Posts(runner.territory).names:
            if self._seats.setdefault(level(name), seat := _Seat(name)) is not seat:
                taken = f"{', '.join(SEATS)} or another post's name"
                raise FileError(f'desks cannot tell the post "{name}" from {taken}; rename it')

    def tick(self) -> float:
        return time.monotonic() - self._began

    def check_fresh(self, command: Command) -> None:
        if command.run != self.run:
            raise CommandError("it is for another run of the railroad; take `run` from the status")
        if not 0 <= self.tick() - command.tick <= LIFE:
            raise CommandError(f"it is late; take `tick` from a status under {LIFE:g} s old")

    def take(self, where: str, payload: bytes, retained: bool) -> str | None:
        """`where` is the last level of its topic. Says why, if it is turned away unread."""
        try:
            seat, command = self._admit(where, payload, retained)
        except CommandError as error:
            self.answer(where, Answer.of(_id(payload), Reply(2, f"refused: {error}")))
            return str(error)
        seat.in_hand.add(command.id)

        def done(reply: Reply) -> None:
            seat.in_hand.discard(command.id)
            self.answer(where, Answer.of(command.id, reply))

        supervise = partial(self._supervise, seat, command)
        answer = self._runner.submit(command.line, post=seat.post, supervise=supervise)
        answer.add_done_callback(lambda answer: done(answer.result()))
        return None

    def _supervise(
        self, seat: _Seat, command: Command, run: Callable[[], Reply | Wait]
    ) -> Reply | Wait:
        """In the railroad's thread, so that nothing comes between the check and the deed."""
        try:
            self.check_fresh(command)
        except CommandError as error:
            return Reply(2, str(error))
        if isinstance(wait := run(), Reply):
            return wait
        # The oldest gives way, or the waits of desks that have gone would shut out the rest.
        seat.waits.append(token := object())
        self.answer(level(seat.post), Answer(id=command.id, waiting=True))

        def end(reply: Reply) -> Reply:
            seat.waits.remove(token)
            return reply

        def poll() -> Reply | None:
            if token not in seat.waits:
                return Reply(2, f"the wait was given up; a post may have {MOST_WAITS} at once")
            return end(reply) if (reply := wait.poll()) else None

        return Wait(wait.until, poll, lambda: end(wait.late()))

    def _admit(self, where: str, payload: bytes, retained: bool) -> tuple[_Seat, Command]:
        if retained:
            raise CommandError("it is retained; send commands without that flag")
        if len(payload) > LONGEST_COMMAND:
            raise CommandError(f"it is over {LONGEST_COMMAND} bytes; shorten it")
        if (seat := self._seats.get(where)) is None:
            raise CommandError(f"there is no such post; the posts are {', '.join(self._seats)}")
        try:
            command = Command.read(payload)
        except ValidationError:
            raise CommandError(f"it is malformed; {_FORM}") from None
        # A second line would pass for a comment here, and be obeyed when the run is replayed.
        if not command.line.strip().replace("\t", " ").isprintable():
            raise CommandError("it is malformed; send one line, with no control characters")
        if command.id in seat.seen:
            raise CommandError("it is a duplicate; give each command an id of its own")
        self.check_fresh(command)
        # An id may be forgotten only once a copy of its command would be late.
        if len(seat.seen) >= MOST_IDS and self.tick() - next(iter(seat.seen.values())) > LIFE:
            seat.seen.popitem(last=False)
        if len(seat.seen) >= MOST_IDS or len(seat.in_hand) >= MOST_IN_HAND:
            raise CommandError("this post has too many commands in hand; wait for their replies")
        seat.seen[command.id] = self.tick()
        return seat, command


def _id(payload: bytes) -> str | None:
    try:
        return Addressed.read(payload).id if len(payload) < 16 * LONGEST_COMMAND else None
    except ValidationError:
        return None
