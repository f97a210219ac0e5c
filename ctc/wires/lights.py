"""Lamps, signal heads and the bell: every output but a switch machine's."""

from collections import defaultdict
from collections.abc import Collection
from functools import partial

from ctc.clock.scheduler import Scheduler, Timer
from ctc.model.lamps import PREFIX
from ctc.model.points import LAMP_TEST
from ctc.model.territory import Territory
from ctc.railroad import Railroad

FLASH, STROKE = 0.5, 0.2


def at_stop(territory: Territory, outputs: Collection[str]) -> dict[str, bool]:
    """Signals at Stop, and all else dark."""
    plant, points, red = territory.plant, territory.points.by_name, set[str]()
    for name, mast in plant.masts.items():
        heads = plant.rulebook.aspects[plant.rulebook.stop].on_mast(mast.size) or ()
        red.update(f"signal.{name}.{head}.{lens}" for head, lens in enumerate(heads, 1))
    return {point: not red.isdisjoint(points[point].sources) for point in outputs}


class Lights:
    """`changes` is taken once the logic has settled, so a head goes straight to its new colour."""

    def __init__(self, railroad: Railroad, outputs: Collection[str], wall: Scheduler) -> None:
        self._railroad, self._wall = railroad, wall
        points, field = railroad.territory.points.by_name, railroad.field
        self._sources = {point: points[point].sources for point in outputs}
        self._feeds: dict[str, list[str]] = defaultdict(list)
        for point, sources in self._sources.items():
            for source in sources:
                self._feeds[source].append(point)
        self._changed = set(outputs)
        self._flashing: set[str] = set()
        self._dark = self._testing = False
        self._flasher = Timer(wall, self._flash)
        self._strokes = 0
        self._bell = Timer(wall, self._ring)
        for source in self._feeds:
            if points[source].place == "field":
                field.on(source, partial(self._touch, source))
            if source.startswith("indicator.") and ".flashing" in source:
                field.on(source, partial(self._set_flashing, source))
                self._set_flashing(source, field.read(source))
        for name, mast in railroad.territory.plant.masts.items():
            if any(f"signal.{name}.{head}.{lens}" in self._feeds for head, lens in mast.lights):
                self._find_flashers(name, True)
                for rule in mast.aspects:
                    field.on(f"aspect.{name}.{rule}", partial(self._find_flashers, name))
        railroad.machine.on_lamp = lambda lamp, lit: self._touch(PREFIX + lamp, lit)
        if "bell" in self._feeds:
            railroad.machine.on_bell = self._strike

    def changes(self) -> dict[str, bool]:
        if self._testing != (LAMP_TEST in self._railroad.machine.toggles):
            self._testing ^= True
            self._changed.update(self._sources)
        changed, self._changed = self._changed, set()
        return {point: self.is_lit(point) for point in changed}

    def is_lit(self, point: str) -> bool:
        # Only the machine's lamps: a signal that showed every colour would mislead a train.
        if self._testing and point.startswith(PREFIX):
            return True
        dark = self._flashing if self._dark else ()
        return any(self._railroad.point(s) and s not in dark for s in self._sources[point])

    def _touch(self, source: str, _: bool = True) -> None:
        self._changed.update(self._feeds.get(source, ()))

    def _find_flashers(self, signal: str, _: bool) -> None:
        railroad = self._railroad
        mast, book = railroad.territory.plant.masts[signal], railroad.territory.plant.rulebook
        heads = book.aspects[railroad.views.signals[signal].aspect].on_mast(mast.size) or ()
        for head, lens in mast.lights:
            flashes = heads[head - 1] == f"flashing-{lens}"
            self._set_flashing(f"signal.{signal}.{head}.{lens}", flashes)

    def _set_flashing(self, source: str, flashes: bool) -> None:
        if source in self._feeds and flashes != (source in self._flashing):
            self._flashing ^= {source}
            self._touch(source)
            self._flasher.no_later_than(self._wall.now + FLASH)

    def _flash(self) -> None:
        self._dark = bool(self._flashing) and not self._dark
        for source in self._flashing:
            self._touch(source)
        if self._flashing:
            self._flasher.set(self._wall.now + FLASH)

    def _strike(self) -> None:
        # On a fast clock strokes come quicker than they can be rung.
        self._strokes = min(self._strokes + 1, 4)
        if self._strokes == 1:
            self._bell.set(self._wall.now)

    def _ring(self) -> None:
        """Strokes that come together are rung one after another, each with its silence."""
        terminals = self._railroad.real_parts.terminals
        terminals["bell"] = not terminals.get("bell")
        self._touch("bell")
        self._strokes -= not terminals["bell"]
        if self._strokes:
            self._bell.set(self._wall.now + STROKE)
