"""Check a file's data against its model, and say in plain words what does not fit."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ctc.files.keywords import respell
from ctc.files.mistakes import Mistakes, Place
from interlocking.support.problems import Keys, Problem, no_such

Model = TypeVar("Model", bound=BaseModel)

# By the first word of pydantic's name for the error.
_EXPECTED = {
    "bool": "true or false",
    "dict": "a table, as in { key = value },",
    "float": "a number",
    "int": "a whole number",
    "list": "a list, as in [a, b],",
    "model": "a table, as in { key = value },",
    "string": "text in quotes",
    "tuple": "a list, as in [a, b],",
}


def validate(
    model: type[Model], data: object, place: Callable[[Keys], Place], mistakes: Mistakes
) -> Model | None:
    """The data as a model, or None if too little of it is sound. Either way, see `mistakes`."""
    problems: list[Problem] = []
    data = respell(data, model, problems)
    result: Model | None = None
    try:
        result = model.model_validate(data)
    except ValidationError as invalid:
        errors = invalid.errors()
        problems += (_strayed(error, model) or _in_words(error) for error in errors)
        # If only settings are at fault, the names in the rest can still be checked in this run.
        if all(_drop_setting(data, error["loc"]) for error in errors):
            with suppress(ValidationError):
                result = model.model_validate(data)
    for problem in problems:
        mistakes.add(place(problem.keys), problem.message)
    return result


def _drop_setting(data: Any, keys: Keys) -> bool:
    with suppress(LookupError, TypeError):
        for key in keys[:-1]:
            data = data[key]
        if isinstance(data, dict) and not isinstance(data[keys[-1]], dict | list):
            del data[keys[-1]]
            return True
    return False


def _strayed(error: ErrorDetails, model: type[BaseModel]) -> Problem | None:
    """TOML puts a key in the last table above it, even after a blank line."""
    keys = error["loc"]
    if len(keys) == 2 and keys[1] in model.model_fields and error["type"] == "model_type":
        return Problem(keys, f"this is taken as part of [{keys[0]}]; move it above the first table")
    return None


def _in_words(error: ErrorDetails) -> Problem:
    keys = tuple(key for key in error["loc"] if key != "[key]")
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    if kind == "missing":
        if isinstance(keys[-1], int):
            return Problem(keys[:-1], "the list is too short; add the item that is missing")
        return Problem(keys[:-1], f'the key "{keys[-1]}" is missing; add it')
    if kind == "value_error":
        message = str(context["error"])
    elif kind == "literal_error":
        choices = re.findall("'(.*?)'", context["expected"])
        message = f"it must be {context['expected']}".replace("'", '"')
        if choices and isinstance(given, str):
            message = f"{no_such('choice', given, choices)} ({message})"
    elif kind == "greater_than_equal":
        message = f"{given} is too small; the least is {context['ge']:,g}"
    elif kind == "less_than_equal":
        message = f"{given} is too large; the most is {context['le']:,.0f}"
    elif kind == "too_long":
        message = f"the list is too long; give no more than {context['max_length']}"
    elif kind == "too_short":
        message = f"the list is too short; give at least {context['min_length']}"
    elif expected := _EXPECTED.get(kind.partition("_")[0]):
        message = f"{expected} is expected here, not {_shown(given)}"
    else:
        message = error["msg"]
    return Problem(keys, message)


def _shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    return f'"{value}"' if isinstance(value, str) else str(value).lower()
