"""Checks the keys that a Plan does not have: stations, trains, posts, whistles and hints."""

from collections.abc import Collection, Iterable

from ctc.files.plant.draft import Draft
from ctc.model.territory import Schedule
from interlocking.description.plan import Plan
from interlocking.layout.graph import TrackGraph
from interlocking.plant import Plant
from interlocking.support.problems import Keys, no_such


def read_stations(draft: Draft, graph: TrackGraph) -> dict[str, tuple[str, ...]]:
    """In the order of their mileposts, whichever files they came from."""
    stations = draft.file.stations
    owners: dict[str, str] = {}
    for name, circuits in stations.items():
        for n, circuit in enumerate(circuits):
            if circuit not in graph.circuits:
                draft.fault(("stations", name, n), no_such("circuit", circuit, graph.circuits))
            elif owners.setdefault(circuit, name) != name:
                message = f"circuit {circuit} is already in {owners[circuit]}; list it once"
                draft.fault(("stations", name, n), message)
    posts = {t.circuit or n: min(t.mileposts) for n, t in graph.plan.tracks.items() if t.mileposts}
    order = sorted(stations, key=lambda name: max(posts.get(c, 0) for c in stations[name]))
    for part, whole in graph.cut_from.items():
        if part not in owners and whole in owners:
            stations = stations | {owners[whole]: (*stations[owners[whole]], part)}
    return {name: stations[name] for name in order}


def check_hints(draft: Draft, plan: Plan) -> None:
    for name, hint in draft.file.drawing.items():
        if name not in plan.tracks:
            draft.fault(("drawing", name), no_such("track", name, plan.tracks))
        elif hint.west and hint.west not in (ends := plan.tracks[name].ends):
            message = f'"{hint.west}" is not an end of {name}; write "{ends[0]}" or "{ends[1]}"'
            draft.fault(("drawing", name, "west"), message)


def read_timetable(draft: Draft, graph: TrackGraph) -> list[Schedule]:
    entries = [*graph.edges, *graph.plan.signals]
    timetable: dict[str, Schedule] = {}
    for n, train in enumerate(draft.file.trains):
        if train.at not in entries:
            draft.fault(("trains", n, "at"), no_such("edge or signal", train.at, entries))
        if train.name in timetable:
            draft.fault(("trains", n, "name"), f'two trains are named "{train.name}"; rename one')
        timetable[train.name] = Schedule(**dict(train))
    return list(timetable.values())


def check_working(draft: Draft, plant: Plant, levers: Collection[str]) -> None:
    """The names that posts, whistles and trains' destinations use."""

    def check(keys: Keys, what: str, names: Iterable[str], known: Collection[str]) -> None:
        for name in names:
            if name not in known:
                draft.fault(keys, no_such(what, name, known))

    file, exits = draft.file, {route.exit for route in plant.routes}
    by_hand = [name for name, indicator in plant.plan.indicators.items() if indicator.by_hand]
    unpowered = [name for name, piece in plant.graph.switches.items() if not piece.lever]
    for name, post in file.posts.items():
        check(("posts", name, "levers"), "lever", post.levers, levers)
        check(("posts", name, "indicators"), "indicator given by hand", post.indicators, by_hand)
        check(("posts", name, "switches"), "hand switch", post.switches, unpowered)
    for n, whistle in enumerate(file.whistles):
        check(("whistles", n, "at"), "signal", whistle.at, plant.masts)
        check(("whistles", n, "turns"), "signal", whistle.turns, plant.masts)
        check(("whistles", n, "to"), "exit of a route", whistle.to, exits)
    places = exits | {whistle.name for whistle in file.whistles}
    for n, train in enumerate(file.trains):
        check(("trains", n, "to"), "destination", [train.to] if train.to else [], places)
