"""Handing work to an automatic stand-in."""

from typing import TYPE_CHECKING

from ctc.commands.language import command, quoted
from ctc.office.authorities import RefusedError

if TYPE_CHECKING:
    from ctc.railroad import Railroad


@command("auto POST [on|off]", "hand a post, a station or all to an automatic stand-in")
def auto(railroad: "Railroad", name: str, setting: str | None) -> None:
    territory, automation = railroad.territory, railroad.automation
    if name in territory.posts:
        what = f"The post {name}"
    elif name == "all":
        what = "The whole machine"
    elif automation.levers_at(name):
        what = name
    else:
        raise RefusedError(f"{name} has no levers")
    automation.hand_over(name, setting != "off")
    who = "yours again" if setting == "off" else f'automatic; "auto {quoted(name)} off" takes it'
    railroad.log("info", f"{what} is {who}")
