"""`--verbose` and `--log`: what a maintainer needs, through the standard `logging`."""

import logging
import sys
from pathlib import Path

from ctc import FileError
from interlocking.support.names import spelt_out
from panels.presenter.saving import holds_other

PACKAGES = ("ctc", "hal", "panels")  # not the root: `transitions` would log every step
_MARK = f" INFO {__name__}: leverman".encode()


class _PlainFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        """Messages quote users' text, whose control characters must not reach a terminal."""
        return spelt_out(super().formatMessage(record))


def start_logging(verbose: bool, path: Path | None) -> None:
    """To the end of the file if there is one, or else to standard error."""
    try:
        if path and holds_other(path, _MARK):
            raise FileError(f"--log: {path} is there already, and is not a log; name another file")
        handler = logging.FileHandler(path, encoding="utf-8") if path else logging.StreamHandler()
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise FileError(f"--log: {path} cannot be written ({reason}); name another file") from None
    handler.setFormatter(_PlainFormatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    for logger in map(logging.getLogger, PACKAGES):
        logger.addHandler(handler)
        logger.setLevel(logging.DEBUG if verbose else logging.INFO)
    logging.getLogger(__name__).info("leverman on Python %s, %s", sys.version, sys.platform)


def logs_to_screen() -> bool:
    return any(type(each) is logging.StreamHandler for each in logging.getLogger("ctc").handlers)


def flags_first(words: list[str]) -> list[str]:
    """These two flags belong before the verb, but people write them anywhere."""
    ours = {n for n, w in enumerate(words) if w.split("=")[0].lower() in ("--verbose", "--log")}
    ours |= {n + 1 for n in ours if words[n].lower() == "--log"}
    if len(words) in ours:
        raise FileError("--log needs the name of a file, as in --log leverman.log")
    return [words[n] for n in sorted(range(len(words)), key=lambda n: n not in ours)]
