"""Whose things each command would work, and whether it stays in the office.

A command that is not listed here is the dispatcher's, and reaches into the field.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Literal, NamedTuple

from ctc.automatic.automation import Automation
from ctc.commands import authorities, automatic, crew, dispatching, running, trackside
from ctc.commands.language import Handler
from ctc.field.field import Field
from ctc.field.views import Views
from ctc.model.territory import Territory
from ctc.model.ways import find_way
from ctc.office.authorities import Authorities
from ctc.office.routing import Router
from ctc.trains.roster import Roster
from interlocking.layout.routes import Route


class Charge(NamedTuple):
    """Something that a post may be in charge of."""

    kind: Literal["lever", "indicator", "switch", "post", "railroad"]
    name: str = ""


RAILROAD = Charge("railroad")


class Duties(NamedTuple):
    """What decides whose things a route needs."""

    territory: Territory
    field: Field
    views: Views
    router: Router
    automation: Automation


def _dispatchers(*_: object) -> list[Charge]:
    return [RAILROAD]


class Reach(NamedTuple):
    """`works` takes the command's arguments, after the parts that it needs, and changes nothing.

    The first `skip` arguments are left out.
    """

    works: Callable[..., Iterable[Charge]] = _dispatchers
    in_field: bool = True
    skip: int = 0


def _lever(name: str, *_: object) -> list[Charge]:
    return [Charge("lever", name)]


def _group(territory: Territory, name: str) -> str:
    switches = territory.graph.switches
    return (switches[name].group if name in switches else name) or ""


def _switch(territory: Territory, /, name: str) -> list[Charge]:
    """A switch or a lock is whoever's has its lever, or else goes by the points that it throws."""
    graph, group = territory.graph, _group(territory, name)
    if group in territory.column_of:
        return _lever(group)
    return [Charge("switch", piece.name) for piece in graph.groups.get(group, ())] or [RAILROAD]


def _by_hand(territory: Territory, /, name: str, *_: object) -> list[Charge]:
    """As `_switch`, but whoever tends a switch needs no lever to lay hands on it."""
    pieces = territory.graph.groups.get(_group(territory, name), ())
    tended = [piece.name for piece in pieces if piece.name in territory.tended]
    return [Charge("switch", piece) for piece in tended] or _switch(territory, name)


def _stop(territory: Territory, /, name: str, *_: object) -> list[Charge]:
    signal = territory.graph.plan.signals.get(name)
    if signal is None:
        return [Charge("indicator", name)]
    return _lever(signal.control[0]) if signal.control else [RAILROAD]


def _cancel(territory: Territory, /, name: str) -> list[Charge]:
    return _lever(dispatching.signal_lever(territory, name))


def _local(territory: Territory, /, name: str, _: object) -> list[Charge]:
    return [Charge("lever", lever) for lever in dispatching.local_levers(territory, name)]


def _lining(duties: Duties, routes: Iterable[Route]) -> Iterator[Charge]:
    """An operator's part counts if it is still to be done, and his post is not automatic."""
    territory, field, views, router, automation = duties
    plant, posts = territory.plant, territory.posts.items()
    manned = [post for name, post in posts if name not in automation.automatic]
    automatic_posts = [post for name, post in posts if name in automation.automatic]
    for route in routes:
        if (control := plant.plan.signals[route.entrance].control) is None:
            continue
        yield from (Charge("lever", lever) for lever in (control[0], *route.levers))
        needs = plant.plan.signals[route.entrance].needs
        for fact in (fact for either in needs for fact in either if fact.kind == "indicator"):
            asked = route in router.routes_needing.get(fact.name, ())
            wanting = asked and views.indicators[fact.name] != fact.state
            if wanting and not any(fact.name in post.indicators for post in automatic_posts):
                yield Charge("indicator", fact.name)
        for move in route.moves:
            tended = any(move.piece.name in post.switches for post in manned)
            if tended and not field.engine.value(plant.switches.proven(move)):
                yield Charge("switch", move.piece.name)
                if move.piece.lock in territory.column_of:
                    yield Charge("lever", move.piece.lock)


def _route(duties: Duties, /, entrance: str, exit_: str, via: str | None) -> Iterator[Charge]:
    return _lining(duties, find_way(duties.territory.plant, entrance, exit_, via))


def _answer(duties: Duties, roster: Roster, /, name: str) -> Iterator[Charge]:
    return _lining(duties, [dispatching.wanted_route(duties.field, roster, name)])


def _auto(territory: Territory, /, name: str, _: object) -> list[Charge]:
    """An automatic station leaves alone the levers of a post that somebody works."""
    if name == "all":
        return _everything(territory)
    return [Charge("post", name) if name in territory.posts else RAILROAD]


def _annul(territory: Territory, given: Authorities, /, number: float) -> list[Charge]:
    authority = given.in_effect.get(int(number))
    if authority is None:
        return []
    if authority.kind == "block":
        return _lever(authority.subject)
    return _stop(territory, authority.subject) if authority.kind == "pass" else [RAILROAD]


def _everything(territory: Territory, /, *_: object) -> list[Charge]:
    return [RAILROAD, *(Charge("post", post) for post in territory.posts)]


_office = partial(Reach, in_field=False)

REACH: dict[Handler, Reach] = {
    dispatching.lever: _office(_lever),
    dispatching.code: _office(_lever),
    dispatching.wind: _office(_lever),
    dispatching.maintainer: _office(_lever),
    dispatching.toggle: _office(_lever, skip=1),
    dispatching.cancel: _office(_cancel),
    dispatching.route: _office(_route),
    dispatching.answer: _office(_answer),
    dispatching.local: _office(_local),
    dispatching.lamp_test: _office(),
    automatic.auto: _office(_auto),
    authorities.block: _office(_lever),
    authorities.unblock: _office(_lever),
    authorities.pass_: _office(_stop, skip=1),
    authorities.annul: _office(_annul),
    authorities.limits: _office(),
    authorities.slow: _office(),
    authorities.conditional_stop: _office(),
    authorities.admit: _office(),
    authorities.out_of_service: _office(),
    running.pause: _office(),
    running.speed: _office(),
    crew.unlock: _office(_switch, skip=1),
    crew.show: _office(_stop),
    crew.hand: Reach(_by_hand),
    crew.local_button: Reach(_by_hand),
    crew.selector: Reach(_by_hand),
    crew.push: Reach(_by_hand),
    crew.at_the_lock: Reach(_by_hand, skip=1),
    trackside.force: Reach(_everything),
}
