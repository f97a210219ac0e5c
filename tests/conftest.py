import os
import shutil
import textwrap

import pytest

from ctc import Railroad, load_plant
from ctc.files.shipped import shipped_plants
from tests.shipped import shipped

SHIPPED = set(shipped_plants())


class Story:
    """A railroad that is told what to do in scripts, and fails the test at the first bad reply."""

    def __init__(self, railroad):
        self.railroad, self.events = railroad, []

    def __call__(self, script):
        reply = None
        for line in textwrap.dedent(script).replace(";", "\n").strip().splitlines():
            reply = self.railroad.do(line)
            self.events += self.railroad.drain()
            log = "\n".join(f"{event.time:7.1f} {event.text}" for event in self.events[-15:])
            assert reply.ok, f"{line.strip()}: {reply.text}\n{log}"
        return reply

    @property
    def now(self):
        return self.railroad.snapshot()

    def why(self, name):
        return self(f"why {name}").data["reasons"]

    def logged(self, kind):
        return [event.text for event in self.events if event.kind == kind]

    def aspects(self):
        """Every signal that is not at Stop."""
        stop = self.railroad.territory.plant.rulebook.stop
        return {name: view.rule for name, view in self.now.signals.items() if view.aspect != stop}


@pytest.fixture
def plant_file(tmp_path):
    def write(text, name="plant.toml"):
        path = tmp_path / name
        path.write_text('format = 1\nname = "Test"\n' + textwrap.dedent(text), encoding="utf-8")
        return str(path)

    return write


@pytest.fixture
def railroad(plant_file, request):
    """Start a territory, a shipped plant or a text. The last two have instant codes."""

    def start(plant="siding", **timing):
        if not isinstance(plant, str):
            return Story(Railroad(plant))
        timing = {"code": "0s"} | timing
        # A test that patches the logic needs a plant of its own.
        if plant in SHIPPED and "monkeypatch" not in request.fixturenames:
            return Story(Railroad(shipped(plant, **timing)))
        source = plant_file(plant) if "\n" in plant else plant
        return Story(Railroad(load_plant(source, timing)))

    return start


@pytest.fixture
def program():
    """The path of an outside program. Without it a test skips, but in CI it fails."""

    def find(name):
        path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find
