"""Windows and macOS cannot be tried here, but what they lack can be taken away."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.manual import ROOT

WITHOUT_POSIX = """
import importlib, os, pkgutil, signal, sys
import asyncio, pymodbus.client, pytest, serial, textual.app, typer  # each picks its own platform
for name in ("fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"):
    sys.modules[name] = None
del os.openpty, signal.SIGHUP
for top in ("interlocking", "ctc", "hal", "panels"):
    for module in pkgutil.walk_packages(importlib.import_module(top).__path__, top + "."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
from ctc import Rig, load_plant, load_wiring
sys.platform = "win32"
plant = load_plant("siding")
with Rig(plant, load_wiring("ctc/data/example/wiring.toml", plant)) as panel:
    panel.do("route 2R 4Ra")
    panel.do("expect signal 2R clear within 20s")
"""


def test_every_module_imports_and_serial_boards_are_simulated_without_posix():
    run = [sys.executable, "-c", WITHOUT_POSIX]
    result = subprocess.run(run, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert result.returncode == 0, result.stderr


WITHOUT_SOLVER = """
import sys
sys.modules["pysat"] = None
from panels.cli import main
main()
"""


def test_without_a_solver_only_prove_is_lost_and_it_says_what_is_missing():
    def leverman(*words):
        run = [sys.executable, "-c", WITHOUT_SOLVER, *words]
        return subprocess.run(run, cwd=ROOT, input="state", capture_output=True, text=True)

    assert [leverman(verb, "siding").returncode for verb in ("check", "play")] == [0, 0]
    refused = leverman("prove", "siding")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "pip install python-sat" in refused.stderr and "Traceback" not in refused.stderr


@pytest.mark.parametrize(
    ("machine", "wanted"),
    [("x86_64", True), ("AMD64", True), ("aarch64", True), ("armv7l", False), ("x86", False)],
)
def test_the_solver_is_asked_for_only_where_it_has_a_wheel(machine, wanted):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    [solver] = [each for each in map(Requirement, listed) if each.name == "python-sat"]
    assert solver.marker.evaluate({"platform_machine": machine}) == wanted
