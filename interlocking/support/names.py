"""What a name may hold, wherever it is written."""

import re
import unicodedata

# str.isprintable refuses the joiners and tags within an emoji or a Persian word, and any emoji
# that is newer than Python. A joiner after a plain letter would only make two names look alike.
_ALSO_TEXT = re.compile(
    "(?<=[^\x00-\xff])[\u200c\u200d\U000e0020-\U000e007f]|[\U0001f000-\U0001faff]"
)
_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")


def tidy(text: str) -> str:
    """One spelling of each accent and one kind of space, so that names that look alike match."""
    return text if text.isascii() else unicodedata.normalize("NFC", _SPACE.sub(" ", text))


def is_text(text: str) -> bool:
    """Whether a terminal would show all of it, and obey none of it."""
    return text.isprintable() or _ALSO_TEXT.sub("", text).isprintable()


def spelt_out(text: str) -> str:
    """The text, with an escape such as \\x1b for each character that is not text."""
    if is_text(text):
        return text
    return "".join(
        c if c.isprintable() or _ALSO_TEXT.match(text, n) else c.encode("unicode_escape").decode()
        for n, c in enumerate(text)
    )
