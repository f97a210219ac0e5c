"""Giving and ending authorities: marker blocks, passes, track and time, and orders."""

from ctc.api.errors import CommandError
from ctc.api.snapshot import Authority
from ctc.commands.language import command
from ctc.model.territory import Territory
from ctc.model.ways import between
from ctc.office.authorities import Authorities
from ctc.office.orders import Orders
from ctc.office.passing import Passing
from ctc.records.log import Log
from ctc.trains.roster import Roster
from interlocking.layout.track import Move


@command("block LEVER [NAME]", "put a marker block on a lever, with a reason if you like")
def block(authorities: Authorities, /, lever: str, reason: str | None) -> None:
    if not authorities.find("block", lever):
        text = f"marker block on lever {lever}" + (f" ({reason})" if reason else "")
        authorities.issue(Authority("block", text, lever, authorities.sides(lever)))


@command("unblock LEVER", "take it off")
def unblock(authorities: Authorities, log: Log, /, lever: str) -> None:
    if authority := authorities.find("block", lever):
        authorities.annul(authority.number)
    else:
        log("refused", f"Lever {lever} has no marker block")


@command("pass|flag STOP", "let one train pass a signal or indicator that cannot be cleared")
def pass_(passing: Passing, /, verb: str, name: str) -> None:
    passing.authorise(name)


@command("limits NAME CIRCUIT [to CIRCUIT] for TIME", "track and time, for a train or a foreman")
def limits(
    roster: Roster, orders: Orders, /, holder: str, first: str, last: str | None, seconds: float
) -> None:
    trains = (name for name in roster.trains if name.casefold() == holder.casefold())
    orders.limits(next(trains, holder), _circuits(orders.territory, first, last), seconds)


@command("slow MPH CIRCUIT [to CIRCUIT] [for TIME]", "a slow order")
def slow(
    orders: Orders, /, mph: float, first: str, last: str | None, seconds: float | None
) -> None:
    if mph < 1:
        raise CommandError("a slow order is for 1 mph or more; to stop trains, give a form-y")
    orders.slow(_circuits(orders.territory, first, last), mph, seconds)


@command("form-y|conditional-stop CIRCUIT [to CIRCUIT] [for TIME]", "trains stop for a foreman")
def conditional_stop(
    orders: Orders, /, _: str, first: str, last: str | None, seconds: float | None
) -> None:
    orders.conditional_stop(_circuits(orders.territory, first, last), seconds)


@command("admit TRAIN [MPH]", "the foreman lets a train past his conditional stop sign")
def admit(orders: Orders, /, train: str, mph: float | None) -> None:
    orders.admit(train, mph and max(mph, 1))


@command("form-z|out-of-service SIGNAL [to SIGNAL]", "cover a signal, or all from one to another")
def out_of_service(orders: Orders, /, _: str, first: str, last: str | None) -> None:
    graph = orders.territory.graph
    signals = [first, last or first]
    if last:
        way = _way(orders.territory, graph.admits[first].circuit, graph.admits[last].circuit)
        on_it = (graph.signal_before(m) for move in way[1:] for m in (move, move.reversed))
        inner = {move.start for move in way[1:]}
        signals[1:1] = [s for s in on_it if s and graph.plan.signals[s].at in inner]
    orders.out_of_service(list(dict.fromkeys(signals)))


def _way(territory: Territory, first: str, last: str) -> list[Move]:
    if not (way := between(territory.graph, first, last)):
        raise CommandError(f"no train could run from {first} to {last}; give two orders")
    return way


def _circuits(territory: Territory, first: str, last: str | None) -> list[str]:
    return list(dict.fromkeys(move.piece.circuit for move in _way(territory, first, last or first)))


@command("annul NUMBER", "end an authority")
def annul(authorities: Authorities, passing: Passing, /, number: float) -> None:
    authority = authorities.in_effect.get(int(number))
    if authority is None or authority.number != number:
        numbers = ", ".join(map(str, authorities.in_effect)) or "none"
        raise CommandError(f"No. {number:g} is not in effect; those in effect are: {numbers}")
    if authority.kind == "pass":
        passing.withdraw(authority)
    authorities.annul(authority.number)
