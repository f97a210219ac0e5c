"""Files that a verb writes, its warnings, and its status when it cannot do what was asked."""

import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ctc.files import FileError
from interlocking.support.names import spelt_out
from panels.presenter.saving import holds_other

BAD_INPUT = 2


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        print(f"warning: {spelt_out(str(warning))}", file=sys.stderr)


def write_file(path: Path, content: bytes, mark: bytes = b"") -> None:
    """A file that is there is replaced only if it begins with the `mark` of this kind of file."""
    try:
        if holds_other(path, mark):
            raise FileError(f"{path}: it is there already, and is of another kind; name another")
        path.write_bytes(content)
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise FileError(f"{path}: it cannot be written ({reason}); name another file") from None


def write_new_files(files: dict[Path, bytes]) -> None:
    """None is written if any is there already."""
    for path in files:
        if path.exists():
            raise FileError(f"{path}: it is there already; move it, or name another place")
    for path, content in files.items():
        with suppress(OSError):  # writing the file says what is wrong
            path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, content)
        print(f"Wrote {path}")
