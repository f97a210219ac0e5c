"""Mileposts and true distance, which differ wherever an equation skips some numbers."""

from collections import defaultdict
from collections.abc import Iterator

from ctc.files.plant.draft import Draft
from ctc.files.plant.format import PlantFile
from ctc.model.territory import FEET_A_MILE, distance
from interlocking.description.plan import Detector
from interlocking.support.problems import Keys


class Survey:
    """A draft's equations, checked. Places along the line are in true feet from milepost 0."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.equations: list[tuple[float, float]] = []
        for n, (low, high) in enumerate(draft.file.equations):
            if (low, high) in self.equations:
                continue  # Each of two included files may need it when run alone.
            if low >= high:
                message = "an equation skips the mileposts between two; give the lower one first"
                draft.fault(("equations", n), message)
            elif any(low < end and start < high for start, end in self.equations):
                draft.fault(("equations", n), "it overlaps another equation; join the two")
            else:
                self.equations.append((low, high))
        self.equations.sort()

    def feet(self, milepost: float, keys: Keys) -> float:
        """`keys` is blamed if there is no such milepost."""
        for low, high in self.equations:
            if low < milepost < high:
                message = f"there is no milepost {milepost:g}, since {low:g} = {high:g}"
                self._draft.fault(keys, f"{message}; give one outside that gap")
        return distance(milepost, self.equations) * FEET_A_MILE

    def milepost(self, feet: float) -> float:
        milepost = feet / FEET_A_MILE
        for low, high in self.equations:
            if round(milepost, 4) > low:
                milepost += high - low
        return round(milepost, 4)


def measure_tracks(draft: Draft, survey: Survey) -> None:
    """Give its true length to each track that has only mileposts."""
    tracks = dict(draft.file.tracks)
    for name, track in tracks.items():
        if track.mileposts:
            keys = ("tracks", name, "mileposts")
            start, end = (survey.feet(milepost, keys) for milepost in track.mileposts)
            if track.feet is None and abs(end - start) < 1:
                draft.fault(keys, "both ends are at one place; move one, or give its feet")
            elif track.feet is None:
                tracks[name] = track.model_copy(update={"feet": round(abs(end - start), 1)})
    draft.replace("tracks", tracks)


def place_detectors(draft: Draft, survey: Survey) -> dict[str, Detector]:
    """The detectors, each with the circuit that it names or that holds its milepost."""
    spans = list(_main_track(draft.file))
    detectors = {}
    for name, detector in draft.file.detectors.items():
        given = {key: getattr(detector, key) for key in Detector.model_fields}
        if (at := detector.milepost) is not None:
            keys = ("detectors", name, "milepost")
            survey.feet(at, keys)
            # A joint belongs to the circuit that starts there, if one does.
            holding = {circuit for circuit, low, high in spans if low <= at < high}
            holding = holding or {circuit for circuit, _, high in spans if at == high}
            if len(holding) != 1:
                count = f"each of {', '.join(sorted(holding))}" if holding else "no main track"
                draft.fault(keys, f"{count} holds milepost {at:g}; name its circuit instead")
                continue
            given["circuit"] = holding.pop()
        detectors[name] = Detector.model_construct(**given)
    return detectors


def _main_track(file: PlantFile) -> Iterator[tuple[str, float, float]]:
    """Circuits and their mileposts, but for yard track and what lies off a switch's reverse leg."""
    tracks_at: dict[str, list[str]] = defaultdict(list)
    for name, track in file.tracks.items():
        for joint in track.ends:
            tracks_at[joint].append(name)
    aside: set[str] = set()
    joints = [switch.reverse for switch in file.switches.values()]
    for joint in joints:
        for name in set(tracks_at[joint]) - aside:
            aside.add(name)
            joints += file.tracks[name].ends
    posts: dict[str, float] = {}
    for name, track in file.tracks.items():
        if track.mileposts and not track.yard and name not in aside:
            posts.update(zip(track.ends, track.mileposts, strict=True))
            yield track.circuit or name, min(track.mileposts), max(track.mileposts)
    for name, switch in file.switches.items():
        if switch.points in posts and switch.normal in posts:
            ends = posts[switch.points], posts[switch.normal]
            yield switch.circuit or f"{name}T", min(ends), max(ends)
