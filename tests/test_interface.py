"""What a release offers, it offers for good. `interface.txt` may gain lines, and never lose one."""

import ast
import inspect
import re
from importlib import import_module
from types import SimpleNamespace

from ctc.commands import LANGUAGE
from ctc.files.shipped import shipped_plants
from hal.models import all_models
from panels import pytest_plugin
from tests.manual import ROOT, TOP


def first_cells(text):
    """Each code span in the first column of a table."""
    for cell in re.findall(r"^\| (`.*?) \|", text, re.MULTILINE):
        yield from re.findall(r"`(.*?)`", cell)


def library():
    """(package, name, member or None, parameters or None) for each entry of the manual's page."""
    _, *parts = re.split(r"^## `(.*)`$", (ROOT / "docs/python.md").read_text("utf-8"), flags=re.M)
    for package, text in zip(parts[::2], parts[1::2], strict=True):
        for span in first_cells(text):
            dot, word, parameters = re.fullmatch(r"(\.?)(\w+)(\(.*\))?", span).groups()
            if not dot:
                name = word
            yield package, name, word if dot else None, parameters


def command_line(command, words):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    yield " ".join([words, *(f"<{a.name}>" if a.required else f"[{a.name}]" for a in arguments)])
    for option in command.params:
        if option not in arguments and not option.hidden:
            for flag in (*option.opts, *option.secondary_opts):
                yield f"{words} {flag}" + ("" if option.is_flag else " VALUE")
    for name, verb in getattr(command, "commands", {}).items():
        yield from command_line(verb, f"{words} {name}")


def plugin():
    found = []
    group = SimpleNamespace(addoption=lambda flag, **_: found.append(flag))
    pytest_plugin.pytest_addoption(SimpleNamespace(getgroup=lambda _: group))
    mark = SimpleNamespace(addinivalue_line=lambda _, line: found.append(line.split(":")[0]))
    pytest_plugin.pytest_configure(mark)
    return found


def offered():
    for package, name, member, parameters in library():
        yield "python " + ".".join(filter(None, (package, name, member))) + (parameters or "")
    yield from command_line(TOP, "leverman")
    yield from (f"command {form.usage}" for forms in LANGUAGE.forms.values() for form in forms)
    yield from (f"pytest {each}" for each in plugin())
    yield from (f"plant {name}" for name in shipped_plants())
    yield from (f"rulebook {path.stem}" for path in ROOT.glob("ctc/data/rulebooks/*.toml"))
    for name, model in all_models().items():
        if model.driver.startswith("hal."):  # not one that another package adds
            yield f"board {name}"
            yield from (f"board {name} settings.{each.name}" for each in model.settings)


def test_nothing_offered_is_withdrawn_and_nothing_is_offered_by_accident():
    pinned = set((ROOT / "tests/interface.txt").read_text("utf-8").splitlines())
    now = set(offered())
    assert sorted(pinned - now) == [], "programs rely on these; keep them working"
    assert sorted(now - pinned) == [], "if these are to be kept for good, add them to interface.txt"


def test_the_public_names_are_those_of_the_manual():
    listed = {(package, name) for package, name, _, _ in library()}
    public = {
        (package, name)
        for top in ("interlocking", "ctc", "hal", "panels")
        for path in (ROOT / top).rglob("__init__.py")
        if "__all__" in path.read_text("utf-8")
        for package in [".".join(path.parent.relative_to(ROOT).parts)]
        for name in import_module(package).__all__
    }
    assert public == listed


def has(owner, member):
    """As an attribute, a field, or something that an instance is given."""
    sources = (inspect.getsource(each) for each in owner.__mro__ if "." in each.__module__)
    return hasattr(owner, member) or any(
        re.search(rf"^    {member}:|self\.{member}\b[^=(\n]* = ", source, re.M)
        for source in sources
    )


def test_every_public_name_and_parameter_is_in_a_docstring():
    for package, name, member, parameters in library():
        owner = getattr(import_module(package), name)
        thing = getattr(owner, member, None) if member else owner
        if member and not (inspect.isfunction(thing) or isinstance(thing, property)):
            written = rf"\b{member}\b.* = .*\n +\"\"\""  # a docstring under an attribute
            sources = (inspect.getsource(c) for c in owner.__mro__ if "." in c.__module__)
            told = "".join(each.__doc__ or "" for each in owner.__mro__)
            assert member in told or re.search(written, "".join(sources)), f"{name}.{member}"
            continue
        told = inspect.getdoc(thing) if member else thing.__doc__
        assert told and not told.startswith(f"{name}("), f"{name}.{member}"
        for each in ast.parse(f"def f{parameters or '()'}: ...").body[0].args.args:
            assert re.search(rf"\b{each.arg}\b", told), f"{name}.{member}: {each.arg}"


def test_the_library_is_as_the_manual_says():
    for package, name, member, parameters in library():
        thing = getattr(import_module(package), name)
        assert not member or has(thing, member), f"{name}.{member}"
        if parameters:
            real = inspect.signature(getattr(thing, member) if member else thing).parameters
            real = [each for each in real.values() if each.name != "self"]
            said = ast.parse(f"def f{parameters}: ...").body[0].args
            names = [each.arg for each in said.args]
            defaults = list(map(ast.literal_eval, said.defaults))
            defaults = [inspect.Parameter.empty] * (len(names) - len(defaults)) + defaults
            given, others = real[: len(names)], real[len(names) :]
            assert [(p.name, p.default) for p in given] == list(zip(names, defaults, strict=True))
            assert all(each.default is not each.empty for each in others), f"{name}.{member}"
