"""Windows and macOS cannot be tried here, but what they lack can be taken away."""

import subprocess
import sys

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
with Rig(plant, load_wiring("ctc/example/wiring.toml", plant)) as panel:
    panel.do("route 2R 4Ra")
    panel.do("expect signal 2R clear within 20s")
"""


def test_every_module_imports_and_serial_boards_are_simulated_without_posix():
    run = [sys.executable, "-c", WITHOUT_POSIX]
    result = subprocess.run(run, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert result.returncode == 0, result.stderr
