"""Shipped plants, each loaded once in a test process."""

from copy import copy
from functools import cache

from ctc import load_plant


@cache
def _loaded(name, timing):
    return load_plant(name, dict(timing))


def shipped(name, **timing):
    """The territory is the caller's own. Its plant is shared, and must not be altered."""
    return copy(_loaded(name, tuple(sorted(timing.items()))))
