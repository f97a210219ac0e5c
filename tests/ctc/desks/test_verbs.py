"""`run --headless`, `play --attach` and an attached console."""

import asyncio
import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from ctc import FileError
from panels.cli import app
from panels.console import Console

COMMAND = [sys.executable, "-c", "from panels.cli import main; main()"]


@pytest.mark.skipif(os.name != "posix", reason="it needs SIGTERM")
def test_a_headless_railroad_serves_a_script_and_leaves_on_sigterm(club, tmp_path, monkeypatch):
    url, there = club.broker.url, tmp_path / "there"
    there.mkdir()
    monkeypatch.chdir(tmp_path)
    script = "block 3\nwait 1s\nroute 2R 4Ra\nexpect signal 2R clear within 1m\nsave sheet s.csv"
    (tmp_path / "meet.txt").write_text(script)
    command = [*COMMAND, "run", "siding", "--headless", "--speed", "50", "--broker", url]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=there) as child:
        try:
            assert "info One siding is running" in child.stdout.readline()
            result = CliRunner().invoke(app, ["play", "--attach", url, "meet.txt", "--json"])
            assert [json.loads(line)["ok"] for line in result.stdout.splitlines()] == [True] * 5
            assert any("marker block on lever 3" in line for line in child.stdout)
        finally:
            child.terminate()
    assert child.returncode == 0 and not json.loads(club.broker.sub("leverman/status"))["up"]
    assert (tmp_path / "s.csv").exists() and not [*there.iterdir()]


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ("run siding --attach URL --speed 2", "leave out PLANT, --speed"),
        ("play --attach URL siding script", "leave out PLANT"),
        ("play --attach URL --state s.db", "leave out --state"),
        ("play --attach URL --post a --view-only", "leave out --post or"),
        ("run siding --view-only", "give --attach"),
        ("play", "name a plant"),
        ("run siding --headless --broker 127.0.0.1", "write mqtt://"),
        ("play --attach mqtt://me:secret@127.0.0.1", "may not hold a password"),
    ],
)
def test_options_that_do_not_fit_are_refused(arguments, cure):
    error = CliRunner().invoke(app, arguments.split()).exception
    assert isinstance(error, FileError) and cure in str(error) and "secret" not in str(error)


def test_without_the_extra_the_message_names_it(club, monkeypatch):
    monkeypatch.setitem(sys.modules, "paho.mqtt", None)
    for verb in (["play", "--attach"], ["run", "siding", "--headless", "--broker"]):
        assert "leverman[mqtt]" in str(CliRunner().invoke(app, [*verb, club.broker.url]).exception)


def test_a_console_shows_its_post_and_when_it_is_stale(club):
    railroad, desk = club.railroad("redding"), club.desk("redding-operator")

    async def run_console():
        console = Console(desk)

        async def shows(*words):
            async with asyncio.timeout(10):
                while True:
                    strips = console.screen._compositor.render_strips()
                    if all(any(word in strip.text for strip in strips) for word in words):
                        return
                    await asyncio.sleep(0.02)

        async with console.run_test(size=(100, 30)) as pilot:
            await shows(" redding-operator ", "Signal lever 2")
            await pilot.press("r")
            await shows("No train is calling for you")
            club.soon(lambda: railroad.snapshot().levers["2"] == "R")
            club.broker.kill()
            await shows("STALE", "Stale: the broker at")
            club.broker.start()
            await shows("current again", "Signal lever 2")

    asyncio.run(run_console())
