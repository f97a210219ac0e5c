"""Lengths of time, as people write and read them."""

import math
import re

_UNITS = {
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 0.001),
    **dict.fromkeys(("", "s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
}
_DURATION = re.compile(r"\s*(\d++\.?\d*+|\.\d++)\s*+([a-z]*)\s*")
_LONGEST = 366 * 86400.0
# JSON Schema has no flag for letter case.
_ANY_CASE = "|".join("".join(f"[{c}{c.upper()}]" for c in unit) for unit in _UNITS if unit)
DURATION_SCHEMA = {
    "description": 'Seconds, or a time such as "500ms", "90s" or "1.5 min".',
    "type": ["number", "string"],
    "minimum": 0,
    "pattern": rf"^\s*(\d+\.?\d*|\.\d+)\s*({_ANY_CASE})?\s*$",
}


def seconds(written: object) -> float:
    """Read `90`, `90s`, `500ms`, `1.5 min` or `2h`."""
    match = _DURATION.fullmatch(str(written).lower())
    if re.match(r"\s*\d+,\d", str(written)):
        raise ValueError(f'the comma in "{written}" could mean two things; write 1.5 or 1500')
    if not match or match[2] not in _UNITS:
        raise ValueError(f'"{written}" is not a length of time; write one like 500ms, 30s or 4m')
    value = float(match[1]) * _UNITS[match[2]]
    if value > _LONGEST:
        raise ValueError(f'"{written}" is more than a year; write a shorter time')
    return value


def countdown(left: float) -> str:
    """Minutes and seconds, rounded up so that a running timer never reads 0:00."""
    minutes, rest = divmod(math.ceil(left - 1e-6), 60)
    return f"{minutes}:{rest:02}"
