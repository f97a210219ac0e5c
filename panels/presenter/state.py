"""What a screen shows: the latest snapshot, the view, the lever in hand and the selection."""

from dataclasses import replace

from ctc.api.snapshot import Snapshot, TrainView
from ctc.commands import reach
from ctc.commands.posts import VIEW, Posts
from ctc.runtime.live_client import LiveClient
from panels.diagram import Coord
from panels.diagram.panel_layout import PITCH, Lever, PanelLayout, Station
from panels.diagram.room import inked
from panels.presenter.describer import Describer
from panels.presenter.lamps import Lamps
from panels.presenter.selection import Exit, Thing, end_of, exits, fixtures, switch_thing
from panels.presenter.viewport import Viewport

# Widths to try for plain track, so that a small plant fills the screen and a middling one fits.
BERTHS = (32, 26, 20, 17, 14, 12, 10, 9)


class UiState:
    """`exits` are those of the selected signal while it is an entrance; `exit` is the cursor's."""

    def __init__(self, runner: LiveClient) -> None:
        self.runner = runner
        self.post = runner.post
        self.posts = Posts(runner.territory)
        self.territory = runner.territory
        self.graph = self.territory.graph
        self._usual = PanelLayout(self.territory)
        self._panels: dict[int, PanelLayout] = {}
        self.chosen: Lever | None = None
        self.selected: Thing | None = None
        self.exits: list[Exit] = []
        self.exit = 0
        self._calling: list[str] = []
        self._last_shown = ""
        # It counts changes in all but the time and the levers and toggles, which move no lamp.
        self.news = 0
        self._heard: Snapshot | None = None
        self._adopt(self._usual)

    def lay_out(self, width: int) -> None:
        """Stretch or squeeze the track if the whole plant can then be seen at once."""
        best = self._usual
        if best.east - best.west < 1.5 * width:
            for berth in BERTHS:
                if berth not in self._panels:
                    self._panels[berth] = PanelLayout(self.territory, berth)
                if self._panels[berth].east - self._panels[berth].west <= width:
                    best = self._panels[berth]
                    break
        if best is not self.panel:
            self._adopt(best)
            if self.chosen:
                self.view.centre(self.chosen.x, self.chosen.at.y)

    def _adopt(self, panel: PanelLayout) -> None:
        self.panel, self.drawing, self.view = panel, panel.drawing, Viewport(panel)
        self.inked, self.fixtures = inked(self.drawing), dict(fixtures(self.graph, self.drawing))
        self.describer = Describer(self.graph, self.drawing)
        levers = panel.levers
        self.chosen = levers[self.chosen.name] if self.chosen else next(iter(levers.values()), None)
        self._heard = None
        self.read()

    def open(self) -> None:
        """The first view: a calling train, this desk's post, or the westernmost levers."""
        lever = min(self.panel.levers.values(), key=lambda lever: lever.x, default=None)
        if self.calls:
            self.look_at_train(self.calls[0].name)
        elif (at := self._own_place()) is not None:
            self.look_at(*at)
            own = self.territory.posts[self.post].levers
            self.chosen = self.panel.levers[own[0]] if own else self.chosen
        elif lever:
            self.chosen = lever
            self.view.centre(lever.x + self.view.width // 2 - 2 * PITCH, lever.at.y)
        else:
            self.view.centre(self.view.first, self.drawing.rails[0].y)

    def _own_place(self) -> Coord | None:
        if (post := self.territory.posts.get(self.post)) is None:
            return None
        levers = [self.panel.levers[name] for name in post.levers]
        names = (*post.indicators, *post.switches)
        fixed = (at for thing, at in self.fixtures.items() if thing.name in names)
        return Coord(levers[0].x, levers[0].at.y) if levers else next(fixed, None)

    def read(self) -> None:
        self.trouble = self.runner.trouble
        self.snapshot = self.runner.snapshot()
        before, heard = self._heard, replace(self.snapshot, time=0, levers={}, toggles=frozenset())
        if heard == before:
            return
        self._heard, self.news = heard, self.news + 1
        if before is None or before.lamps != heard.lamps:
            self.lamps = Lamps(self.territory.plant, self.snapshot)
        self.describer.follow(self.snapshot.trains, self.lamps)
        self.trains = {train.name: train for train in self.snapshot.trains}
        kind, name = self.selected or ("", "")
        if kind == "train" and name not in self.trains:
            self.select(None)
        calling = [n for n, t in self.trains.items() if (t.calling or t.wants) and self._is_ours(t)]
        # Calls keep their turn, so that the prompt does not change under the dispatcher's finger.
        kept = [name for name in self._calling if name in calling]
        self._calling = kept + [name for name in calling if name not in kept]

    @property
    def outlook(self) -> object:
        """The news, and the part of the railroad that is in sight."""
        view = self.view
        return self.news, view.west, view.top, view.width, view.height

    @property
    def calls(self) -> list[TrainView]:
        """The trains that are calling, with the one to answer first."""
        return [self.trains[name] for name in self._calling]

    @property
    def entrance(self) -> str | None:
        return self.exits[0].route.entrance if self.exits else None

    def things(self) -> dict[Thing, Coord]:
        """All that can be selected, and where each is."""
        trains = {Thing("train", name): self._whereabouts(t) for name, t in self.trains.items()}
        return self.fixtures | trains

    def select(self, thing: Thing | None, entrance: bool = False, reveal: bool = True) -> None:
        """Take up its lever too. With `entrance`, a signal has its exits marked."""
        self.selected, self.exits, self.exit = thing, [], 0
        if thing is None:
            return
        if thing.kind == "signal":
            self.chosen = self.lever_of(thing.name) or self.chosen
            self.exits = exits(self.territory.plant, thing.name) if entrance else []
            if len(self.exits) > 2:
                # A fan of tracks is numbered down the board, and the cursor starts on the straight.
                straight = self.exits[0]
                self.exits.sort(key=lambda each: end_of(each.route, self.drawing)[0].y)
                self.exit = self.exits.index(straight)
        elif thing.kind in ("switch", "lock"):
            self.selected = thing = switch_thing(self.graph, thing.name)
            group = self.graph.switches[thing.name].group or ""
            self.chosen = self.panel.levers.get(group, self.chosen)
        if reveal and (at := self.things().get(thing)):
            self.view.reveal(*at)

    def worked_by(self, lever: Lever) -> list[Thing]:
        """A signal that a train waits at comes first, and then one that the lever is thrown for."""
        graph = self.graph
        if lever.is_switch:
            return [switch_thing(graph, switch.name) for switch in graph.groups[lever.name]]
        awaited = {call.signal for call in self.calls}
        thrown = lever.name + self.snapshot.levers[lever.name]
        names = sorted(
            graph.signal_levers[lever.name],
            key=lambda name: (name not in awaited, graph.plan.signals[name].lever != thrown),
        )
        return [Thing("signal", name) for name in names]

    def signal_lever(self) -> Lever | None:
        """The lever in hand, or the signal lever that shares its code button."""
        lever = self.chosen
        if lever is None or not lever.is_switch:
            return lever
        names = (*lever.bay.levers[1:], *lever.bay.column.signal_levers)
        return self.panel.levers[names[0]] if names else None

    def next_of(self, lever: Lever, stay: bool = False) -> Thing:
        """Go round what a lever works, starting with the one most likely to be meant."""
        things, selected = self.worked_by(lever), self.selected
        if selected and selected in things:
            return things[(things.index(selected) + (not stay)) % len(things)]
        return things[0]

    def pulled_to(self, lever: Lever) -> str:
        """Where a tower's lever goes when it is pulled over, or put back."""
        if self.runner.snapshot().levers[lever.name] != "N":
            return "N"
        signals = self.graph.signal_levers.get(lever.name, ())
        return (self.graph.plan.signals[signals[0]].lever or "R")[-1] if signals else "R"

    def lever_of(self, signal: str | None) -> Lever | None:
        control = self.graph.plan.signals[signal].control if signal else None
        return self.panel.levers[control[0]] if control else None

    def is_blocked(self, lever: Lever) -> bool:
        sides = {lever.name, f"{lever.name}L", f"{lever.name}R"}
        return any(sides.intersection(each.levers) for each in self.snapshot.authorities)

    def time_left(self, lever: Lever) -> float | None:
        """The seconds that a signal lever's release has yet to run, if it is running."""
        timing, signals = self.snapshot.timing, self.graph.signal_levers[lever.name]
        ends = [timing[name] for name in signals if name in timing]
        return max(0, max(ends) - self.runner.now()) if ends else None

    def station(self) -> Station | None:
        """Near either end the view stops short, so go by the lever in hand if it is in sight."""
        chosen, view = self.chosen, self.view
        in_hand = chosen and abs(chosen.x - view.middle) < view.width // 2
        return self.panel.station_near(chosen.x if chosen and in_hand else view.middle)

    def _is_ours(self, train: TrainView) -> bool:
        """No automatic post is going to answer it, nor another desk."""
        lever = self.lever_of(train.signal)
        wanted = lever.name if train.calling and lever else train.wants
        is_indicator = not train.calling and wanted in self.graph.plan.indicators
        thing = reach.Charge("indicator" if is_indicator else "lever", wanted or "")
        ours = self.post == VIEW or self.posts.holds(self.post, thing)
        return ours and wanted not in self.snapshot.worked

    def others_holding(self, lever: Lever) -> list[str]:
        """The posts that work a lever, if this desk does not."""
        thing = reach.Charge("lever", lever.name)
        return [] if self.posts.holds(self.post, thing) else self.posts.holders(thing)

    def place(self, x: int) -> str:
        station = self.panel.station_near(x)
        return station.name if station else ""

    def choose(self, lever: Lever) -> None:
        self.take(lever)
        self.view.reveal(lever.x, lever.at.y)

    def take(self, lever: Lever) -> None:
        """As `choose`, but the machine must not slide away from under the pointer."""
        if lever != self.chosen and self.exits:
            self.select(None)
        self.chosen = lever

    def look_at_station(self, name: str) -> None:
        station = next(s for s in self.panel.stations if s.name == name)
        self.look_at(station.x, self.drawing.lamps[self.territory.stations[name][0]][0].y)

    def look_at(self, x: int, y: int | None = None) -> None:
        """Go to a place, and take up the nearest lever so that the keys work there."""
        self.view.centre(x, y)
        if self.exits:
            self.select(None)  # A digit must not line a route that is out of sight.
        self.chosen = min(self.panel.levers.values(), key=lambda v: abs(v.x - x), default=None)

    def look_at_train(self, name: str) -> None:
        train = self.trains[name]
        self._last_shown = name
        if name in self._calling:
            self._calling.remove(name)
            self._calling.insert(0, name)
        x, y = self._whereabouts(train)
        self.look_at(x, y)
        if train.calling and train.signal:
            # What matters to a train that waits is the track ahead of it.
            ahead = max(self.view.width // 2 - 2 * PITCH, 0)
            self.view.centre(x + (ahead if self.drawing.signals[train.signal].eastward else -ahead))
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

    def _whereabouts(self, train: TrainView) -> Coord:
        if train.calling and train.signal:
            signal = self.drawing.signals[train.signal]
            return Coord(signal.x, signal.y)
        if tag := self.describer.tags.get(train.name):
            return tag.at
        if train.circuits:
            return self.drawing.lamps[train.circuits[0]][0]
        return Coord(self.view.middle, self.view.top + self.view.height // 2)
