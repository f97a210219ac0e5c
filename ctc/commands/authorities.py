"""Giving and ending authorities: marker blocks, passes, track and time, and orders."""

from typing import TYPE_CHECKING

from ctc.commands.arguments import CommandError
from ctc.commands.language import command
from ctc.model.ways import between
from ctc.office.authorities import Authority
from interlocking.layout.graph import Move

if TYPE_CHECKING:
    from ctc.railroad import Railroad


@command("block LEVER [NAME]", "put a marker block on a lever, with a reason if you like")
def block(railroad: "Railroad", lever: str, reason: str | None) -> None:
    authorities = railroad.authorities
    if not authorities.find("block", lever):
        text = f"marker block on lever {lever}" + (f" ({reason})" if reason else "")
        authorities.issue(Authority("block", text, lever, authorities.sides(lever)))


@command("unblock LEVER", "take it off")
def unblock(railroad: "Railroad", lever: str) -> None:
    if authority := railroad.authorities.find("block", lever):
        railroad.authorities.annul(authority.number)
    else:
        railroad.log("refused", f"Lever {lever} has no marker block")


@command("pass|flag STOP", "let one train pass a signal or indicator that cannot be cleared")
def pass_(railroad: "Railroad", verb: str, name: str) -> None:
    railroad.passing.authorise(name)


@command("limits NAME CIRCUIT [to CIRCUIT] for TIME", "track and time, for a train or a foreman")
def limits(railroad: "Railroad", holder: str, first: str, last: str | None, seconds: float) -> None:
    trains = (name for name in railroad.roster.trains if name.casefold() == holder.casefold())
    railroad.orders.limits(next(trains, holder), _circuits(railroad, first, last), seconds)


@command("slow MPH CIRCUIT [to CIRCUIT] [for TIME]", "a slow order")
def slow(
    railroad: "Railroad", mph: float, first: str, last: str | None, seconds: float | None
) -> None:
    if mph < 1:
        raise CommandError("a slow order is for 1 mph or more; to stop trains, give a form-y")
    railroad.orders.slow(_circuits(railroad, first, last), mph, seconds)


@command("form-y|conditional-stop CIRCUIT [to CIRCUIT] [for TIME]", "trains stop for a foreman")
def conditional_stop(
    railroad: "Railroad", _: str, first: str, last: str | None, seconds: float | None
) -> None:
    railroad.orders.conditional_stop(_circuits(railroad, first, last), seconds)


@command("admit TRAIN [MPH]", "the foreman lets a train past his conditional stop sign")
def admit(railroad: "Railroad", train: str, mph: float | None) -> None:
    railroad.orders.admit(train, mph and max(mph, 1))


@command("form-z|out-of-service SIGNAL [to SIGNAL]", "cover a signal, or all from one to another")
def out_of_service(railroad: "Railroad", _: str, first: str, last: str | None) -> None:
    graph = railroad.territory.graph
    signals = [first, last or first]
    if last:
        way = _way(railroad, graph.admits[first].circuit, graph.admits[last].circuit)
        on_it = (graph.signal_before(m) for move in way[1:] for m in (move, move.reversed))
        inner = {move.start for move in way[1:]}
        signals[1:1] = [s for s in on_it if s and graph.plan.signals[s].at in inner]
    railroad.orders.out_of_service(list(dict.fromkeys(signals)))


def _way(railroad: "Railroad", first: str, last: str) -> list[Move]:
    if not (way := between(railroad.territory.graph, first, last)):
        raise CommandError(f"no train could run from {first} to {last}; give two orders")
    return way


def _circuits(railroad: "Railroad", first: str, last: str | None) -> list[str]:
    return list(dict.fromkeys(move.piece.circuit for move in _way(railroad, first, last or first)))


@command("annul NUMBER", "end an authority")
def annul(railroad: "Railroad", number: float) -> None:
    authority = railroad.authorities.in_effect.get(int(number))
    if authority is None or authority.number != number:
        numbers = ", ".join(map(str, railroad.authorities.in_effect)) or "none"
        raise CommandError(f"No. {number:g} is not in effect; those in effect are: {numbers}")
    if authority.kind == "pass":
        railroad.passing.withdraw(authority)
    railroad.authorities.annul(authority.number)
