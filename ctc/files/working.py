"""The names that posts, whistles and trains' destinations use."""

from collections.abc import Collection, Iterable

from ctc.files.draft import Draft
from interlocking.plant import Plant
from interlocking.problems import Keys, no_such


def check_working(draft: Draft, plant: Plant, levers: Collection[str]) -> None:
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
