"""A first wiring file and wiring list, for some columns of a plant on boards of chosen models."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ctc.model.columns import Column
from ctc.model.points import ALIVE, Point
from ctc.model.territory import Territory
from hal.models import Model
from hal.spec import BoardSpec
from interlocking.description.plan import POSITIONS
from interlocking.logic.terms import FALSE


def points_of(territory: Territory, columns: Sequence[Column], field: bool) -> list[Point]:
    """What a builder would wire first: one contact a switch lever, and only lenses that light."""
    names = [ALIVE, "bell"]
    for column in columns:
        for lever in column.switch_levers:
            names += [f"lever.{lever}.reverse", *(f"lamp.lever.{lever}.{p}" for p in POSITIONS)]
        for lever in column.signal_levers:
            names += [f"lever.{lever}.{side}" for side in ("left", "right")]
            names += [f"lamp.lever.{lever}.{lamp}" for lamp in ("left", "stop", "right")]
        names.append(f"code.{column.button}")
        lamps = territory.lamps
        own = [c for c in territory.graph.circuits if lamps[f"circuit.{c}"] == column.button]
        names += [f"lamp.circuit.{circuit}" for circuit in own]
        if field:
            names += [f"circuit.{circuit}.clear" for circuit in own]
            names += _trackside(territory, column)
    known = territory.points.by_name
    return [known[name] for name in names if name in known]


def _trackside(territory: Territory, column: Column) -> Iterator[str]:
    graph, plant = territory.graph, territory.plant
    for piece in (p for lever in column.switch_levers for p in graph.groups[lever]):
        yield from (f"switch.{piece.name}.{end}" for end in (*POSITIONS, "motor"))
    for signal in (s for lever in column.signal_levers for s in graph.signal_levers[lever]):
        lenses = (f"signal.{signal}.{head}.{lens}" for head, lens in plant.masts[signal].lights)
        yield from (lens for lens in lenses if plant.logic.outputs[lens] is not FALSE)


class Starter:
    """Fills boards in order, and adds one of the first model that serves when they are full."""

    def __init__(self, models: Sequence[Model], port: str | None) -> None:
        self._models, self._port = models, port
        self.boards: dict[str, dict[str, Any]] = {}
        self.terminals: dict[str, str] = {}
        self._spare: dict[str, list[str]] = {"input": [], "output": []}

    def wire(self, point: Point) -> bool:
        """False if none of the models has a terminal of its kind."""
        if not self._spare[point.direction]:
            for model in self._models:
                if model.named_terminals:
                    self._name(point, model)
                    return True
                spec = BoardSpec(model=model.name, **model.example)
                if spec.input_terminals if point.direction == "input" else spec.output_terminals:
                    self._add(model, spec)
                    break
            else:
                return False
        self.terminals[point.name] = self._spare[point.direction].pop(0)
        return True

    def toml(self, list_name: str) -> str:
        lines = ["format = 1", f"points = {_toml(list_name)}"]
        for name, keys in self.boards.items():
            lines += ["", f"[boards.{name}]"]
            lines += [f"{key} = {_toml(v)}" for key, v in keys.items()]
        return "\n".join(lines) + "\n"

    def _name(self, point: Point, model: Model) -> None:
        """JMRI's kinds, numbered in order. Its detectors are ACTIVE under a train."""
        if not any(keys["model"] == model.name for keys in self.boards.values()):
            self._add(model, BoardSpec(model=model.name, **model.example))
        board = next(name for name, keys in self.boards.items() if keys["model"] == model.name)
        kind = "turnout" if point.name.endswith(".motor") else "light"
        stem = f"{board}.{'sensor' if point.direction == 'input' else kind}/"
        number = 1 + sum(stem in terminal for terminal in self.terminals.values())
        inverted = "!" if point.name.startswith("circuit.") else ""
        self.terminals[point.name] = f"{inverted}{stem}{number}"

    def _add(self, model: Model, usual: BoardSpec) -> None:
        keys: dict[str, Any] = {"model": model.name, **model.example}
        keys["port"] = self._port or keys["port"]
        while not all(self._can_join(keys, model, other) for other in self.boards.values()):
            keys["port"] = _next_port(keys["port"])
        if model.shares_port:
            keys["unit"] = usual.unit + sum(b["port"] == keys["port"] for b in self.boards.values())
        name = f"board{len(self.boards) + 1}"
        self.boards[name] = keys
        self._spare["input"] += [f"{name}.{label}" for label in usual.input_terminals]
        self._spare["output"] += [f"{name}.{label}" for label in usual.output_terminals]

    def _can_join(self, keys: dict[str, Any], model: Model, other: dict[str, Any]) -> bool:
        if keys["port"] != other["port"]:
            return True
        alike = BoardSpec(**keys).line_settings == BoardSpec(**other).line_settings
        return alike and model.shares_port and not keys["port"].startswith("tcp")


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def _next_port(port: str) -> str:
    """The next device, or the next host: a guess, for the builder to correct."""
    bumped, count = re.subn(r"\d+(?=(:\d+)?$)", lambda found: str(int(found[0]) + 1), port, count=1)
    return bumped if count else f"{port}1"
