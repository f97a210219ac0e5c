"""Gives each command the parts of the railroad that it asks for, and no others.

A handler asks by the types of its parameters before the `/`, as a pytest test does by name:

    def code(machine: ControlMachine, territory: Territory, /, lever: str) -> None:
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")


class Parts(dict[object, Any]):
    """The parts of one railroad, by their types."""

    def call(self, function: Callable[..., T], *values: object) -> T:
        return function(*map(self.__getitem__, needs(function)), *values)


@cache
def needs(function: Callable[..., object]) -> list[object]:
    code = function.__code__
    return [function.__annotations__[name] for name in code.co_varnames[: code.co_posonlyargcount]]
