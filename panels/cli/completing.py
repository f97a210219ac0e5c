"""Names that the shell offers at a Tab. Typer keeps those that begin with what is typed."""

import glob
import os

from ctc.files.lessons import shipped_lessons
from ctc.files.shipped import shipped_plants
from hal.models import all_models


def shipped() -> list[str]:
    return list(shipped_plants())


def plants(incomplete: str) -> list[str]:
    """With the files, since a shell offers none of its own once it has been given a name."""
    if os.path.dirname(incomplete):
        return []
    return [*shipped(), *sorted(glob.glob("*.toml"))]


def lessons() -> list[str]:
    return list(shipped_lessons())


def schemas() -> list[str]:
    from ctc.files.schemas import SCHEMAS

    return list(SCHEMAS)


def models() -> list[str]:
    return list(all_models())
