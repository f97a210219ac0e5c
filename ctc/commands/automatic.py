"""Handing work to an automatic stand-in."""

from typing import TYPE_CHECKING

from ctc.commands.language import command

if TYPE_CHECKING:
    from ctc.railroad import Railroad


@command("auto POST [on|off]", "hand an operator's or a yardman's post to an automatic one")
def auto(railroad: "Railroad", post: str, setting: str | None) -> None:
    railroad.staff.hand_over(post, setting != "off")
    who = "yours again" if setting == "off" else f'automatic; "auto {post} off" takes it'
    railroad.log("info", f"The post {post} is {who}")
