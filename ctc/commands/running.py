"""The clock, and help."""

from typing import TYPE_CHECKING

from ctc.api.snapshot import Reply
from ctc.clock.pace import FASTEST
from ctc.commands.arguments import CommandError, find
from ctc.commands.language import LANGUAGE, Wait, command

if TYPE_CHECKING:
    from ctc.railroad import Railroad


@command("wait TIME", "let time pass: 500ms, 30s, 4m, 2h", asks=True)
def wait(railroad: "Railroad", seconds: float) -> Wait:
    return Wait(railroad.scheduler.now + seconds)


@command("wait until TIME", "or until the run is that old", asks=True)
def wait_until(railroad: "Railroad", moment: float) -> Wait:
    return Wait(max(moment, railroad.scheduler.now))


def _free_to_change(railroad: "Railroad") -> None:
    if railroad.pace.fixed:
        raise CommandError("the field is wired, so its timers must keep real time")


@command("pause|resume", "stop the console's clock, or start it again")
def pause(railroad: "Railroad", verb: str) -> None:
    _free_to_change(railroad)
    railroad.pace.paused = verb == "pause"


@command("speed NUMBER", "run the console's clock that many times as fast")
def speed(railroad: "Railroad", times: float) -> None:
    _free_to_change(railroad)
    if times > FASTEST:
        raise CommandError(f"the highest speed is {FASTEST:g}")
    railroad.pace.speed = times


@command("help [NAME]", "list the commands, or the forms of one", asks=True)
def help_(railroad: "Railroad", verb: str | None) -> Reply:
    verbs = [find("command", verb, LANGUAGE.forms)] if verb else LANGUAGE.forms
    forms = dict.fromkeys(form for each in verbs for form in LANGUAGE.forms[each])
    return Reply(text="\n".join(f"{form.usage}\n    {form.help}" for form in forms))
