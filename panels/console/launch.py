"""Starting the console, and on the way to it the plant chooser or the guide."""

import locale
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ctc import FileError, Runner, load_plant
from ctc.files import shipped_plants
from ctc.files.document import Document
from ctc.files.plant.format import PLANT_KEYS
from ctc.runtime.live_client import LiveClient
from panels.console.app import GUIDE, Console


def speaks_unicode() -> bool:
    """Python may write UTF-8 whatever the locale says, so the locale is asked as well."""
    encodings = [sys.stdout.encoding]
    if os.name == "posix":
        encodings.append(locale.getencoding())
    return all(name.lower().replace("-", "") == "utf8" for name in encodings)


def choose_plant(ascii_only: bool) -> str | None:
    from panels.console.chooser import Chooser

    plants = shipped_plants() | {path.name: "A plant in this folder" for path in _plants_here()}
    offers = {GUIDE: "New to this? A guided first meet at one siding", **plants}
    while (chosen := Chooser(offers, ascii_only).run()) == GUIDE:
        run_guide(ascii_only)
    return chosen


def run_guide(ascii_only: bool) -> int:
    from panels.console.guide.steps import first_meet

    tour = first_meet()
    with Runner(load_plant(tour.plant), first_commands=tour.opening) as runner:
        console = Console(runner, ascii_only=ascii_only, tour=tour)
        console.run()
    return console.return_code or 0


def run_console(runner: LiveClient, ascii_only: bool, may_leave: bool) -> int:
    """Gives the exit status. The railroad is paused while its dispatcher is away at the guide."""
    console: Console | None = None
    while True:
        console = Console(runner, ascii_only=ascii_only, may_leave=may_leave, earlier=console)
        if console.run() != GUIDE:
            return console.return_code or 0
        running = not runner.pace.paused
        runner.submit("pause")
        run_guide(ascii_only)
        if running:
            runner.submit("resume")


def _plants_here() -> Iterable[Path]:
    for path in sorted(Path().glob("*.toml")):
        with suppress(FileError):
            if Document(path).has(*PLANT_KEYS):
                yield path
