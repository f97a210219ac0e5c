"""The topics, and the JSON on each. docs/desks.md promises them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self
from urllib.parse import quote

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from ctc.api.client import Reply
from ctc.api.events import Event
from ctc.api.snapshot import BoardView, SheetRow, Snapshot
from ctc.model.territory import Territory

FORMAT = 1
DEFAULT_PREFIX = "leverman"
LONGEST_COMMAND = 4096  # bytes
# In seconds: between two statuses; without one before a desk is stale; a command's life.
BEAT, SILENCE, LIFE = 0.5, 3.0, 5.0

Id = Annotated[str, Field(min_length=1, max_length=64)]


@dataclass(frozen=True)
class Topics:
    prefix: str

    def __call__(self, name: str, post: str | None = None) -> str:
        topic = f"{self.prefix or DEFAULT_PREFIX}/{name}"
        return topic if post is None else f"{topic}/{level(post)}"

    def name(self, topic: str) -> str:
        return topic.removeprefix(self(""))


def level(post: str) -> str:
    return quote(post.casefold(), safe="")


class Payload(BaseModel):
    """Unknown keys are passed over, so that later versions can add some."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @classmethod
    def read(cls, payload: bytes) -> Self:
        """Raises ValueError."""
        return cls.model_validate_json(payload)

    def __bytes__(self) -> bytes:
        return self.model_dump_json().encode()


class Versioned(Payload):
    format: int = FORMAT


class Status(Versioned):
    """`tick` is the run's age in real seconds. `plant`, `state` and `sheet` name what is current.

    `started` only settles which of two railroads gives way, so its clock need not be right.
    """

    run: str
    up: bool
    tick: float = 0
    started: float = 0
    time: float = 0
    speed: float = 0
    paused: bool = False
    plant: str = ""
    state: int = 0
    sheet: int = 0
    boards: tuple[BoardView, ...] = ()


class Plant(Payload):
    files: tuple[tuple[str, str], ...]
    timing: Mapping[str, str]

    @classmethod
    def of(cls, territory: Territory) -> Self:
        return cls(files=territory.files, timing=territory.overrides)


def digest(payload: bytes) -> str:
    return hashlib.sha256(payload).hexdigest()[:16]


class Part(Payload):
    run: str
    serial: int


class Sheet(Part):
    rows: tuple[SheetRow, ...]


class State(Part):
    """Its snapshot's sheet is empty."""

    state: Snapshot


class Command(Payload):
    model_config = ConfigDict(strict=True)

    id: Id
    run: str
    tick: float
    line: str


class Addressed(Payload):
    """What can be saved of a command that is otherwise unreadable."""

    id: Id


class Answer(Payload):
    """One that is `waiting` only says that the command was taken; the true answer follows."""

    id: str | None
    ok: bool = True
    status: Literal[0, 1, 2] = 0
    text: str = ""
    data: dict[str, Any] = {}
    waiting: bool = False

    @classmethod
    def of(cls, id_: str | None, reply: Reply) -> Self:
        return cls(id=id_, ok=reply.ok, status=reply.status, text=reply.text, data=dict(reply.data))


EVENT = TypeAdapter(Event)
