"""Release times in which no train could stop."""

from collections.abc import Callable, Iterable, Iterator
from math import ceil

from interlocking.description.plan import Track
from interlocking.layout.layout import Layout
from interlocking.layout.track import Move, Piece
from interlocking.layout.warnings.walks import leaving, reach
from interlocking.support.durations import countdown
from interlocking.support.problems import Keys, Problem

_DEFAULT: Keys = ("timing", "release")
# The mph where the plant sets no limit, and the mph a second of a light engine in emergency.
_FULL_SIZE, _MODEL = (70, 2.4), (45, 11.0)


def short_releases(layout: Layout, posted: Callable[[Track], float]) -> Iterator[Problem]:
    """`posted` gives the mph that a speed table allows on a track."""
    top_mph, braking = _MODEL if layout.plan.scale else _FULL_SIZE

    def limit(track: Track) -> float:
        slow = layout.rulebook.mph.restricted if track.yard or track.switching else top_mph
        return min(track.mph or slow, posted(track))

    fastest: dict[Keys, tuple[float, float, str]] = {}
    for keys, seconds, what, moves in _releases(layout):
        near = reach(layout.graph, moves, lambda move: not move.piece.switch)
        tracks = (move.piece.part for move in near if isinstance(move.piece.part, Track))
        mph = max(map(limit, tracks), default=layout.rulebook.mph.restricted)
        if seconds < mph / braking and mph > fastest.get(keys, (0,))[0]:
            fastest[keys] = mph, seconds, what
    for keys, (mph, seconds, what) in fastest.items():
        message = (
            f"no train that nears {what} at {mph:g} mph could stop in {countdown(seconds)}; "
            f'write at least "{ceil(mph / braking)}s", or give the track a lower mph'
        )
        yield Problem(keys, message)


def _releases(layout: Layout) -> Iterator[tuple[Keys, float, str, Iterable[Move]]]:
    """Where each time is written, its seconds, what runs it, and the ways back from there."""
    graph = layout.graph

    def main_track(switch: Piece) -> list[Move]:
        return [leaving(switch, joint) for joint in switch.joints[:2]]

    for name, signal in layout.plan.signals.items():
        if name in layout.locking:
            keys = _DEFAULT if signal.release is None else ("signals", name, "release")
            back = [move.reversed for move in graph.in_rear(name)] or graph.past(name)
            yield keys, layout.release(name), f"signal {name}", back
    for name, switches in graph.locks.items():
        seconds = layout.lock_release(name)
        own = (s for s in switches if layout.plan.switches[s.name].release == seconds)
        keys = next(((*switch.keys, "release") for switch in own), _DEFAULT)
        yield keys, seconds, f"lock {name}", [m for switch in switches for m in main_track(switch)]
