"""Respell a file's keys and keywords as its model has them. Names are left as they are."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from ctc.files.document import folded
from interlocking.support.names import tidy
from interlocking.support.problems import Keys, Problem, no_such


def keyword(written: str, known: Iterable[object]) -> str:
    """The known word that it is another spelling of, or else itself."""
    same = (word for word in known if isinstance(word, str) and folded(word) == folded(written))
    return next(same, written)


def respell(value: object, kind: Any, problems: list[Problem], keys: Keys = ()) -> Any:
    """A copy of `value` for the type `kind`. Unknown and repeated keys go to `problems`."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return respell(value, arguments[0], problems, keys)
    if origin in (Union, UnionType):
        kinds = [argument for argument in arguments if argument is not NoneType]
        if len(kinds) == 1:
            return respell(value, kinds[0], problems, keys)
    if isinstance(value, str):
        return keyword(tidy(value).strip(), arguments if origin is Literal else ())
    if isinstance(value, bool) and kind in (int, float):
        # pydantic would take true for 1.
        problems.append(Problem(keys, "a number is expected here, not true or false"))
    if isinstance(value, list) and origin in (tuple, list):
        kinds = list(arguments) if len(arguments) == len(value) else []
        if not kinds or ... in kinds:
            kinds = [arguments[0]] * len(value)
        return [respell(item, kinds[n], problems, (*keys, n)) for n, item in enumerate(value)]
    if isinstance(value, dict) and (origin is dict or _is_model(kind)):
        table: dict[str, Any] = {}
        for written, key, inner in _entries(value, kind, problems, keys):
            if key in table:
                problems.append(Problem((*keys, written), f'"{key}" is given twice; remove one'))
            else:
                table[key] = respell(value[written], inner, problems, (*keys, written))
        return table
    return value


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _entries(
    table: dict[str, Any], kind: Any, problems: list[Problem], keys: Keys
) -> Iterator[tuple[str, str, Any]]:
    """Each key as it is written and as it is meant, with the type of its value."""
    if not _is_model(kind):
        key_kind, inner = get_args(kind)
        for written in table:
            yield written, respell(written, key_kind, problems), inner
        return
    fields = {field.alias or name: field.annotation for name, field in kind.model_fields.items()}
    known = {folded(name): name for name in fields}
    unused = sorted(known.keys() - set(map(folded, table)))
    for written in table:
        if key := known.get(folded(written)):
            yield written, key, fields[key]
            continue
        # Reading on as if the slip were mended spares the user the mistakes that follow from it.
        meant = get_close_matches(folded(written)[:100], unused, n=1, cutoff=0.7)
        message = no_such("key", written, [known[meant[0]]] if meant else fields)
        if meant:
            unused.remove(meant[0])
            yield written, known[meant[0]], fields[known[meant[0]]]
        else:
            message += f" (the keys here are {', '.join(fields)})"
        problems.append(Problem((*keys, written), message))
