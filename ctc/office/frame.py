"""A tower's frame: levers that act at once, and lock one another.

The field enforces all of this again. The frame only makes a wrong move impossible to start.
"""

from collections.abc import Callable, Iterator

from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.field.station import routes_of
from ctc.model.columns import LETTER, POSITION
from interlocking.devices.route import TABLE as ROUTE
from interlocking.layout.routes import Route
from interlocking.logic.tables import Device, Step
from interlocking.support.durations import countdown


class Frame(RailroadPart):
    """`locking` is the route that each signal lever holds the other levers for.

    `clockwork` has the levers that stopped short of normal, and when each one's release runs down:
    None until it is wound.
    """

    def __init__(self, field: Field, levers: dict[str, str], act: Callable[[str], None]) -> None:
        super().__init__(field)
        self._levers, self._act = levers, act
        self.locking: dict[str, Route] = {}
        self.clockwork: dict[str, float | None] = {}
        field.step_listeners.append(self._stepped)

    def in_mid_stroke(self, lever: str) -> bool:
        if (switches := self._plant.switches.levers.get(lever)) is None:
            return lever in self.clockwork
        return not self._value(switches.proven[POSITION[self._levers[lever]]])

    def running(self) -> dict[str, float]:
        """The signals whose clockwork is running, and when it runs down."""
        return {self.locking[n].entrance: end for n, end in self.clockwork.items() if end}

    def throw(self, lever: str, letter: str) -> None:
        """For a lever that nothing `locks`."""
        if letter == self._levers[lever]:
            return
        self._levers[lever] = letter
        if lever in self._plant.signal_levers and letter != "N":
            self.locking[lever] = self.lying(lever, letter)
            self.clockwork.pop(lever, None)
        self._act(lever)
        if letter == "N" and (route := self.locking.get(lever)):
            if self._interlocking.route_state(route) in ("lit", "timing"):
                self.clockwork[lever] = None
            else:
                del self.locking[lever]

    def wind(self, lever: str) -> None:
        if self.clockwork.get(lever, 0) is None:
            seconds = self._plant.release(self.locking[lever].entrance)
            self.clockwork[lever] = end = self.scheduler.now + seconds
            self.scheduler.at(end, lambda: self._finish(lever, self.clockwork.get(lever) == end))

    def locks(self, lever: str, letter: str) -> list[str]:
        if lever in self._plant.switches.levers:
            held = [self._holder(other) for other, r in self.locking.items() if lever in r.levers]
            return held or self._interlocking.reasons(self._plant.switches.levers[lever].free)
        if lever not in self._plant.signal_levers or letter == "N":
            return []
        if not routes_of(self._plant, lever, letter):
            return ["it has no signal on that side"]
        route = self.lying(lever, letter)
        if self.locking.get(lever, route) is not route:
            return [self._holder(lever)]
        rivals = self.rivals(route)
        return rivals or list(self._wrong(route)) or self._interlocking.refusal(route)

    def rivals(self, route: Route) -> list[str]:
        conflicts = self._plant.conflicts[route]
        return [self._holder(lever) for lever, other in self.locking.items() if other in conflicts]

    def lying(self, lever: str, letter: str) -> Route:
        """The route that the switch levers are nearest to."""
        routes = routes_of(self._plant, lever, letter)
        levers = self._levers
        return min(routes, key=lambda r: sum(levers[n] != LETTER[p] for n, p in r.levers.items()))

    def state(self, lever: str) -> str:
        if lever in self._plant.switches.levers:
            return f"lever {lever} is in mid-stroke until its switch indicates"
        if (end := self.clockwork[lever]) is None:
            return f"lever {lever} is in mid-stroke until its clockwork release is wound and run"
        left = countdown(end - self.scheduler.now)
        return f"lever {lever} is in mid-stroke while its clockwork runs, {left} left"

    def _holder(self, lever: str) -> str:
        if lever in self.clockwork:
            return self.state(lever)
        return f"lever {lever} stands {self._levers[lever]} for route {self.locking[lever].name}"

    def _wrong(self, route: Route) -> Iterator[str]:
        for lever, position in route.levers.items():
            if self._levers[lever] != LETTER[position]:
                yield f"lever {lever} is not {position}"
            elif self.in_mid_stroke(lever):
                yield self.state(lever)

    def _stepped(self, device: Device, step: Step) -> None:
        """A train that takes the route after all has no more need of the clockwork."""
        if device.table is ROUTE and step.name == "take":
            for lever in list(self.clockwork):
                self._finish(lever, self._plant.route_locks[self.locking[lever]].device is device)

    def _finish(self, lever: str, due: bool) -> None:
        if due:
            del self.clockwork[lever], self.locking[lever]
