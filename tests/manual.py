"""Finds the examples in a page of the manual, and runs them in order in the current folder.

The words after a fence's language say how:

    file=NAME, append=NAME   save it, for a later command
    plant=NAME               the plant of a wiring file or script, if not `siding`
    status=N                 the exit status of its commands, if not 0
    fragment                 part of something else: only parsed
    needs=WHAT               cannot run here: its `leverman` lines are only parsed

A `console` block has `$ ` lines and their output, in which `...` stands for any lines.
"""

import ast
import re
import shlex
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest
import typer
from markdown_it import MarkdownIt
from typer.testing import CliRunner

from ctc import FileError
from panels.cli import BAD_INPUT, app

ROOT = Path(__file__).parents[1]
NEEDS = {"terminal", "hardware", "broker", "network", "time"}
MARKS = {"file", "append", "plant", "status", "fragment", "needs"}
TOP = typer.main.get_command(app)


@dataclass
class Example:
    line: int
    language: str
    marks: dict[str, str]
    text: str

    @property
    def runs(self):
        return not self.marks.keys() & {"fragment", "needs"}

    @property
    def saved_as(self):
        return self.marks.get("file") or self.marks.get("append")


@cache
def tokens(text):
    return MarkdownIt().enable("table").parse(text)


def examples(text):
    for token in tokens(text):
        if token.type in ("fence", "code_block"):
            language, *words = token.info.split() or ["sh"]
            marks = dict(word.partition("=")[::2] for word in words)
            if language != "text":
                yield Example(token.map[0] + 1, language, marks, token.content)


def run_page(text):
    found = list(examples(text))
    names = {"__name__": "example"}
    for at, example in enumerate(found):
        try:
            _run(example, found[at + 1 :], names)
        except Exception as error:
            error.add_note(f"in the example at line {example.line}:\n{example.text}")
            raise


def _run(example, later, names):
    marks, text = example.marks, example.text
    assert marks.keys() <= MARKS, f"the marks are {MARKS}"
    assert marks.get("needs", "time") in NEEDS, f"an example may need {NEEDS}"
    plant = marks.get("plant", "siding")
    if name := example.saved_as:
        with open(name, "a" if "append" in marks else "w", encoding="utf-8") as file:
            file.write(text)
        if example.language != "python":
            used = any(name in each.text for each in later if each.runs)
            assert used, f"no later example uses {name}"
            return
    match example.language, example.runs:
        case "sh" | "console", _:
            for line, shown in _commands(example):
                (_shell if example.runs else _parse)(line, shown, int(marks.get("status", 0)))
        case "toml", True:
            Path("example.toml").write_text(text, "utf-8")
            wiring = [plant, "--wiring"] if "boards" in tomllib.loads(text) else []
            _leverman(["check", *wiring, "example.toml"])
        case "toml", False:
            tomllib.loads(text)
        case "script", True:
            _leverman(["play", plant], text)
        case "python", True if re.search("^def test_", text, re.MULTILINE):
            if not name:
                Path("test_example.py").write_text(text, "utf-8")
                _pytest(["test_example.py"])
            else:
                assert any("pytest" in each.text for each in later if each.runs), "never run"
        case "python", True:
            exec(compile(text, "example", "exec"), names)
        case "python", False:
            ast.parse(text)
        case _, runs:
            assert not runs, "it cannot be run: mark it as a fragment, or as text"


def _commands(example):
    """Each command line, with the output shown for it or None."""
    text = re.sub(r"\\\n|(?<=\|)\n", " ", example.text)
    if not text.startswith("$ "):
        return [(line, None) for line in text.splitlines() if shlex.split(line, comments=True)]
    parts = [part.partition("\n") for part in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]]
    return [(line, shown.strip("\n") or None) for line, _, shown in parts]


def _shell(line, shown, status):
    match shlex.split(line, comments=True):
        case ["printf", typed, "|", "leverman", *words]:
            output = _leverman(words, typed.replace("\\n", "\n"), status)
        case ["leverman", *words, ">", name]:
            output = ""
            Path(name).write_text(_leverman(words, "", status), "utf-8")
        case ["leverman", *words]:
            output = _leverman(words, "", status)
        case ["pytest", *words]:
            output = _pytest(words)
        case _:
            raise AssertionError(f"`{line}` cannot be run: say what it needs")
    if shown:
        lines = [
            r"(.*\n)*" if each.strip() == "..." else re.escape(each.rstrip()) + r" *\n"
            for each in shown.splitlines()
        ]
        assert re.fullmatch("".join(lines), output), f"`{line}` printed:\n{output}"


def _leverman(words, typed="", status=0):
    assert words[0] != "run", "`run` does not end: say what it needs"
    result = CliRunner().invoke(app, words, input=typed, prog_name="leverman")
    code, output = result.exit_code, result.output
    if isinstance(result.exception, FileError):
        code, output = BAD_INPUT, f"{output}{result.exception}\n"
    elif result.exception and not isinstance(result.exception, SystemExit):
        raise result.exception
    assert code == status, f"leverman {shlex.join(words)} exited with {code}:\n{output}"
    return output


def _pytest(words):
    quick = ["-p", "no:cacheprovider", "-p", "no:hypothesispytest", "-p", "no:xdist"]
    assert pytest.main([*words, "-q", "--import-mode=importlib", "--capture=no", *quick]) == 0
    return ""


def _parse(line, _shown, _status):
    match shlex.split(line, comments=True):
        case ["leverman", *words]:
            command, words = verb(words)
            command.make_context("leverman", words)
        case ["make", target, *_]:
            assert f"\n{target}:" in (ROOT / "Makefile").read_text("utf-8")
        case ["python", "-m", module, *_] if module.startswith("bench"):
            path = ROOT.joinpath(*module.split("."))
            assert path.is_dir() or path.with_suffix(".py").is_file()


def verb(words):
    """The command that these words name, and the words that are left for it."""
    command = TOP
    while words and hasattr(command, "commands") and words[0][0].isalpha() and words[0].islower():
        assert words[0] in command.commands, f"there is no verb {words[0]}"
        command, words = command.commands[words[0]], words[1:]
    return command, words
