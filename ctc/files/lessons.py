"""The lessons: scripts whose first two lines are a title and a plant."""

from pathlib import Path
from typing import NamedTuple

_FOLDER = Path(__file__).parent.parent / "data" / "lessons"


class Lesson(NamedTuple):
    title: str
    plant: str
    script: str


def shipped_lessons() -> dict[str, Lesson]:
    lessons = {}
    for path in sorted(_FOLDER.glob("*.txt")):
        script = path.read_text(encoding="utf-8")
        title, plant, _ = script.split("\n", 2)
        lessons[path.stem] = Lesson(title.lstrip("# "), plant.removeprefix("# Plant: "), script)
    return lessons
