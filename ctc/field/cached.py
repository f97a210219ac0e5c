"""State that is copied for a snapshot only when it has changed since the last one."""

from collections.abc import Mapping
from typing import TypeVar

V = TypeVar("V")


class CachedDict(dict[str, V]):
    """Write to it by `register[name] = value` alone."""

    _frozen: Mapping[str, V] | None = None

    def __setitem__(self, name: str, value: V) -> None:
        self._frozen = None
        dict.__setitem__(self, name, value)

    def frozen(self) -> Mapping[str, V]:
        if self._frozen is None:
            self._frozen = dict(self)
        return self._frozen


class CachedSet(set[str]):
    """Write to it by `mark` alone."""

    _frozen: frozenset[str] | None = None

    def mark(self, name: str, on: bool) -> None:
        if on != (name in self):
            self._frozen = None
            (self.add if on else self.discard)(name)

    def frozen(self) -> frozenset[str]:
        if self._frozen is None:
            self._frozen = frozenset(self)
        return self._frozen
