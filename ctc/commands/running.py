"""The clock, and help."""

from ctc.api.client import Reply
from ctc.api.errors import CommandError
from ctc.clock.pace import FASTEST, Pace
from ctc.clock.scheduler import Scheduler
from ctc.commands.arguments import find
from ctc.commands.language import LANGUAGE, Wait, command


@command("wait TIME", "let time pass: 500ms, 30s, 4m, 2h", asks=True)
def wait(scheduler: Scheduler, /, seconds: float) -> Wait:
    return Wait(scheduler.now + seconds)


@command("wait until TIME", "or until the run is that old", asks=True)
def wait_until(scheduler: Scheduler, /, moment: float) -> Wait:
    return Wait(max(moment, scheduler.now))


def _free_to_change(pace: Pace) -> None:
    if pace.fixed:
        raise CommandError("the field is wired, so its timers must keep real time")


@command("pause|resume", "stop the console's clock, or start it again")
def pause(pace: Pace, /, verb: str) -> None:
    _free_to_change(pace)
    pace.paused = verb == "pause"


@command("speed NUMBER", "run the console's clock that many times as fast")
def speed(pace: Pace, /, times: float) -> None:
    _free_to_change(pace)
    if times > FASTEST:
        raise CommandError(f"the highest speed is {FASTEST:g}")
    pace.speed = times


@command("help [NAME]", "list the commands, or the forms of one", asks=True)
def help_(verb: str | None) -> Reply:
    verbs = [find("command", verb, LANGUAGE.forms)] if verb else LANGUAGE.forms
    forms = dict.fromkeys(form for each in verbs for form in LANGUAGE.forms[each])
    return Reply(text="\n".join(f"{form.usage}\n    {form.help}" for form in forms))
