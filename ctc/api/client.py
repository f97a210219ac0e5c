"""The one door to a railroad, for every screen, script, test and desk."""

from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Literal, Protocol, runtime_checkable

from ctc.api.events import Listener, Subscription
from ctc.api.snapshot import Snapshot


@dataclass(frozen=True)
class Reply:
    """The answer to one command.

    Attributes:
        status: 0 if it was taken, 1 if an `expect` failed, and 2 if it was not understood. A
            command that the interlocking refuses has status 0, and the log says why.
        text: The answer, or the mistake, in words. It may be empty.
        data: What `play --json` adds for this command, such as the `reasons` of a `why`.
    """

    status: Literal[0, 1, 2] = 0
    text: str = ""
    data: Mapping[str, object] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        """Whether `status` is 0."""
        return self.status == 0


@runtime_checkable
class Client(Protocol):
    """What a `Railroad`, a `Runner` and a remote desk all offer."""

    def submit(self, line: str, *, post: str | None = None) -> Future[Reply]:
        """Give the command `line`. Its reply comes in the future, which never holds an error.

        With `post`, it is limited as a desk at that post would be: to the post's own levers, and
        to the office if the field is wired.
        """

    def snapshot(self) -> Snapshot:
        """Return the railroad as it now stands."""

    def subscribe(self, listener: Listener | None = None, *, earlier: bool = False) -> Subscription:
        """Get every event from now on. With `earlier`, the last thousand come first.

        Read them with `Subscription.drain`, or give a `listener` to be called with each in turn.
        If a listener raises an error, that is logged, and it is called again for the next event.
        """


def answered(reply: Reply) -> Future[Reply]:
    answer: Future[Reply] = Future()
    answer.set_result(reply)
    return answer
