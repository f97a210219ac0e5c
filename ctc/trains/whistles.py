"""Where a train is bound, and how it asks for its route."""

from collections.abc import Sequence

from ctc.model.territory import Territory, Whistle
from ctc.model.ways import find_way
from ctc.trains.train import Train
from interlocking.layout.routes import Route


def whistle_for(territory: Territory, train: Train, signal: str) -> Whistle | None:
    """A train with no destination takes the first on the list, and is then bound there."""
    listed = [whistle for whistle in territory.whistles if signal in whistle.at]
    fitting = (w for w in listed if train.to in (None, w.name, *w.to) or not w.to)
    if train.turns or not (whistle := next(fitting, None)):
        return None
    if whistle.to and not train.exits:
        train.exits = (train.to,) if train.to in whistle.to else whistle.to
        train.to, train.turns = train.to or whistle.name, list(whistle.turns)
    return whistle


def exits_for(territory: Territory, train: Train, signal: str | None) -> tuple[str, ...]:
    """Any of these is where a train that comes to a signal is bound. None, if it has not said."""
    if signal and territory.whistles:
        whistle_for(territory, train, signal)
    if train.exits or train.to is None:
        return train.exits
    return next((w.to for w in territory.whistles if w.name == train.to), (train.to,))


def routes_for(territory: Territory, train: Train, signal: str) -> Sequence[Route]:
    """The routes from a signal that take a train its way, straightest first."""
    plant, routes = territory.plant, territory.plant.routes_from[signal]
    if train.turns:
        beyond = {move.reversed for move in plant.graph.past(train.turns[0])}
        return [route for route in routes if beyond.intersection(route.moves)]
    if exits := train.exits or ([train.to] if train.to else []):
        ways = (find_way(plant, signal, exit_) for exit_ in exits)
        return list(dict.fromkeys(way[0] for way in ways if way)) or routes
    return routes
