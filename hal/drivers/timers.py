"""Keeps count of the outputs that a board is timing by itself."""

from collections.abc import Sequence


class Timers:
    """`allowed` is the model's `timers` setting: "all", "one" at a time, or "none"."""

    def __init__(self, allowed: str) -> None:
        self._allowed = allowed
        self.running: set[int] = set()

    def claim(self, index: int) -> bool:
        """Whether an output may have a timer. Call it first: a write may land though it fails."""
        if self._allowed == "none" or (self._allowed == "one" and self.running - {index}):
            return False
        self.running.add(index)
        return True

    def release(self, indices: Sequence[int]) -> None:
        """Note that these outputs are to be written plainly."""
        self.running.difference_update(indices)
