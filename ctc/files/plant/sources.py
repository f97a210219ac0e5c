"""Where the files that a plant names come from: the disk, or another computer."""

import logging
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from ctc.files.document import Document
from ctc.files.mistakes import FileError, Mistake, Place, refusal

Finder = Callable[[str, Path, Place], Path]

logger = logging.getLogger(__name__)


class FileSource:
    """The disk. `taken` has each file's bare name and its text, in the order they were read."""

    def __init__(self) -> None:
        self.taken: list[tuple[str, str]] = []
        self.warnings: list[Mistake] = []

    def take(self, document: Document) -> Document:
        logger.info("read %s", document.path)
        self.taken.append((document.path.name, document.text))
        self.warnings += document.warnings
        return document

    def named(self, find: Finder, written: str, naming: Document, place: Place) -> Document:
        """If the file cannot be read at all, the line that names it is blamed."""
        path = find(written, naming.beside(written), place)
        try:
            return self.take(Document(path))
        except FileError as error:
            raise (error if error.mistakes[0].place.line else refusal(place, str(error))) from None

    def identity(self, document: Document) -> object:
        return os.path.realpath(document.path)


class SentFiles(FileSource):
    """What another source took, handed out in the same order. No name in it reaches the disk."""

    def __init__(self, files: Iterable[tuple[str, str]]) -> None:
        super().__init__()
        self._files = iter(files)

    def next(self, place: Place) -> Document:
        for name, text in self._files:
            return self.take(Document(Path(name), text))
        raise refusal(place, "a file of the plant was not sent; restart the railroad")

    def named(self, find: Finder, written: str, naming: Document, place: Place) -> Document:
        return self.next(place)

    def identity(self, document: Document) -> object:
        return document
