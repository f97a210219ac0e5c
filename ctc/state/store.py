"""The state file: SQLite, held by one process, and changed only by whole transactions."""

import hashlib
import json
import logging
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path

from pydantic import TypeAdapter

from ctc.api.snapshot import SheetRow
from ctc.files.mistakes import FileError
from ctc.model.territory import Territory
from ctc.office.train_sheet import KEPT
from ctc.state.edits import Edits
from ctc.state.record import Record

FORMAT = 1
APPLICATION = int.from_bytes(b"LVRM")
_ROW = TypeAdapter(SheetRow)
_ASIDE = "move it aside to start afresh"
_TROUBLES = {
    "SQLITE_BUSY": "another process is using it; stop that one, or name another file",
    "SQLITE_FULL": "the disk is full; make room. The file has all that was acknowledged",
    "SQLITE_IOERR": "the disk failed or is full; the file has all that was acknowledged",
    "SQLITE_NOTADB": "it is not a state file, or is damaged; name another file",
    "SQLITE_READONLY": "it cannot be written; change its permissions, and its folder's",
    "SQLITE_CANTOPEN": "it cannot be opened; name a file in a folder that you can write to",
}

logger = logging.getLogger(__name__)


class Store:
    """Raises FileError. `record` is None if the file is new. `rows` end its train sheet.

    With a record, `edits` says how the plant has changed since it was written.
    """

    edits: Edits
    retitled: bool

    def __init__(self, path: Path, territory: Territory) -> None:
        self._path, self._name, self._plan = path, territory.name, _fingerprint(territory)
        self._open_files = ExitStack()
        self.record: Record | None = None
        self.rows: dict[int, SheetRow] = {}
        with self._explained():
            self._db = sqlite3.connect(
                path.absolute(), timeout=0.5, isolation_level=None, check_same_thread=False
            )
        try:
            with self._explained():
                self._db.execute("PRAGMA locking_mode = EXCLUSIVE")
                self._db.execute("PRAGMA synchronous = FULL")
                self._db.execute("BEGIN EXCLUSIVE")
                self._read(territory)
                self._db.execute("ROLLBACK")
        except BaseException:
            self.close()
            raise
        self._has_tables = self.record is not None

    def write(self, record: Record, rows: Mapping[int, SheetRow]) -> None:
        """Returns when it is on the disk."""
        logger.debug("writing %s, at %.1f s", self._path, record.time)
        text, db = record.model_dump_json(), self._db
        with self._explained():
            db.execute("BEGIN EXCLUSIVE")
            if not self._has_tables:
                db.execute(f"PRAGMA application_id = {APPLICATION}")
                db.execute(f"PRAGMA user_version = {FORMAT}")
                db.execute("CREATE TABLE railroad (plant, plan, record, digest)")
                db.execute("CREATE TABLE sheet (number INTEGER PRIMARY KEY, row)")
            db.execute("DELETE FROM railroad")
            values = self._name, self._plan, text, _digest(text)
            db.execute("INSERT INTO railroad VALUES (?, ?, ?, ?)", values)
            lines = ((number, _ROW.dump_json(row).decode()) for number, row in rows.items())
            db.executemany("REPLACE INTO sheet VALUES (?, ?)", lines)
            db.execute("COMMIT")
        self._has_tables = True

    def keep_copy(self) -> Path:
        """Copy the file as it is, under a name that nothing has yet."""
        path = self._path
        names = (path.with_name(f"{path.stem}.before-edit-{n}{path.suffix}") for n in count(1))
        copy = next(name for name in names if not os.path.lexists(name))
        try:
            # It stays open, since closing any handle on a file drops the process's lock on it.
            content = self._open_files.enter_context(path.open("rb")).read()
            with copy.open("xb") as file, ExitStack() as unfinished:
                unfinished.callback(copy.unlink)
                unfinished.callback(file.close)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
                unfinished.pop_all()
        except OSError as error:
            trouble = f"the plant has been edited, and no copy can be kept as {copy.name}"
            cure = "make room, or let its folder be written"
            raise self._error(f"{trouble} ({error.strerror}); {cure}") from None
        return copy

    def close(self) -> None:
        self._db.close()
        self._open_files.close()

    def damaged(self) -> FileError:
        return self._error(f"it is damaged; put back a copy, or {_ASIDE}")

    def _read(self, territory: Territory) -> None:
        def pragma(name: str) -> object:
            return self._db.execute(f"PRAGMA {name}").fetchone()[0]

        if not self._path.stat().st_size:
            return
        if pragma("application_id") != APPLICATION:
            raise self._error("it is not a state file of Leverman's; name another file")
        if (version := pragma("user_version")) != FORMAT:
            raise self._error(f"its format is {version}, newer than {FORMAT}; upgrade Leverman")
        if pragma("quick_check") != "ok":
            raise self.damaged()
        [(name, plan, text, digest)] = self._db.execute("SELECT * FROM railroad")
        if digest != _digest(text):
            raise self.damaged()
        self.record = Record.model_validate_json(text)
        self.edits = Edits(territory, self.record, same_plan=plan == self._plan)
        self.retitled = name != self._name
        if not self.edits.is_same_railroad(same_title=not self.retitled):
            cure = f"name another file, or {_ASIDE}"
            if self.retitled:
                cure += ". If this is that plant, give it its old name for one run"
            raise self._error(f'it is for another plant, "{name}", with other track; {cure}')
        last = self._db.execute("SELECT * FROM sheet ORDER BY number DESC LIMIT ?", (KEPT,))
        self.rows = {number: _ROW.validate_json(row) for number, row in sorted(last)}

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            code = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
            raise (self._error(_TROUBLES[code]) if code in _TROUBLES else self.damaged()) from None
        except (ValueError, TypeError, AttributeError):
            raise self.damaged() from None

    def _error(self, message: str) -> FileError:
        return FileError(f"{self._path}: {message}")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _fingerprint(territory: Territory) -> str:
    """Defaults are left out, so that a key added by a later release changes nothing."""
    whole, left_out = territory.plant.plan, {"name", "timing"}
    plan = whole.model_dump(exclude=left_out, exclude_defaults=True, warnings=False)
    return _digest(json.dumps(plan, sort_keys=True, default=str))
