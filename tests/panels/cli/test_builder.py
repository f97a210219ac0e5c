"""`leverman boards`, and the pytest plugin as a stranger's test uses it."""

import os
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from ctc import FileError, load_plant, load_wiring
from ctc.files.shipped import EXAMPLE
from ctc.files.wiring.starter import Starter, points_of
from hal.models import all_models
from hal.sim import SimulatedBoard, SimulatedRack
from panels.cli import app
from panels.cli.boards import commissioning
from panels.cli.point_list import as_csv

WIRING = str(EXAMPLE / "wiring.toml")
LEVERMAN = [sys.executable, "-m", "panels.cli"]


def said(*words):
    result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def soon(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.fixture
def rack():
    with SimulatedRack(load_wiring(WIRING, load_plant("siding"))) as rack:
        rack.moved = f"/dev/ttyUSB0={rack.wiring.boards['panel'].port}"
        rack.flags = ["siding", "--wiring", WIRING, "--port", rack.moved]
        yield rack


def test_a_starter_for_any_model_is_sound(tmp_path):
    siding = load_plant("siding")
    points = points_of(siding, siding.columns[:1], field=True)
    for name, model in all_models().items():
        made = Starter([model], None)
        wired = {point.name for point in points if made.wire(point)}
        (tmp_path / "w.toml").write_text(made.toml("w.csv"))
        (tmp_path / "w.csv").write_bytes(as_csv(points, made.terminals).encode())
        loaded = load_wiring(tmp_path / "w.toml", siding)
        assert wired == {*loaded.inputs, *loaded.outputs} != set(), name


@pytest.mark.parametrize("model", ["waveshare-io-8ch", "mqtt"])
def test_a_starter_passes_check_and_goes_through_a_spreadsheet(tmp_path, model):
    path = tmp_path / "panel.toml"
    said("boards", "starter", "siding", "--model", model, "--field", "-o", path)
    assert "No mistakes" in said("check", "siding", "--wiring", path)
    before = load_wiring(path, load_plant("siding"))
    assert "signal.2R.1.red" in before.outputs
    assert "signal.2R.1.lunar" not in before.outputs and before.inputs
    path.with_suffix(".csv").write_text(said("points", "siding", "--csv", "--wiring", path))
    assert load_wiring(path, load_plant("siding")) == before


def test_a_starter_has_only_the_chosen_column_and_overwrites_nothing(tmp_path):
    words = ["boards", "starter", "siding", "--model", "waveshare-io-8ch", "--column", "4"]
    said(*words, "-o", tmp_path / "w.toml")
    inputs = load_wiring(tmp_path / "w.toml", load_plant("siding")).inputs
    assert list(inputs) == ["lever.3.reverse", "lever.4.left", "lever.4.right", "code.3"]
    with pytest.raises(FileError, match="there already"):
        said(*words, "-o", tmp_path / "w.toml")


def test_check_lists_timed_switches_and_scan_time():
    report = " ".join(said("check", "siding", "--wiring", WIRING).split())
    assert "never proven: switch 1, 3" in report and "3 boards, a scan in about" in report


def test_probe_finds_the_units(rack):
    port = rack.wiring.boards["panel"].port
    found = said("boards", "probe", port, "--baud", 9600, "--unit", 2, "--unit", 4)
    assert "unit = 2" in found and "unit = 4" not in found


def test_watch_names_the_point_and_writes_nothing(rack, monkeypatch):
    rack.set("code.3", True)
    heard = []
    monkeypatch.setattr(commissioning, "print", lambda line, **_: heard.append(line), raising=False)
    line = ["panel.in8", "on", "code.3", "on"]
    clock = SimpleNamespace(sleep=lambda _: soon(lambda: line in map(str.split, heard)))
    monkeypatch.setattr(commissioning, "time", clock)
    said("boards", "watch", *rack.flags)
    assert not any(map(rack.get, rack.wiring.outputs))


def test_walk_lights_one_output_at_a_time_and_ends_at_stop(rack, monkeypatch):
    def lit():
        return set(filter(rack.get, rack.wiring.outputs))

    def keys():
        for point in ("lamp.circuit.WA", "lamp.circuit.1T"):
            soon(lambda point=point: lit() == {"alive", point})
            yield "\n"
        yield "q\n"

    monkeypatch.setattr(sys, "stdin", SimpleNamespace(readline=keys().__next__))
    commissioning.walk("siding", EXAMPLE / "wiring.toml", [rack.moved])
    assert lit() == {point for point in rack.wiring.outputs if point.endswith("red-lead")}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")
def test_ctrl_c_ends_a_run_at_stop(rack):
    def heed():  # a test run in the background would pass it on as ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command, pipe = [*LEVERMAN, "play", *rack.flags, "--timing", "code=0"], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stderr=pipe, bufsize=0, preexec_fn=heed) as play:
        play.stdin.write(b"route 2R 4Ra\nwait 1h\n")
        soon(lambda: rack.get("signal.2R.1.green-lead") and rack.get("alive"))
        play.send_signal(signal.SIGINT)
        assert b"Traceback" not in play.stderr.read()
    assert not rack.get("signal.2R.1.green-lead") and not rack.get("alive")
    assert rack.get("signal.2R.1.red-lead")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_another_signal_ends_a_run_at_stop(rack, name):
    def when_clear():
        soon(lambda: rack.get("signal.2R.1.green-lead") and rack.get("alive"))
        signal.pthread_kill(threading.main_thread().ident, number)

    number, sender = getattr(signal, name), threading.Thread(target=when_clear)
    before = signal.signal(number, lambda *_: pytest.fail("the run did not take the signal"))
    try:
        sender.start()
        words = ["play", *rack.flags, "--timing", "code=0"]
        result = CliRunner().invoke(app, words, input="route 2R 4Ra\nwait 40s\n")
        sender.join()
    finally:
        signal.signal(number, before)
    assert result.exit_code == 128 + number
    assert not rack.get("signal.2R.1.green-lead") and not rack.get("alive")
    assert rack.get("signal.2R.1.red-lead")


def test_the_example_passes_its_own_test_outside_the_project(tmp_path, monkeypatch):
    said("boards", "example", tmp_path)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # ours is still found by entry point
    command = [sys.executable, "-m", "pytest", "-q", "-p", "leverman"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=90)
    assert "1 passed" in run.stdout, run.stdout


def test_the_same_test_runs_on_a_bench_that_a_tester_works(tmp_path, monkeypatch, capsys):
    board = 'format = 1\n[boards.io]\nmodel = "modbus"\nport = "{}"\ninputs = 8\noutputs = 8\n'
    points = '[points]\n"circuit.1T.clear" = "io.{}1"\n"lamp.circuit.1T" = "io.{}1"\n'
    (tmp_path / "test_it.py").write_text(
        "def test_it(leverman):\n"
        "    bench = leverman('siding', 'wiring.toml', code='0s', shunt='0s')\n"
        "    bench.expect('lamp.circuit.1T', False, within=5)\n"
        "    bench.set('circuit.1T.clear', False)\n"
        "    bench.expect('lamp.circuit.1T', within=5)\n"
    )
    with SimulatedBoard() as plant, SimulatedBoard() as tester:
        (tmp_path / "wiring.toml").write_text(board.format(plant.port) + points.format("in", "out"))
        (tmp_path / "t.toml").write_text(board.format(tester.port) + points.format("out", "in"))
        seen, done = set(), threading.Event()

        def two_wires():
            while not done.wait(0.002):
                plant.set_input(1, tester.output(1))
                tester.set_input(1, plant.output(1))
                seen.add(tester.output(1))

        wires = threading.Thread(target=two_wires)
        wires.start()
        monkeypatch.chdir(tmp_path)
        monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
        flags = ["-q", "-p", "leverman", "--import-mode=importlib", "--leverman-tester", "t.toml"]
        try:
            pytest.main(flags)
        finally:
            done.set()
            wires.join()
    assert "1 passed" in (output := capsys.readouterr().out), output
    assert seen == {True, False}
