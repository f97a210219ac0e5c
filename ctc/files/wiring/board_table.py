"""One `[boards.NAME]` table, from what people write to what a BoardSpec takes."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ctc.files.document import Document, folded
from ctc.files.keywords import keyword
from ctc.files.mistakes import Mistakes, Place
from ctc.files.validation import validate
from hal.models import find_model
from hal.models.model import Model
from hal.spec import BoardSpec
from interlocking.support.durations import seconds
from interlocking.support.problems import Keys, no_such

TIMES = ("timeout", "scan", "settle")
_COUNTS = ("unit", "inputs", "outputs", "baud", "stop-bits")


def read_board(
    name: str, table: dict[str, Any], document: Document, mistakes: Mistakes
) -> BoardSpec | None:
    """None if the table has any mistake."""

    def place(keys: Keys) -> Place:
        return document.place(("boards", name, *keys))

    before, meant, model = len(mistakes), {}, None
    for key, value in table.items():
        try:
            meant[key] = _value(folded(key), value)
        except ValueError as error:
            mistakes.add(place((key,)), str(error))
        if folded(key) == "model" and isinstance(value, str):
            with suppress(ValueError):  # BoardSpec says so
                model = find_model(str(meant[key]))
    for key, value in meant.items():
        if model and folded(key) == "settings" and isinstance(value, dict):
            meant[key] = _settings(model, value, place, mistakes)
    if len(mistakes) > before and model and model.terminals:
        return None  # its terminals follow from its settings, so more would seem wrong than is
    spec = validate(BoardSpec, meant, place, mistakes)
    return spec if len(mistakes) == before else None


def _value(key: str, value: object) -> object:
    if not isinstance(value, str):
        return value
    if key in TIMES:
        return seconds(value)
    if key in _COUNTS:
        return _whole(value)
    return value.strip().lower() if key == "model" else value


def _whole(written: str) -> int | str:
    return int(written) if re.fullmatch(r"\s*[0-9]{1,9}\s*", written) else written


def _settings(
    model: Model, table: dict[str, Any], place: Callable[[Keys], Place], mistakes: Mistakes
) -> dict[str, Any]:
    known = {setting.name: setting for setting in model.settings}
    meant: dict[str, Any] = {}
    for written, value in table.items():
        try:
            if not (setting := known.get(keyword(written, known))):
                raise ValueError(no_such(f"setting of a {model.name} named", written, known))
            if setting.name in meant:
                raise ValueError(f'"{setting.name}" is given twice; remove one')
            if isinstance(value, str) and setting.name.endswith("_seconds"):
                value = seconds(value)
            elif isinstance(value, str) and type(setting.default) is int:
                value = _whole(value)
            elif isinstance(value, str):
                value = keyword(value.strip(), setting.choices)
            elif isinstance(value, list):  # of pins, or of words such as "in"
                value = [_whole(folded(v)) if isinstance(v, str) else v for v in value]
            setting.check(value)
            meant[setting.name] = value
        except ValueError as error:
            message = str(error).removeprefix(f"settings.{written} ")
            mistakes.add(place(("settings", written)), message)
    return meant
