"""Who should wait for whom, and on which track. This saves time; safety does not rest on it."""

from collections.abc import Sequence
from math import inf

from ctc.automatic.courses import Hop, Stand
from ctc.automatic.progress import Progress
from ctc.automatic.runs import Runs

# How long before a passenger train another must be in the clear, so that it sees no yellow.
CLEARANCE = 240.0
# What starting from a stand adds to a train's running time.
STARTING = 90.0
# No estimate is trusted farther ahead than this many seconds, or runs.
HORIZON, MOST_RUNS = 3600.0, 40


class Meets:
    def __init__(self, runs: Runs, places: Sequence[Progress]) -> None:
        self._runs, self._places = runs, places

    def superior(self, place: Progress) -> Progress | None:
        """A train of higher rank that would be delayed if this one left where it is clear of it."""
        for other in self._places:
            coming = other.under_way or place.train.moving
            if other.rank > place.rank and coming and not place.stand.held & other.now.must:
                wanted = all(hop.run.circuits & other.stand.must for hop in place.stand.hops)
                if wanted and self._comes_first(other, place, place.stand, place.seconds):
                    return other
        return None

    def expected(self, place: Progress) -> Progress | None:
        """A train that this one is likely to wait for at the end of its next run."""
        run, stand = place.stand.hops[0]
        seconds = place.seconds + self._runs.seconds(run, place.train.kind)
        for other in self._places:
            if other is place or not run.circuits & other.stand.must:
                continue
            goes_first = other.rank > place.rank or self._faces(other, place)
            if goes_first and self._comes_first(other, place, stand, seconds):
                return other
        return None

    def choices(self, place: Progress, other: Progress | None) -> list[Hop]:
        """The first to a meet takes the siding if it fits, unless it is the superior train."""
        hops = place.stand.hops
        if other is None or other.rank < place.rank:
            return hops
        clear = [hop for hop in hops[1:] if hop.to.held and not hop.to.held & other.now.must]
        # Not a way round that is longer from there on, nor one that others must be called out for.
        sidings = [hop for hop in clear if hop.to.cost <= hops[0].to.cost]
        return [*sidings[:1], *(hop for hop in hops if hop not in sidings[:1])]

    def beside(self, place: Progress, hop: Hop) -> Progress | None:
        """A train that has the other track, and is to be met or passed there."""
        tracks = 0
        for each in place.stand.hops:
            tracks |= each.to.held & ~hop.run.circuits
        for other in self._places:
            if other is not place and tracks & (other.held | other.claim):
                runs = (each.run for each in place.stand.hops)
                if tracks & other.stand.held or any(other.opposes(run.moves) for run in runs):
                    return other
        return None

    def _faces(self, other: Progress, place: Progress) -> bool:
        first, stand = place.stand.hops[0].run.moves[0].reversed, other.stand
        for _ in range(MOST_RUNS):
            if not stand.hops:
                break
            if any(first in hop.run.moves for hop in stand.hops):
                return True
            stand = stand.hops[0].to
        return False

    def _comes_first(self, other: Progress, place: Progress, stand: Stand, start: float) -> bool:
        """The other train has the better right to the track from `stand` to the next refuge."""
        thirds = 0
        for third in self._places:
            if third is not place and third is not other:
                thirds |= third.stand.held
        track, end = 0, start + STARTING
        for _ in range(MOST_RUNS):
            if not stand.hops or end > HORIZON:
                break
            hops = stand.hops
            refuges = [hop for hop in hops if not hop.to.held & other.now.must]
            free = refuges and not any(hop.to.held & thirds for hop in hops)
            run, stand = refuges[-1] if free else hops[0]
            track |= run.circuits & ~(stand.held if free else 0)
            end += self._runs.seconds(run, place.train.kind)
            if free:
                break
        due = self._due(other, track & other.now.must)
        if other.rank < place.rank:
            return due == 0
        return due < (end + CLEARANCE if other.rank > place.rank else start)

    def _due(self, place: Progress, track: int) -> float:
        if place.claim & track:
            return 0
        stand, seconds = place.stand, place.seconds + STARTING * (not place.train.moving)
        for _ in range(MOST_RUNS):
            if not stand.hops or seconds > HORIZON:
                break
            run, stand = stand.hops[0]
            if run.circuits & track:
                return seconds
            seconds += self._runs.seconds(run, place.train.kind)
        return inf
