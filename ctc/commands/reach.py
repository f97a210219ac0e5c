"""Whose things each command would work, and whether it stays in the office.

A command that is not listed here is the dispatcher's, and reaches into the field.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from ctc.commands import authorities, automatic, crew, dispatching, running, trackside
from ctc.commands.language import Handler
from ctc.model.ways import find_way
from interlocking.layout.routes import Route

if TYPE_CHECKING:
    from ctc.railroad import Railroad


class Thing(NamedTuple):
    kind: Literal["lever", "indicator", "switch", "post", "railroad"]
    name: str = ""


Works = Callable[..., Iterable[Thing]]
RAILROAD = Thing("railroad")


def _dispatchers(*_: object) -> list[Thing]:
    return [RAILROAD]


class Reach(NamedTuple):
    """`works` takes what the command's handler takes, and changes nothing."""

    works: Works = _dispatchers
    in_field: bool = True


def _first(kind: Literal["lever", "indicator"]) -> Works:
    return lambda _, name, *rest: [Thing(kind, name)]


def _group(railroad: "Railroad", name: str) -> str:
    switches = railroad.territory.graph.switches
    return (switches[name].group if name in switches else name) or ""


def _switch(railroad: "Railroad", name: str, *_: object) -> list[Thing]:
    """A switch or a lock is whoever's has its lever, or else goes by the points that it throws."""
    graph, group = railroad.territory.graph, _group(railroad, name)
    if group in railroad.territory.column_of:
        return [Thing("lever", group)]
    return [Thing("switch", piece.name) for piece in graph.groups.get(group, ())] or [RAILROAD]


def _points(railroad: "Railroad", name: str, *_: object) -> list[Thing]:
    """As `_switch`, but whoever tends a switch needs no lever to lay hands on it."""
    pieces = railroad.territory.graph.groups.get(_group(railroad, name), ())
    tended = [piece.name for piece in pieces if piece.name in railroad.territory.tended]
    return [Thing("switch", piece) for piece in tended] or _switch(railroad, name)


def _stop(railroad: "Railroad", name: str) -> list[Thing]:
    signal = railroad.territory.graph.plan.signals.get(name)
    if signal is None:
        return [Thing("indicator", name)]
    return [Thing("lever", signal.control[0]) if signal.control else RAILROAD]


def _lining(railroad: "Railroad", routes: Iterable[Route]) -> Iterator[Thing]:
    """An operator's part counts if it is still to be done, and no stand-in is there to do it."""
    territory, automatic_posts = railroad.territory, railroad.automation.automatic
    manned = [post for name, post in territory.posts.items() if name not in automatic_posts]
    standing_in = [post for name, post in territory.posts.items() if name in automatic_posts]
    for route in routes:
        if (control := territory.plant.plan.signals[route.entrance].control) is None:
            continue
        yield from (Thing("lever", lever) for lever in (control[0], *route.levers))
        needs = territory.plant.plan.signals[route.entrance].needs
        for fact in (fact for either in needs for fact in either if fact.kind == "indicator"):
            asked = route in railroad.router.routes_needing.get(fact.name, ())
            wanting = asked and railroad.views.indicators[fact.name] != fact.state
            if wanting and not any(fact.name in post.indicators for post in standing_in):
                yield Thing("indicator", fact.name)
        for move in route.moves:
            tended = any(move.piece.name in post.switches for post in manned)
            if tended and not railroad.field.engine.value(territory.plant.proven(move)):
                yield Thing("switch", move.piece.name)
                if move.piece.lock in territory.column_of:
                    yield Thing("lever", move.piece.lock)


def _route(railroad: "Railroad", entrance: str, exit_: str, via: str | None) -> Iterator[Thing]:
    return _lining(railroad, find_way(railroad.territory.plant, entrance, exit_, via) or ())


def _auto(railroad: "Railroad", name: str, _: object) -> list[Thing]:
    """A station's stand-in leaves alone the levers of a post that somebody works."""
    posts = railroad.territory.posts
    if name == "all":
        return [RAILROAD, *(Thing("post", post) for post in posts)]
    return [Thing("post", name) if name in posts else RAILROAD]


def _annul(railroad: "Railroad", number: float) -> list[Thing]:
    authority = railroad.authorities.in_effect.get(int(number))
    if authority is None:
        return []
    if authority.kind == "block":
        return [Thing("lever", authority.subject)]
    return _stop(railroad, authority.subject) if authority.kind == "pass" else [RAILROAD]


def _everything(railroad: "Railroad", *_: object) -> list[Thing]:
    return _auto(railroad, "all", None)


def _office(works: Works = _dispatchers) -> Reach:
    return Reach(works, in_field=False)


_LEVER = _office(_first("lever"))
REACH: dict[Handler, Reach] = {
    dispatching.lever: _LEVER,
    dispatching.code: _LEVER,
    dispatching.wind: _LEVER,
    dispatching.maintainer: _LEVER,
    dispatching.toggle: _office(lambda r, _, name, __: [Thing("lever", name)]),
    dispatching.cancel: _office(
        lambda r, name: [Thing("lever", dispatching.signal_lever(r, name))]
    ),
    dispatching.route: _office(_route),
    dispatching.answer: _office(lambda r, name: _lining(r, [dispatching.wanted_route(r, name)])),
    dispatching.lamp_test: _office(),
    automatic.auto: _office(_auto),
    authorities.block: _LEVER,
    authorities.unblock: _LEVER,
    authorities.pass_: _office(lambda r, _, name: _stop(r, name)),
    authorities.annul: _office(_annul),
    authorities.limits: _office(),
    authorities.slow: _office(),
    authorities.conditional_stop: _office(),
    authorities.admit: _office(),
    authorities.out_of_service: _office(),
    running.pause: _office(),
    running.speed: _office(),
    crew.unlock: _office(lambda r, _, name: _switch(r, name)),
    crew.show: _office(_first("indicator")),
    crew.hand: Reach(_points),
    crew.selector: Reach(_points),
    crew.push: Reach(_points),
    crew.at_the_lock: Reach(lambda r, _, name: _points(r, name)),
    trackside.force: Reach(_everything),
}
