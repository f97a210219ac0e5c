"""Authorities."""

from typing import TYPE_CHECKING

from ctc.commands.arguments import CommandError
from ctc.commands.language import command
from ctc.office.authorities import Authority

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


@command("annul NUMBER", "end an authority")
def annul(railroad: "Railroad", number: float) -> None:
    if (authority := railroad.authorities.in_effect.get(int(number))) is None:
        numbers = ", ".join(map(str, railroad.authorities.in_effect)) or "none"
        raise CommandError(f"No. {number:g} is not in effect; those in effect are: {numbers}")
    if authority.kind == "pass":
        railroad.passing.withdraw(authority)
    railroad.authorities.annul(authority.number)
