"""The state file: what outlasts a crash, and what a restart does."""

import json
import os
import random
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from ctc import FileError, Runner, load_plant, load_wiring
from ctc.state.store import Store
from hal.sim import SimulatedRack

SIDING = load_plant("siding", {"code": "0s"})


@pytest.fixture
def state(tmp_path):
    return tmp_path / "state.db"


@contextmanager
def running(state, territory=SIDING, crash=True, **more):
    """It leaves the file as it was at the last answer, as a crash would."""
    with Runner(territory, more.pop("speed", 0), state=state, **more) as runner:

        def do(script):
            for line in script.split(";"):
                reply = runner.submit(line).result()
                assert reply.ok, f"{line}: {reply.text}"
            return reply

        do.runner = runner
        yield do
        left = state.read_bytes()
    if crash:
        state.write_bytes(left)


def soon(condition):
    deadline = time.monotonic() + 10
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_a_locked_route_runs_its_whole_time_again_whatever_the_detectors_say(state):
    with running(state) as do:
        do("route 2R 4Rb; expect signal 2R clear within 10s")
    with running(state) as do:
        do("wait 3m")
    with running(state) as do:
        do("expect signal 2R stop; expect switch 1 reverse; expect circuit 1T clear")
        do("occupy 1T; occupy SDG; vacate 1T; vacate SDG; wait 3.9m; lever 1 N; code 1")
        assert "running time after the start, 0:06 left" in do("why 1").text
        do("route 4L 2Lb; expect switch 3 none; wait 5s; expect signal 4L stop")
        do("expect switch 1 reverse; wait 1s; code 1; expect switch 1 normal within 6s")


def test_what_was_acknowledged_is_there_and_the_trains_go_on(state):
    shasta = load_plant("shasta")
    with running(state, shasta) as do:
        do('timetable on; auto all; wait 70m; block 61 "rail out"; slow 10 2610T for 9h')
        do("open 9; emergency 9; trip slide-296; fail switch 99; occupy 65S; wait 1m")
        before = do.runner.snapshot()
    with running(state, shasta, first_commands=["train add Unwanted gerber"]) as do:
        after = do.runner.snapshot()
        assert all(view.stop for view in after.signals.values())
        for same in ("time", "authorities", "sheet", "occupied", "automatic"):
            assert getattr(after, same) == getattr(before, same), same
        assert not after.locks["9"].sealed and len(after.trains) == len(before.trains) > 2
        for name, view in before.switches.items():
            assert after.switches[name].position == view.position
        do("reseal 9; close 9; reset slide-296; mend switch 99; vacate 65S; unblock 61")
        assert not do("wait 40m; state").data["accidents"]
        later = {train.name: train.circuits for train in do.runner.snapshot().trains}
        assert all(later[train.name] != train.circuits for train in before.trains)


def test_a_staff_that_is_out_stays_with_its_train(state):
    olympia = load_plant("olympia")
    with running(state, olympia) as do:
        do("train add T olympia engine; expect train T in BRANCH within 20m")
    with running(state, olympia) as do:
        assert "with T" in do("why staff olympia").text
        do("expect train T gone within 30m")


def wired(tmp_path, points, port="tcp://127.0.0.1:1"):
    board = f'[boards.b]\nmodel = "modbus"\nport = "{port}"\ninputs = 8\noutputs = 8\n'
    (tmp_path / "w.toml").write_text(f"format = 1\n{board}[points]\n{points}")
    return load_wiring(tmp_path / "w.toml", SIDING)


def test_a_slow_disk_holds_a_signal_at_stop_and_never_off(state, tmp_path, monkeypatch):
    points = '"circuit.MAIN.clear" = "b.in1"\n"signal.2R.1.yellow" = "b.out1"'
    disk, write = threading.Event(), Store.write
    monkeypatch.setattr(Store, "write", lambda *args: disk.wait(20) and write(*args))
    disk.set()
    with SimulatedRack(wired(tmp_path, points)) as rack:
        rack.set("circuit.MAIN.clear", True)
        with running(state, speed=1, wiring=rack.wiring) as do:
            disk.clear()
            answer = do.runner.submit("route 2R 4Ra")
            soon(lambda: "signal.2R.waiting" in do.runner.snapshot().lamps)
            assert not answer.done() and not rack.get("signal.2R.1.yellow")
            disk.set()
            soon(lambda: rack.get("signal.2R.1.yellow"))
            disk.clear()
            answer = do.runner.submit("block 3")
            rack.set("circuit.MAIN.clear", False)
            soon(lambda: not rack.get("signal.2R.1.yellow"))
            assert not answer.done()
            disk.set()


def test_a_real_layout_with_no_record_runs_time_on_every_switch(tmp_path):
    with (
        SimulatedRack(wired(tmp_path, '"bell" = "b.out1"')) as rack,
        Runner(SIDING, 0, replace(rack.wiring, real_layout=True)) as runner,
    ):
        for wait, locked in (("239s", True), ("1s", False)):
            runner.submit(f"wait {wait}").result()
            assert {view.locked for view in runner.snapshot().switches.values()} == {locked}


def test_a_wiring_file_declares_a_real_layout(tmp_path):
    plant = tmp_path / "plant.toml"
    plant.write_text('format = 1\n[tracks]\nA = { ends = ["a", "b"] }')
    board = '[boards.b]\nmodel = "modbus"\nport = "COM3"\ninputs = 1\n'
    for field in ("simulated", "wired"):
        points = '[points]\n"circuit.A.clear" = "b.in1"'
        (tmp_path / "w.toml").write_text(f'format = 1\nfield = "{field}"\n{board}{points}')
        assert load_wiring(tmp_path / "w.toml", load_plant(plant)).real_layout == (field == "wired")


def newer(state):
    with closing(sqlite3.connect(state)) as db:
        db.execute("PRAGMA user_version = 2")


def foreign(state):
    state.unlink()
    with closing(sqlite3.connect(state)) as db:
        db.execute("CREATE TABLE mine (x)")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda state: load_plant("olympia"), 'another plant, "One siding"'),
        (newer, "format is 2, newer"),
        (foreign, "not a state file"),
        (lambda state: state.write_text("format = 1\n" * 50) and None, "not a state file"),
        (lambda state: state.write_bytes(state.read_bytes()[:5000]) and None, "damaged"),
        (lambda s: s.write_bytes(s.read_bytes().replace(b'"1T"', b'"3T"')) and None, "damaged"),
    ],
)
def test_a_file_that_will_not_do_is_named_and_left_alone(state, spoil, message):
    with running(state, crash=False) as do:
        do("route 2R 4Ra")
    territory = spoil(state) or SIDING
    before = state.read_bytes()
    with pytest.raises(FileError, match=f"state.db: .*{message}"), running(state, territory):
        pass
    assert state.read_bytes() == before


def test_random_damage_is_refused_or_harmless(state):
    with running(state, crash=False) as do:
        do("timetable on; auto all; wait 30m; block 1")
    sound, pick, refused = state.read_bytes(), random.Random(1), 0
    used = [place for place, byte in enumerate(sound) if byte]
    for _ in range(60):
        spoilt = bytearray(sound)
        spoilt[pick.choice(used)] = pick.randrange(256)
        state.write_bytes(spoilt)
        try:
            with running(state) as do:
                assert do.runner.snapshot().authorities[0].subject == "1"
        except FileError:
            refused += 1
            assert state.read_bytes() == spoilt
    assert refused > 30


def play(state, **more):
    command = [sys.executable, "-m", "panels.cli", "play", "siding", "--json", "--state", state]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True, **more)


def test_a_second_process_on_the_file_is_refused(state):
    with running(state, crash=False) as do, play(state) as second:
        assert "another process is using it" in second.communicate("block 1\n")[1]
        assert second.returncode == 2 and not do("state").data["authorities"]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no pty")
def test_a_second_run_on_a_serial_port_is_refused(tmp_path):
    with (
        SimulatedRack(wired(tmp_path, '"bell" = "b.out1"', "COM3")) as rack,
        Runner(SIDING, 0, rack.wiring),
        pytest.raises(FileError, match="another program"),
    ):
        Runner(SIDING, 0, rack.wiring).__enter__()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on the size of files")
def test_a_full_disk_ends_the_run_and_loses_nothing_acknowledged(state):
    def small_disk():
        import resource

        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    with play(state, preexec_fn=small_disk) as run:
        out, errors = run.communicate("slow 10 MAIN\n" * 200)
    answers = [json.loads(line)["ok"] for line in out.splitlines()]
    assert run.returncode == 2 and "state.db: the disk" in errors and "Traceback" not in errors
    with running(state) as do:
        assert 0 < len(do.runner.snapshot().authorities) == sum(answers) < 200


KILLED = """
import os, random, signal, sys, threading
from ctc import Runner, load_plant
import ctc.state.writer
siding = load_plant("siding", {"code": "0s"})
siding.plant.program
for seed in range(int(sys.argv[2])):
    if os.fork():
        os.wait()
        continue
    pick, log = random.Random(seed), open(f"{sys.argv[1]}/{seed}.log", "w", buffering=1)
    threading.Timer(pick.uniform(0, 0.06), os.kill, (os.getpid(), signal.SIGKILL)).start()
    with Runner(siding, 0, state=f"{sys.argv[1]}/{seed}.db") as runner:
        runner.submit("route 2R 4Rb")
        while True:
            runner.submit(pick.choice(("slow 9 EA", "wait 4s"))).result()
            now = runner.snapshot()
            print(len(now.authorities), int(now.signals["2R"].stop), file=log)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows cannot fork")
def test_kill_9_at_random_moments(tmp_path):
    kills, cleared = 40, 0
    subprocess.run([sys.executable, "-c", KILLED, tmp_path, str(kills)], check=True, timeout=100)
    for seed in range(kills):
        lines = (tmp_path / f"{seed}.log").read_text().split("\n")[:-1]
        orders, stop = map(int, lines[-1].split()) if lines else (0, 1)
        with running(tmp_path / f"{seed}.db") as do:
            now = do.runner.snapshot()
        assert orders <= len(now.authorities) <= orders + 1 and now.signals["2R"].stop
        assert stop or (now.switches["1"].locked and now.switches["1"].position == "reverse")
        cleared += not stop
    assert cleared
