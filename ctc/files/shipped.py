"""The plants and rulebooks that come with Leverman, and finding one by its name."""

import os
from pathlib import Path

from ctc.files.document import Document
from ctc.files.mistakes import Place, refusal
from interlocking.support.problems import no_such

DEFAULT_PLANT = "shasta"
EXAMPLE = Path(__file__).parent.parent / "data" / "example"

_PLANTS = Path(__file__).parent.parent / "data" / "plants"
_INDEX = _PLANTS / "first.txt"
_RULEBOOKS = Path(__file__).parent.parent / "data" / "rulebooks"


def shipped_plants() -> dict[str, str]:
    """Each shipped plant's name and its line of description, those of the index first."""
    first = _INDEX.read_text(encoding="utf-8").split()
    paths = [_PLANTS / f"{name}.toml" for name in first]
    paths += sorted(set(_PLANTS.glob("*.toml")) - set(paths))
    return {path.stem: Document(path).data.get("about", "") for path in paths}


def plant_files(name: str) -> dict[Path, Path]:
    """A shipped plant's own file and those that it includes, by their places in its folder."""
    paths = [_PLANTS / f"{name}.toml"]
    for path in paths:
        written = Document(path).data.get("include", [])
        named = map(path.parent.joinpath, [written] if isinstance(written, str) else written)
        paths += [each for each in named if each.is_file() and each not in paths]
    return {path.relative_to(_PLANTS): path for path in paths}


def find_plant(written: str, path: Path, place: Place) -> Path:
    """The shipped plant of that name, or else `path`, where the name leads as a file's."""
    return _find("plant", _PLANTS, written, path, place)


def find_rulebook(written: str, path: Path, place: Place) -> Path:
    return _find("rulebook", _RULEBOOKS, written, path, place)


def _find(what: str, folder: Path, written: str, path: Path, place: Place) -> Path:
    shipped = {f.relative_to(folder).with_suffix("").as_posix(): f for f in folder.rglob("*.toml")}
    if file := shipped.get(written.strip().casefold()):
        return file
    if os.path.exists(path) or path.suffix or Path(written).name != written:
        return path
    if os.path.exists(f"{path}.toml"):
        raise refusal(place, no_such(f"{what} or file", written, [f"{written}.toml"]))
    raise refusal(place, no_such(f"{what} or file", written, sorted(shipped)))
