"""Which step the state of the railroad calls for."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ctc.api.snapshot import Snapshot


class Step(NamedTuple):
    """Keys to press are between backquotes in `say`. `prompt` shows the usual prompt as well."""

    number: int
    when: Sequence[str]
    say: str
    prompt: bool = False


class Tour(NamedTuple):
    plant: str
    lever: str  # in hand at the start
    opening: Sequence[str]
    steps: Sequence[Step]

    def step(self, snapshot: Snapshot) -> Step:
        facts = {*snapshot.lamps, *(f"handle.{n}.{way}" for n, way in snapshot.levers.items())}
        for train in snapshot.trains:
            facts |= {f"train.{train.name}", *(f"train.{train.name}.{c}" for c in train.circuits)}

        def holds(term: str) -> bool:
            return facts.isdisjoint(term.removeprefix("!").split("|")) == term.startswith("!")

        return next(step for step in reversed(self.steps) if all(map(holds, step.when)))


def first_meet() -> Tour:
    data = tomllib.loads(Path(__file__).with_name("first-meet.toml").read_text(encoding="utf-8"))
    steps = [Step(**step) for step in data["steps"]]
    return Tour(data["plant"], data["lever"], data["opening"], steps)
