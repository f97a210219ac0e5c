"""How a command is cut into words, and how a name is written in one."""

import re

from ctc.api.errors import CommandError
from interlocking.support.names import tidy

LONGEST_LINE = 2000
_WORD = re.compile(r'\s*(?:"([^"]*)"|(#.*)|([^\s"#][^\s"]*)|("))', re.DOTALL)


def split(line: str) -> list[str]:
    """Double quotes hold a name together. An apostrophe is only a letter."""
    if len(line) > LONGEST_LINE:
        raise CommandError(f"the line is longer than {LONGEST_LINE} characters; shorten it")
    words: list[str] = []
    for quoted, comment, bare, stray in _WORD.findall(tidy(line).strip()):
        if stray:
            raise CommandError('a quotation is not closed; add the second "')
        if bare.startswith("\u201c"):
            raise CommandError('use straight quotes ("), not the curly ones of a word processor')
        if not comment:
            words.append(bare or quoted)
    return words


def quoted(name: str) -> str:
    """A name as it is written in a command."""
    return name if name.replace("-", "").replace(".", "").isalnum() else f'"{name}"'
