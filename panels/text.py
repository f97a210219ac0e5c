"""Users' text stays text."""


def plain(text: str) -> str:
    """Spell out control characters, which the terminal would obey."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
