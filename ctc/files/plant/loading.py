"""From a plant file to a Territory."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from ctc.files.document import Document, folded
from ctc.files.mistakes import Mistakes, Place
from ctc.files.plant.columns import group_levers
from ctc.files.plant.draft import Draft
from ctc.files.plant.includes import gather
from ctc.files.plant.lines import expand_lines
from ctc.files.plant.mileposts import Survey, measure_tracks, place_detectors
from ctc.files.plant.operation import check_hints, check_working, read_stations, read_timetable
from ctc.files.plant.scale import apply_scale
from ctc.files.plant.sources import FileSource, SentFiles
from ctc.files.plant.warnings import plant_warnings
from ctc.files.shipped import find_plant, find_rulebook
from ctc.files.validation import validate
from ctc.model.territory import Territory
from interlocking.build import build_plant
from interlocking.description.plan import Plan, Timing
from interlocking.description.rulebook import Rulebook
from interlocking.layout.graph import TrackGraph
from interlocking.support.memory import gc_paused
from interlocking.support.problems import Keys, PlanError, no_such

MOST_PIECES = 20_000
# Checking a rulebook takes longer than all the rest of a small plant. These passed, by their text.
_SOUND: dict[str, Rulebook] = {}


def load_plant(
    name_or_path: str | os.PathLike[str], timing: Mapping[str, str] | None = None
) -> Territory:
    """Read a plant, and derive its routes and locking. Raises FileError with every mistake.

    Args:
        name_or_path: The name of a shipped plant, such as "siding", or the path of a plant file.
        timing: Keys of `[timing]` to use in place of the file's, as in `{"release": "30s"}`.
    """
    path = Path(name_or_path)
    if isinstance(name_or_path, str):
        path = find_plant(name_or_path, path, Place(name_or_path))
    source = FileSource()
    return _load(lambda: source.take(Document(path)), source, os.fspath(name_or_path), timing or {})


def load_sent(files: Iterable[tuple[str, str]], timing: Mapping[str, str]) -> Territory:
    """Load another territory's `files` and `overrides`, reading nothing here. Raises FileError."""
    source = SentFiles(files)
    return _load(lambda: source.next(Place("the plant")), source, "PLANT", timing)


@gc_paused()
def _load(
    top: Callable[[], Document], source: FileSource, name: str, timing: Mapping[str, str]
) -> Territory:
    mistakes = Mistakes()
    overrides = validate(Timing, dict(timing), _timing_option, mistakes)
    with mistakes.caught():
        draft = gather(top(), source, mistakes)
        draft.adjust("timing", overrides or Timing())
        try:
            territory = _territory(draft, source)
            territory.arguments = (name, *_flags(timing))
            territory.files, territory.overrides = tuple(source.taken), dict(timing)
            territory.reading_warnings = tuple(map(str, source.warnings))
            return territory
        except PlanError as error:
            draft.faults(error.problems)
        except RecursionError:
            cure = "add some, or join the pieces"
            draft.fault((), f"hundreds of pieces run on with no signal; {cure}")
    raise mistakes.error().after(source.warnings)


def _flags(timing: Mapping[str, str]) -> list[str]:
    return [word for key, value in timing.items() for word in ("--timing", f"{key}={value}")]


def _timing_option(keys: Keys) -> Place:
    return Place("--timing", subject=".".join(map(str, keys)))


def _territory(draft: Draft, source: FileSource) -> Territory:
    rulebook = None
    with draft.mistakes.caught():
        rulebook = _rulebook(draft, source)
    apply_scale(draft)
    survey = Survey(draft)
    measure_tracks(draft, survey)
    expand_lines(draft, survey)
    if rulebook:
        _respell_types(draft, rulebook)
    plan = _plan(draft, survey)
    graph = TrackGraph(plan, strict=False)
    stations, timetable = read_stations(draft, graph), read_timetable(draft, graph)
    check_hints(draft, plan)
    if graph.problems:
        raise PlanError(graph.problems)
    columns = group_levers(draft, graph)
    if rulebook is None:
        raise draft.mistakes.error()
    plant = build_plant(plan, rulebook)
    check_working(draft, plant, [lever for column in columns for lever in column.levers])
    draft.mistakes.check()
    file = draft.file
    return Territory(
        plant,
        columns,
        stations=stations,
        speeds=[
            z.model_copy(update={"mileposts": tuple(sorted(z.mileposts))}) for z in file.speeds
        ],
        equations=survey.equations,
        timetable=timetable,
        whistles=file.whistles,
        posts=file.posts,
        tower=file.machine == "tower",
        hints=file.drawing,
        start=file.start,
        warnings=[str(each) for each in (*source.warnings, *plant_warnings(draft, plant))],
    )


def _rulebook(draft: Draft, source: FileSource) -> Rulebook | None:
    written, place = draft.file.rulebook, draft.place(("rulebook",))
    naming, _ = draft.origin(("rulebook",))
    document = source.named(find_rulebook, written, naming, place)
    if document.text in _SOUND:
        return _SOUND[document.text]
    mistakes = len(draft.mistakes)
    data = {key: value for key, value in document.data.items() if folded(key) != "format"}
    rulebook = validate(Rulebook, data, document.place, draft.mistakes)
    try:
        if rulebook:
            rulebook = rulebook.with_variants()
            rulebook.check()
    except PlanError as error:
        for problem in error.problems:
            draft.mistakes.add(document.place(problem.keys), problem.message)
        return None
    if rulebook and len(draft.mistakes) == mistakes:
        _SOUND[document.text] = rulebook
    return rulebook


def _respell_types(draft: Draft, rulebook: Rulebook) -> None:
    """A signal's type is a keyword too, but one that only the rulebook knows."""
    types = {folded(name): name for name in rulebook.types}
    signals = dict(draft.file.signals)
    for name, signal in signals.items():
        if signal.type and signal.type not in rulebook.types:
            meant = types.get(folded(signal.type))
            if meant is None:
                message = no_such("type of signal", signal.type, rulebook.types)
                draft.fault(("signals", name, "type"), message)
            signals[name] = signal.model_copy(update={"type": meant})
    draft.replace("signals", signals)


def _plan(draft: Draft, survey: Survey) -> Plan:
    file = draft.file
    if len(file.tracks) + len(file.switches) > MOST_PIECES:
        draft.fault((), f"it has more than {MOST_PIECES:,} tracks and switches; divide it")
        raise draft.mistakes.error()
    values = {key: getattr(file, key) for key in Plan.model_fields}
    values["name"] = file.name or draft.top.path.stem
    values["detectors"] = place_detectors(draft, survey)
    return Plan.model_construct(**values)
