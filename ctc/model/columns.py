"""The levers of a control machine, and the letters on their plates."""

from dataclasses import dataclass

from interlocking.description.plan import Position

POSITION: dict[str, Position] = {"N": "normal", "R": "reverse"}
LETTER = {"normal": "N", "reverse": "R", "left": "L", "right": "R"}


@dataclass(frozen=True)
class Column:
    """The levers that one code button sends. The button has the name of the first of them.

    The lever of an electric lock counts as a switch lever, and releases it when reversed.
    """

    button: str
    switch_levers: tuple[str, ...]
    signal_levers: tuple[str, ...]

    @property
    def levers(self) -> tuple[str, ...]:
        return (*self.switch_levers, *self.signal_levers)
