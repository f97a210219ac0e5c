"""One line of the table of speeds."""

from typing import NamedTuple


class Row(NamedTuple):
    """`figure` is what is held against `most`, or `least`: as a rule, a ratio to the baseline."""

    what: str
    measured: str
    baseline: str
    figure: float
    unit: str
    most: float | None = None
    least: float | None = None

    @property
    def met(self) -> bool:
        low = self.least is not None and self.figure < self.least
        return not (low or (self.most is not None and self.figure > self.most))

    def cells(self) -> tuple[str, ...]:
        sign, limit = ("≤", self.most) if self.least is None else ("≥", self.least)
        figure = f"{self.figure:,.0f}" if self.figure >= 100 else f"{self.figure:.3g}"
        result, target = f"{figure}{self.unit}", f"{sign} {limit:,g}{self.unit}"
        return self.what, self.measured, self.baseline, result, target, "yes" if self.met else "NO"
