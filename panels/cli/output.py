"""Files that a verb writes."""

from pathlib import Path

from ctc.files import FileError


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise FileError(f"{path}: it cannot be written ({reason}); name another file") from None
