import json
import os
import select
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from panels.cli import app

COMMAND = [sys.executable, "-c", "from panels.cli import main; main()"]


def play(*arguments, script=""):
    return CliRunner().invoke(app, ["play", *arguments], input=script)


def test_json_answers_each_command_with_one_line_and_goes_on():
    script = (
        "# a comment\n\nroute 2R 4Ra\nnonsense\nwait 12.5s\nwhy 4L\nexpect signal 2R stop\nstate"
    )
    result = play("siding", "--json", script=script)
    route, nonsense, wait, why, expect, state = map(json.loads, result.stdout.splitlines())
    assert route == wait == {"ok": True} and result.exit_code == 2
    assert not nonsense["ok"] and "nonsense" in nonsense["error"] and not expect["ok"]
    assert "route 2R to 4Ra is cleared" in why["reasons"]
    assert state["time"] == 12.5 and state["lamps"]["lever.2.right"] is True
    assert state["signals"]["2R"] == {"stop": False, "rule": "285", "heads": ["yellow", "dark"]}
    assert state["switches"]["1"] == {"position": "normal", "locked": True}
    assert state["circuits"]["1T"] == {"occupied": False}


def test_a_script_stops_at_a_failed_expectation_and_names_its_line(tmp_path):
    script = tmp_path / "meet.txt"
    script.write_text("route 2R 4Ra\r\nexpect signal 2R clear\r\nstate\r\n", encoding="utf-16")
    result = play("siding", str(script))
    assert result.exit_code == 1 and "Time:" not in result.stdout
    assert result.stderr.startswith(f"{script}:2: expected signal 2R clear, but it is stop")
    assert play("siding", str(script), "--timing", "code=0s").exit_code == 0


def test_another_program_can_talk_to_it_line_by_line():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, "play", "siding", "--json"], **pipes) as child:
        for line in ("occupy 1T", "expect circuit 1T occupied"):
            print(line, file=child.stdin, flush=True)
            assert child.stdout.readline() == '{"ok": true}\n'
        child.stdin.close()
    assert child.returncode == 0


def test_a_run_repeats_exactly_in_another_process():
    def run(seed):
        script = "timetable on\nroute 2R 4Ra\ntrain add B east engine\nwait 3h\nstate\n"
        done = subprocess.run(
            [*COMMAND, "play", "siding"],
            input=script.encode(),
            capture_output=True,
            env=os.environ | {"PYTHONHASHSEED": seed},
            check=True,
        )
        return done.stdout

    assert run("1") == run("2") != b""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
def test_run_opens_on_a_real_terminal_with_a_train_calling_and_quits_on_ctrl_q():
    import pty

    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "panels.cli", "run"]
    size = {"COLUMNS": "100", "LINES": "30", "TERM": "xterm-256color"}
    console = subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, env=os.environ | size
    )

    def read_until(text):
        screen = b""
        while text not in screen:
            assert select.select([ours], [], [], 30)[0] and len(screen) < 1e5, screen[-500:]
            screen += os.read(ours, 65536)

    try:
        read_until(b"To clear it, press 1")
        os.write(ours, b"1")
        read_until(b"is coded")
        os.write(ours, b"\x11")
        read_until(b"\x1b[?1049l")  # the terminal gets its own screen back
        assert console.wait(30) == 0
    finally:
        console.kill()
        os.close(ours)
        os.close(theirs)


def test_a_recorded_run_repeats_even_if_it_ended_in_an_error(tmp_path):
    record, sheet = tmp_path / "run.txt", tmp_path / "sheet.csv"
    script = f'timetable on\nwait 5m\nroute 2R 4Rb\nwait 9m\nsave sheet "{sheet}"\nstate\nnonsense'
    first = play("siding", "--record", str(record), script=script)
    assert first.exit_code == 2 and "X6301E" in sheet.read_text(encoding="utf-8")
    again = play("siding", script=record.read_text(encoding="utf-8") + "\nstate")
    assert again.stdout.partition("Time:")[2] == first.stdout.partition("Time:")[2] != ""


def test_a_record_that_cannot_be_written_is_refused_before_the_run(tmp_path):
    result = play("siding", "--record", str(tmp_path / "no" / "run.txt"), script="state")
    assert "cannot be written" in str(result.exception) and not result.stdout


def test_a_script_may_have_its_fence_and_warns_once_of_a_guessed_encoding(tmp_path):
    script = "```text\nwait 1s # café\nwait 1s # thé\n```\n".encode("cp1252")
    (path := tmp_path / "script.txt").write_bytes(script)
    for result in (play("siding", str(path)), play("siding", script=script)):
        [warning] = result.stderr.splitlines()
        assert result.exit_code == 0 and ":2: it is not UTF-8" in warning
