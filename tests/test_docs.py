"""The manual is true: its examples run, its commands exist and its links lead somewhere."""

import os
import re
import socket
from urllib.parse import unquote

import pytest
import serial

from tests.manual import ROOT, TOP, run_page, tokens, verb

PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]


def read(page):
    return (ROOT / page).read_text("utf-8")


def spans(text):
    return [child for token in tokens(text) for child in token.children or ()]


def links(page, text=None):
    """The file and anchor of each link and picture that stays within the project."""
    for span in spans(text or read(page)):
        target = unquote(span.attrGet("href") or span.attrGet("src") or "")
        if target and "://" not in target:
            name, _, anchor = target.partition("#")
            yield ((ROOT / page).parent / name if name else ROOT / page).resolve(), anchor


def anchors(text):
    found = tokens(text)
    titles = [found[n + 1].content for n, t in enumerate(found) if t.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.fixture
def sandbox(tmp_path, monkeypatch):
    """An empty folder, from which only the example's own simulated boards can be reached."""
    ours, refused = set(), []

    def after(owner, name, place):
        real = getattr(owner, name)

        def noting(*arguments):
            result = real(*arguments)
            ours.add(place(result, *arguments))
            return result

        monkeypatch.setattr(owner, name, noting)

    def before(owner, name, place):
        real = getattr(owner, name)

        def checking(*arguments, **keywords):
            if (wanted := place(*arguments)) not in ours:
                refused.append(wanted)
                raise OSError(f"an example may not open {wanted}")
            return real(*arguments, **keywords)

        monkeypatch.setattr(owner, name, checking)

    after(socket.socket, "listen", lambda _, listener, *__: listener.getsockname()[:2])
    if hasattr(os, "openpty"):
        after(os, "openpty", lambda ends: os.ttyname(ends[1]))
    before(socket, "getaddrinfo", lambda host, port, *_: (host, port))
    before(socket.socket, "connect", lambda _, address: address[:2])
    before(socket.socket, "connect_ex", lambda _, address: address[:2])
    before(serial.Serial, "open", lambda line: os.path.realpath(line.port))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    yield refused
    # A scan retries for ever and raises nothing, so the refusal alone would go unseen.
    assert not refused


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run(page, sandbox):
    run_page(read(page))


@pytest.mark.parametrize(
    ("block", "complaint"),
    [
        ("console\n$ leverman plants\nnonsense", "printed"),
        ("sh\nleverman check no-such-plant", "exited with 2"),
        ("sh\nmake test", "say what it needs"),
        ("sh needs=terminal\nleverman run --nonsense", "nonsense"),
        ("sh needs=luck\nleverman run", "may need"),
        ("toml\nformat = 1\nnonsense = 1", "exited with 2"),
        ("toml file=unused.toml\nformat = 1", "no later example"),
        ("script\nexpect signal 2R clear", "exited with 1"),
        ("python\nassert False, 'untrue'", "untrue"),
        ("ini\n[Unit]", "mark it"),
    ],
)
def test_a_wrong_example_fails(block, complaint, sandbox):
    with pytest.raises(Exception) as caught:
        run_page(f"```{block}\n```\n")
    assert complaint in str(caught.value)


def test_an_example_reaches_only_what_it_set_up(request, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as earlier:
        refused = request.getfixturevalue("sandbox")
        with pytest.raises(OSError, match="may not open"):
            socket.create_connection(earlier.getsockname())
    with pytest.raises(OSError, match="may not open"):
        serial.Serial(str(tmp_path / "port"))
    refused.clear()


def test_commands_named_in_the_text_exist():
    for page in PAGES:
        for span in spans(read(page)):
            if span.type == "code_inline" and span.content.startswith("leverman "):
                command, _ = verb(span.content.split()[1:])
                known = {name for p in command.params for name in (*p.opts, *p.secondary_opts)}
                options = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", span.content))
                assert options <= known | {"--help"}, f"{page}: {span.content}"


def test_every_verb_is_in_the_reference():
    text = read("docs/commands.md")
    assert [name for name in TOP.commands if f"`leverman {name}" not in text] == []


def test_links_lead_somewhere():
    broken = [
        f"{page}: {path.name}#{anchor}"
        for page in PAGES
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(read(path)))
    ]
    assert broken == []


def test_every_page_is_in_a_table():
    """A plant's page is in the table of plants, and any other in the README's."""
    listed = set()
    for index in ("README.md", "docs/plants.md"):
        table = "\n".join(line for line in read(index).splitlines() if line.startswith("|"))
        listed |= {path for path, _ in links(index, table)}
    assert [page for page in PAGES[1:] if (ROOT / page).resolve() not in listed] == []
