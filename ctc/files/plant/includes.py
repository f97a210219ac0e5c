"""Read a plant file and all that it includes into one draft."""

from ctc.files.document import Document
from ctc.files.mistakes import Mistakes, Place, refusal
from ctc.files.plant.draft import Draft
from ctc.files.plant.format import PLANT_KEYS, PlantFile
from ctc.files.plant.sources import FileSource
from ctc.files.shipped import find_plant
from ctc.files.validation import validate

MOST_FILES = 500
DEEPEST = 20


def gather(top: Document, source: FileSource, mistakes: Mistakes) -> Draft:
    """Raises FileError if any part is beyond use, since names in the rest would then dangle."""
    reader = _Reader(Draft(top, mistakes), source)
    if not reader.read((top,)):
        raise mistakes.error()
    return reader.draft


class _Reader:
    def __init__(self, draft: Draft, source: FileSource) -> None:
        self.draft, self._shelf = draft, source
        self._included: dict[object, Place] = {}

    def read(self, chain: tuple[Document, ...]) -> bool:
        """Take in the last file of a chain of includes, after its own. True if all were usable."""
        document, draft = chain[-1], self.draft
        if document.has("boards") and not document.has(*PLANT_KEYS):
            cure = f"name a plant here, and add --wiring {document.name}"
            raise refusal(Place(document.name), f"this is a wiring file; {cure}")
        file = validate(PlantFile, document.data, document.place, draft.mistakes)
        if file is None:
            return False
        earlier_trains = draft.file.trains
        usable = 0
        for n, written in enumerate(file.include):
            with draft.mistakes.caught():
                included = self._open(written, document.place(("include", n)), chain)
                usable += included is None or self.read((*chain, included))
        if "trains" in file.model_fields_set:
            # A timetable is for the whole railroad, so it stands in for those of the parts.
            draft.replace("trains", earlier_trains)
        draft.take(file, document)
        return usable == len(file.include)

    def _open(self, written: str, place: Place, chain: tuple[Document, ...]) -> Document | None:
        """None for a file that is taken in already: a mistake, but one that loses no name."""
        document = self._shelf.named(find_plant, written, chain[-1], place)
        real = self._shelf.identity(document)
        if real in (self._shelf.identity(outer) for outer in chain):
            cycle = " includes ".join(each.path.name for each in (*chain, document))
            self.draft.mistakes.add(place, f"the includes form a cycle ({cycle}); remove one")
            return None
        if real in self._included:
            message = f"it is already included at {self._included[real]}; remove one"
            self.draft.mistakes.add(place, message)
            return None
        if len(chain) > DEEPEST or len(self._included) >= MOST_FILES:
            limit = f"a plant may include {MOST_FILES} files, nested {DEEPEST} deep"
            raise refusal(place, f"{limit}; join some of them")
        self._included[real] = place
        return document
