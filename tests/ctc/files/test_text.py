"""Files that were saved in the wrong way are read, or told why not."""

from pathlib import Path

import pytest

from ctc.files import FileError, decode, load_plant, load_wiring

PLANT = 'include = "siding"\nname = "Plzeň"\n'
WIRING = """points = "list.csv" # Plzeň
boards.b = { model = "modbus", port = "tcp://127.0.0.1:5020", inputs = 8, outputs = 8 }
"""
LIST = "point,terminal,note\nbell,b.out1,Plzeň\n"


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plant(text, encoding="utf-8"):
    Path("plant.toml").write_text(text, encoding)
    return load_plant("plant.toml")


def wiring(text=WIRING, listing=LIST, encoding="utf-8"):
    Path("wiring.toml").write_text(text, encoding)
    Path("list.csv").write_text(listing, encoding)
    return load_wiring("wiring.toml", load_plant("siding"))


@pytest.mark.parametrize(
    ("encoding", "guess"),
    [("cp1250", 'Windows-1252, which gives "Plzeò"'), ("utf-16-le", 'UTF-16, which gives "Plzeň"')],
)
def test_a_guessed_encoding_is_named_in_every_kind_of_file(encoding, guess):
    told = f"it is not UTF-8, so it was read as {guess}; save it as UTF-8"
    assert plant(PLANT, encoding).warnings == (f"plant.toml:2: {told}",)
    Path("top.toml").write_text('include = "plant.toml"', "utf-8")
    assert load_plant("top.toml").warnings == (f"plant.toml:2: {told}",)
    assert wiring(encoding=encoding).warnings == (f"wiring.toml:1: {told}", f"list.csv:2: {told}")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_encoding_that_is_certain_has_no_warning(encoding):
    assert plant(PLANT, encoding).warnings == wiring(encoding=encoding).warnings == ()


@pytest.mark.parametrize("mistake", ["[oops", 'bumpers = ["Plzeň"]'])
def test_the_guess_is_told_with_the_mistakes_that_it_may_have_caused(mistake):
    with pytest.raises(FileError, match="read as Windows-1252"):
        plant(PLANT + mistake, "cp1250")
    with pytest.raises(FileError, match="read as Windows-1252"):
        wiring(WIRING + mistake, encoding="cp1250")


@pytest.mark.parametrize(
    ("data", "cause"),
    [("Šťáhlavy".encode("cp1250"), "its encoding is neither"), (b"{\\rtf1 a}\r\n\0", "RTF")],
)
def test_text_that_cannot_be_read_is_told_why(data, cause):
    with pytest.raises(FileError, match=cause):
        decode(data, "file")


@pytest.mark.parametrize("form", ["```toml\n{}```\n", "\n~~~\n{}~~~", "```\n{}", "{}```"])
def test_a_markdown_fence_is_passed_over(form):
    territory = plant(form.format(PLANT))
    assert (territory.name, territory.warnings) == ("Plzeň", ())
    assert list(wiring(form.format(WIRING), form.format(LIST)).outputs) == ["bell"]


def test_words_pasted_around_a_fence_are_named_as_the_cause():
    with pytest.raises(FileError, match=r"plant\.toml:2: this is a Markdown fence"):
        plant(f"Here is the file:\n```toml\n{PLANT}```\n")


def test_a_fence_inside_a_long_string_is_kept():
    text = 'about = """\n```\na\n```\n"""\n'
    assert decode(text.encode(), "file") == text


@pytest.mark.parametrize("rows", ["", "bell,\n"])
def test_a_list_that_wires_nothing_says_so(rows):
    [warning] = wiring(listing=f"point,terminal\n{rows}").warnings
    assert warning.startswith("list.csv: it has only its header")
    with pytest.raises(FileError, match="only its header"):
        wiring(f'field = "wired"\n{WIRING}', f"point,terminal\n{rows}")
