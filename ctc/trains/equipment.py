"""A plant's drawbridges, staffs and cab signals at work, and what each has to say."""

from ctc.api.snapshot import DeviceView
from ctc.clock.scheduler import Scheduler
from ctc.field.spans import Span
from ctc.field.trackside import Trackside
from ctc.records.log import Log
from ctc.trains.cabs import Cab
from ctc.trains.roster import Roster
from ctc.trains.staffs import Carriers


class Equipment:
    def __init__(
        self, roster: Roster, trackside: Trackside, scheduler: Scheduler, log: Log
    ) -> None:
        self._field = field = trackside.field
        self.spans = {name: Span(trackside, name) for name in field.plant.bridges}
        self.staffs = {n: Carriers(n, roster, field, scheduler, log) for n in field.plant.staffs}
        self.cabs = {name: Cab(name, roster, field, scheduler) for name in field.plant.cabs}

    def views(self) -> tuple[DeviceView, ...]:
        return (
            *map(self._bridge, self.spans),
            *map(self._staff, self.staffs),
            *map(self._cab, self.cabs),
        )

    def _bridge(self, name: str) -> DeviceView:
        field, bridge = self._field, self._field.plant.bridges[name]
        if not field.read(f"bridge.{name}.seated"):
            state = "closing" if field.read(f"bridge.{name}.lever") else "open"
        else:
            state = "unlocked" if field.read(f"bridge.{name}.unlocked") else "locked"
        reasons = field.interlocking.reasons(bridge.free) if state == "locked" else []
        return DeviceView("bridge", name, (state,), tuple(reasons))

    def _staff(self, name: str) -> DeviceView:
        field, staff = self._field, self._field.plant.staffs[name]
        state = field.engine.state(staff.device)
        box = dict(zip(("in-first", "in-second"), staff.part.boxes, strict=False)).get(state)
        return DeviceView("staff", name, (box or "out",), tuple(self.staffs[name].where()))

    def _cab(self, name: str) -> DeviceView:
        cab, state = self.cabs[name], self._field.engine.state(self._field.plant.cabs[name].device)
        whistle = (state,) if state in ("warning", "overdue") else ()
        riding = f"it is on {cab.train.name}" if cab.train else "it is on no train"
        return DeviceView("cab", name, (cab.shown, *whistle), (riding,))
