"""The automatic dispatcher. It remembers nothing: each look starts from the trains and levers."""

from collections.abc import Hashable

from ctc.automatic.courses import Hop, Stand
from ctc.automatic.deadlock import Search
from ctc.automatic.levers import Levers
from ctc.automatic.meets import Meets
from ctc.automatic.progress import Progress, Survey
from ctc.clock.scheduler import Timer
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.trains.arrivals import Arrivals
from ctc.trains.calls import Calls
from ctc.trains.train import Train
from ctc.trains.way import Leg
from interlocking.logic.tables import Device, Step

# How soon it looks after a call or the unlocking of track, after any other change, and how often
# while a train waits for what is not announced, such as a mended lamp.
PROMPTLY, PRESENTLY, AGAIN = 4.0, 20.0, 60.0


class Forecast:
    """The trains, and those of them that are `stranded` whatever is done.

    It counts on no blocked or failed track if it can do without, and on a yard only if it must.
    """

    def __init__(
        self,
        survey: Survey,
        levers: Levers,
        places: list[Progress],
        answers: dict[Hashable, set[int]],
    ) -> None:
        closed, outcomes = levers.closed(survey.runs, places), []
        for avoid, yards in [*([(True, False)] if closed else []), (False, False), (False, True)]:
            places = survey.survey(yards) if yards else places
            search = Search(closed if avoid else frozenset(), answers)
            stranded = frozenset(search.stranded([place.now for place in places]))
            if not (avoid and stranded):
                outcomes.append((stranded, places, search, yards))
            if not stranded:
                break
        self.stranded, self.places, self.search, self.yards = min(outcomes, key=lambda o: len(o[0]))

    def allows(self, number: int, stand: Stand) -> bool:
        """With that train moved, or added, it can finish and so can all that could before."""
        stands = [place.now for place in self.places]
        stands[number : number + 1] = [stand]
        spare = self.stranded - {number}
        return self.search.stranded(stands, spare) <= spare


class Dispatcher(RailroadPart):
    """It acts only through `levers`, and by keeping a train of `arrivals` waiting outside."""

    def __init__(
        self, field: Field, survey: Survey, levers: Levers, calls: Calls, arrivals: Arrivals
    ) -> None:
        super().__init__(field)
        self._places, self._runs, self._levers = survey, survey.runs, levers
        self._everything = False
        self._timer = Timer(self.scheduler, self._work)
        self._answers: dict[Hashable, set[int]] = {}
        self._reported: list[str] = []  # only so that the self.log does not repeat itself
        field.step_listeners.append(self._stepped)
        calls.listeners.append(self._wake)
        arrivals.on_wait = self._wake
        arrivals.accepts = self._accepts

    def take(self, levers: frozenset[str], everything: bool) -> None:
        """With `everything` it also has the track where no lever can hold a train."""
        self._everything = everything
        self._levers.take(levers)
        self._wake()

    def _wake(self, seconds: float = PROMPTLY) -> None:
        if self._levers.own:
            self._timer.no_later_than(self.scheduler.now + seconds)

    def _stepped(self, device: Device, step: Step) -> None:
        self._levers.note(device)
        self._wake(PROMPTLY if step.name in ("leave", "time_up") else PRESENTLY)

    def _work(self) -> None:
        levers = self._levers
        if not levers.own:
            return
        places = self._places.survey()
        if not levers.line_is_down:
            levers.tidy(places)
            while self._grant(places):
                places = self._places.survey()
        if levers.line_is_down or any(map(self._wants, places)):
            self._wake(AGAIN)

    def _wants(self, place: Progress) -> bool:
        """A signal is cleared two ahead of a train, so that it need not slow for it."""
        near = place.between <= place.train.moving
        mine = place.signal in self._levers.of_signal
        return mine and near and not place.second and bool(place.stand.hops)

    def _grant(self, places: list[Progress]) -> bool:
        """Line one route, if any train should have one."""
        wanting = [n for n, place in enumerate(places) if self._wants(place)]
        still = not any(place.under_way for place in places)
        if not wanting:
            return False
        meets = Meets(self._runs, places)
        if not still and not any(self._hopeful(places[n], places, meets) for n in wanting):
            return False
        forecast = Forecast(self._places, self._levers, places, self._answers)
        places, meets = forecast.places, Meets(self._runs, forecast.places)
        self._report([places[n].train.name for n in sorted(forecast.stranded)], still)
        wanting.sort(key=lambda n: (-places[n].rank, places[n].seconds * places[n].train.moving))
        # A way that leads no nearer is taken only when nothing else will move.
        for roundabout in (False, True)[: 1 + still]:
            for turn, number in enumerate(wanting):
                place, before = places[number], [places[n] for n in wanting[:turn]]
                if self._hopeful(place, places, meets) and self._serve(
                    number, forecast, meets, before, roundabout
                ):
                    return True
        return False

    def _hopeful(self, place: Progress, places: list[Progress], meets: Meets) -> bool:
        open_ = any(self._is_open(place, hop, places) for hop in place.stand.hops)
        return open_ and not meets.superior(place)

    def _serve(
        self,
        number: int,
        forecast: Forecast,
        meets: Meets,
        before: list[Progress],
        roundabout: bool,
    ) -> bool:
        places = forecast.places
        place = places[number]
        expected = meets.expected(place) if len(place.stand.hops) > 1 else None
        hops = sorted(meets.choices(place, expected), key=self._leads_to_a_fault)
        for hop in hops:
            if hop.to.cost >= place.stand.cost and not roundabout:
                continue
            ahead = [o for o in places if o is not place and hop.run.circuits & (o.held | o.claim)]
            # A stream of trains, or one that goes round and round, could hold the others for ever.
            greedy = ahead or (place.endless and place.train.moving)
            if greedy and any(self._is_waiting_for(other, hop.run.circuits) for other in before):
                continue
            if self._is_open(place, hop, places):
                if forecast.allows(number, place.after(hop)) and self._levers.line(hop.run.route):
                    self._tell(place, hop, meets.beside(place, hop), expected)
                    return True
            elif ahead and all(self._is_drawing_away(other, hop) for other in ahead):
                return False
        return False

    def _is_open(self, place: Progress, hop: Hop, places: list[Progress]) -> bool:
        """It may follow another train, but not face one or cut in ahead of one."""
        run = hop.run
        for other in places:
            if run.circuits & (other.held | other.claim):
                if other is place:
                    if self._runs.circuits(run.route.moves) & (place.held | place.claim):
                        return False
                elif other.opposes(run.moves) or not any(m in run.moves for m in other.path[:1]):
                    return False
        return self._levers.can_line(run.route)

    def _leads_to_a_fault(self, hop: Hop) -> bool:
        onward = hop.to.hops
        return bool(onward) and not any(self._levers.is_sound(each.run.route) for each in onward)

    @staticmethod
    def _is_waiting_for(place: Progress, circuits: int) -> bool:
        return all(hop.run.circuits & circuits for hop in place.stand.hops)

    @staticmethod
    def _is_drawing_away(other: Progress, hop: Hop) -> bool:
        clears = other.train.moving and not other.stand.held & hop.run.circuits
        return clears and not other.opposes(hop.run.moves)

    def _tell(
        self, place: Progress, hop: Hop, beside: Progress | None, expected: Progress | None
    ) -> None:
        hops = place.stand.hops
        if len(hops) > 1 and hop.run.signal and (other := beside or expected):
            station = self._runs.station_of.get(hop.run.moves[-1].piece.circuit)
            does = "holds the main" if hop is hops[0] else "takes the siding"
            where = station or f"signal {hop.run.signal}"
            text = f"{place.train.name} {does} at {where} for {other.train.name}"
            if all(event.text != text for event in self.log.recent):
                self.log("info", text)

    def _report(self, names: list[str], still: bool) -> None:
        if names and still and names != self._reported:
            cure = "reverse a train or remove one"
            self.log("alarm", f"No way is left for {', '.join(names)}: {cure}")
        if still or not names:
            self._reported = names

    def _accepts(self, train: Train, legs: list[Leg]) -> bool:
        """No signal holds a train at an edge, so the dispatcher holds it by not taking it yet."""
        if not (self._levers.own or self._everything):
            return True
        places, new = self._places.survey(), self._places.of(train, legs)
        if new.signal is None and self._everything:
            return not any(other.opposes(new.path) for other in places if other.train is not train)
        if new.signal not in self._levers.of_signal or not places:
            return True
        if any(place.train is train for place in places):
            return True  # it has had its signal
        track = new.held | new.claim
        for other in places:
            if track & (other.held | other.claim) and other.opposes(new.path):
                return False
            if self._wants(other) and other.rank >= new.rank and self._is_waiting_for(other, track):
                return False
        forecast = Forecast(self._places, self._levers, places, self._answers)
        return forecast.allows(len(places), self._places.of(train, legs, forecast.yards).now)
