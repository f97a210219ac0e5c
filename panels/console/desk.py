"""What every pane paints from: the latest snapshot, the view, and the lever in hand."""

from ctc import Runner
from ctc.snapshot import TrainView
from panels.console.describer import Describer
from panels.console.lamps import Lamps
from panels.console.view import View
from panels.diagram import Point
from panels.diagram.frontage import Frontage, Lever, Station


class Desk:
    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self.territory = runner.territory
        self.graph = self.territory.graph
        self.frontage = Frontage(self.territory)
        self.drawing = self.frontage.drawing
        self.view = View(self.frontage.west, self.frontage.east, self.drawing.height)
        self.describer = Describer(self.graph, self.drawing)
        self.chosen = next(iter(self.frontage.levers.values()), None)
        self._calling: list[str] = []
        self._last_shown = ""
        self.read()

    def read(self) -> None:
        self.snapshot = self.runner.snapshot()
        self.lamps = Lamps(self.graph, self.snapshot)
        self.describer.follow(self.snapshot.trains, self.lamps)
        self.trains = {train.name: train for train in self.snapshot.trains}
        calling = [
            t.name for t in self.snapshot.trains if (t.calling or t.wants) and self._is_ours(t)
        ]
        # Calls keep their turn, so that the prompt does not change under the dispatcher's finger.
        kept = [name for name in self._calling if name in calling]
        self._calling = kept + [name for name in calling if name not in kept]

    @property
    def calls(self) -> list[TrainView]:
        """The trains that are calling, with the one to answer first."""
        return [self.trains[name] for name in self._calling]

    def lever_of(self, signal: str | None) -> Lever | None:
        control = self.graph.plan.signals[signal].control if signal else None
        return self.frontage.levers[control[0]] if control else None

    def is_blocked(self, lever: Lever) -> bool:
        sides = {lever.name, f"{lever.name}L", f"{lever.name}R"}
        return any(sides.intersection(each.levers) for each in self.snapshot.authorities)

    def station(self) -> Station | None:
        """Near either end the view stops short, so go by the lever in hand if it is in sight."""
        chosen, view = self.chosen, self.view
        in_hand = chosen and abs(chosen.x - view.middle) < view.width // 2
        return self.frontage.station_near(chosen.x if chosen and in_hand else view.middle)

    def _is_ours(self, train: TrainView) -> bool:
        """No automatic post is going to answer it."""
        lever = self.lever_of(train.signal)
        wanted = lever.name if train.calling and lever else train.wants
        return wanted not in self.snapshot.worked

    def place(self, x: int) -> str:
        station = self.frontage.station_near(x)
        return station.name if station else ""

    def choose(self, lever: Lever) -> None:
        self.chosen = lever
        self.view.reveal(lever.x, lever.at.y)

    def look_at(self, x: int, y: int | None = None) -> None:
        """Go to a place, and take up the nearest lever so that the keys work there."""
        self.view.centre(x, y)
        self.chosen = min(self.frontage.levers.values(), key=lambda v: abs(v.x - x), default=None)

    def look_at_train(self, name: str) -> None:
        train = self.trains[name]
        self._last_shown = name
        if name in self._calling:
            self._calling.remove(name)
            self._calling.insert(0, name)
        self.look_at(*self._whereabouts(train))
        self.chosen = self.lever_of(train.signal) or self.chosen

    def look_at_next_train(self) -> None:
        """Go round the calling trains, or round them all if none is calling."""
        names = sorted(self._calling or self.trains)
        if len(self._calling) > 1 and self._in_sight(self.calls[0]):
            self._last_shown = self._calling[0]
        elif self._calling:
            names = self._calling[:1]
        if names:
            self.look_at_train(next((n for n in names if n > self._last_shown), names[0]))

    def _in_sight(self, train: TrainView) -> bool:
        return 0 <= self._whereabouts(train).x - self.view.west < self.view.width

    def _whereabouts(self, train: TrainView) -> Point:
        if train.calling and train.signal:
            signal = self.drawing.signals[train.signal]
            return Point(signal.x, signal.y)
        if tag := self.describer.tags.get(train.name):
            return tag.at
        if train.circuits:
            return self.drawing.lamps[train.circuits[0]][0]
        return Point(self.view.middle, self.view.top + self.view.height // 2)
