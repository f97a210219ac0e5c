"""Handing work to an automatic dispatcher or operator."""

from ctc.api.errors import RefusedError
from ctc.api.words import quoted
from ctc.automatic.automation import Automation
from ctc.commands.language import command
from ctc.model.territory import Territory
from ctc.records.log import Log


@command("auto POST [on|off]", "hand a post, a station or all to automatic working")
def auto(
    territory: Territory, automation: Automation, log: Log, /, name: str, setting: str | None
) -> None:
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
    log("info", f"{what} is {who}")
