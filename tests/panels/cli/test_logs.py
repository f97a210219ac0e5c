"""`--verbose` and `--log`."""

import subprocess
import sys

import pytest


@pytest.fixture
def leverman(tmp_path):
    def run(line, script="fail line\n"):
        command = [sys.executable, "-m", "panels.cli", *line.split()]
        return subprocess.run(command, input=script, capture_output=True, text=True, cwd=tmp_path)

    return run


@pytest.mark.parametrize("line", ["--log a.log play siding", "play siding --log=a.log"])
def test_a_log_is_added_to_and_changes_nothing_else(leverman, tmp_path, line):
    quiet, runs = leverman("play siding"), [leverman(line), leverman(line)]
    assert [(run.stdout, run.stderr) for run in runs] == [(quiet.stdout, "")] * 2
    log = (tmp_path / "a.log").read_text("utf-8")
    assert log.count("alarm: The code line is down") == 2 and "DEBUG" not in log


def test_verbose_logs_each_command_to_standard_error_as_plain_text(leverman):
    errors = leverman("play --verbose siding", "fail line # \x1b[2J\n").stderr
    assert "command: fail line # \\x1b[2J" in errors and "\x1b" not in errors


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("check siding --log mine.toml", "is not a log; name another"),
        ("check siding --log nowhere/a.log", "cannot be written"),
        ("check siding --log", "needs the name of a file"),
        ("run siding --verbose", "give --log FILE as well"),
    ],
)
def test_a_log_that_would_do_harm_is_refused(leverman, tmp_path, line, cure):
    (tmp_path / "mine.toml").write_text("format = 1\n")
    done = leverman(line)
    assert done.returncode == 2 and cure in done.stderr and "Traceback" not in done.stderr
    assert (tmp_path / "mine.toml").read_text() == "format = 1\n"
