"""How fast the railroad's clock runs against the wall's."""

from dataclasses import dataclass

FASTEST = 1000.0


@dataclass
class Pace:
    """At speed 0 the clock moves only on `wait`. A `fixed` pace keeps time with real trains."""

    speed: float = 0.0
    paused: bool = False
    fixed: bool = False

    @property
    def rate(self) -> float:
        return 0.0 if self.paused else self.speed
