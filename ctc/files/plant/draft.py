"""A plant being put together from files and shorthand, which remembers where each part is from."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel

from ctc.files.document import Document
from ctc.files.mistakes import Mistakes, Place
from ctc.files.plant.format import PlantFile
from interlocking.support.problems import Keys, Problem

Origin = tuple[Document, Keys]


class Draft:
    """Merges by the type of each value, so a key added to Plan needs no code here.

    Tables join, and lists run on. Of single values, and within settings such as [timing], the one
    taken in last wins.
    """

    def __init__(self, top: Document, mistakes: Mistakes) -> None:
        self.top, self.mistakes = top, mistakes
        self._values: dict[str, Any] = dict(PlantFile())
        self._origins: dict[Keys, Origin] = {}

    @property
    def file(self) -> PlantFile:
        """All that has been taken in, as if one file said it."""
        return PlantFile.model_construct(**self._values)

    def take(self, file: PlantFile, document: Document) -> None:
        for key, value in file:
            if key not in file.model_fields_set:
                continue
            self._origins[key,] = document, (key,)
            if isinstance(value, dict):
                for name, part in value.items():
                    self.add(key, name, part, (document, (key, name)))
            elif isinstance(value, tuple):
                for n in range(len(value)):
                    self._origins[key, len(self._values[key] or ()) + n] = document, (key, n)
                self._values[key] = (*(self._values[key] or ()), *value)
            elif isinstance(value, BaseModel) and self._values[key] is not None:
                self.adjust(key, value)
                self._origins |= {(key, k): (document, (key, k)) for k in value.model_fields_set}
            else:
                self._values[key] = value

    def add(self, table: str, name: str, part: object, origin: Origin) -> None:
        if name in self._values[table]:
            first = self.place((table, name))
            message = f'"{name}" is already in [{table}], from {first}; rename or remove one'
            self.mistakes.add(origin[0].place(origin[1]), message)
        else:
            self._values[table][name] = part
            self._origins[table, name] = origin

    def adjust(self, key: str, settings: BaseModel) -> None:
        given = {name: getattr(settings, name) for name in settings.model_fields_set}
        self._values[key] = self._values[key].model_copy(update=given)

    def replace(self, key: str, value: object) -> None:
        self._values[key] = value

    def origin(self, keys: Keys) -> Origin:
        for size in (2, 1):
            if found := self._origins.get(keys[:size]):
                return found[0], (*found[1], *keys[size:])
        return self.top, keys

    def place(self, keys: Keys) -> Place:
        document, own = self.origin(keys)
        return document.place(own)

    def fault(self, keys: Keys, message: str) -> None:
        self.mistakes.add(self.place(keys), message)

    def faults(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self.fault(problem.keys, problem.message)
