import pytest
from typer.testing import CliRunner

from ctc import Railroad
from ctc.files.lessons import shipped_lessons
from panels.cli import app
from tests.shipped import shipped


@pytest.mark.parametrize("name", shipped_lessons())
def test_every_lesson_plays(name):
    lesson = shipped_lessons()[name]
    railroad = Railroad(shipped(lesson.plant))
    for line in lesson.script.splitlines():
        reply = railroad.do(line)
        assert reply.ok, f"{line}: {reply.text}"
    assert not railroad.roster.overruns
    assert bool(railroad.roster.accidents) == ("wrecked" in lesson.script)


def test_the_verb_lists_plays_and_prints_them():
    def run(*words):
        return CliRunner().invoke(app, ["lessons", *words]).stdout

    assert "locking-frame" in run()
    assert "Lever 1 is locked: lever 2 stands R" in run("locking-frame")
    assert run("locking-frame", "--script") == shipped_lessons()["locking-frame"].script
