"""A model's plant file: its lengths are measured with a tape, and its times are short."""

from typing import TypeVar

from ctc.files.plant.draft import Draft
from interlocking.description.plan import SCALES, Part, Timing

P = TypeVar("P", bound=Part)

MODEL_TIMING = Timing().model_copy(update={"code": 1, "switch": 4, "release": 20, "shunt": 3})
MODEL_TRACK_FEET = 500.0  # full size, for a track whose length is not given


def apply_scale(draft: Draft) -> None:
    """Make every length full size. No real track is under a foot long, so such a plant is in HO."""
    file = draft.file
    lengths = [part.feet for parts in (file.tracks, file.switches) for part in parts.values()]
    scale = file.scale or (SCALES["HO"] if any(feet and feet < 1 for feet in lengths) else None)
    if scale is None:
        return

    def scaled(part: P, otherwise: float | None = None) -> P:
        given = "feet" in part.model_fields_set and dict(part)["feet"]
        feet = given * scale if given else otherwise
        return part.model_copy(update={"feet": feet}) if feet else part

    tracks = file.tracks.items()
    draft.replace("scale", scale)
    draft.replace(
        "tracks", {n: scaled(t, None if t.mileposts else MODEL_TRACK_FEET) for n, t in tracks}
    )
    draft.replace("switches", {name: scaled(switch) for name, switch in file.switches.items()})
    draft.replace("trains", tuple(map(scaled, file.trains)))
    sidings = (
        {"sidings": tuple(scaled(each, MODEL_TRACK_FEET) for each in line.sidings)}
        for line in file.lines
    )
    draft.replace(
        "lines",
        tuple(line.model_copy(update=s) for line, s in zip(file.lines, sidings, strict=True)),
    )
    given = {key: value for key, value in file.timing if key in file.timing.model_fields_set}
    draft.replace("timing", MODEL_TIMING.model_copy(update=given))
