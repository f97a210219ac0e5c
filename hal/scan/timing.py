"""The scan's own times, in one place so that a test can shorten them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Timing:
    """All in seconds."""

    stale: float = 1.0  # without a good poll, after which a board has failed
    rest: float = 0.2  # after a miss, which also lets a late reply arrive and be thrown away
    long_rest: float = 1.0  # between tries of a dead board that has live neighbours
    audit: float = 0.5  # between read-backs, which catch a board that rebooted between two polls
    lease: float = 1.0  # for which one beat, or one renewal on the board, keeps `alive` on
    linger: float = 0.005  # for which a bus stays free after an input changes, for the response
    stop: float = 2.0  # allowed for the last writes
