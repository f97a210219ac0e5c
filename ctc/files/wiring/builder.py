"""Put points on terminals, one wire at a time, and refuse what could not work."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import permutations

from ctc.files.mistakes import Mistakes, Place, refusal
from ctc.files.wiring.point_list import Wire
from ctc.model.points import Point
from ctc.model.territory import Territory
from ctc.model.wiring import DRIVES, SwitchParts
from hal.models.mqtt import topic_of
from hal.spec import BoardSpec, Use
from hal.wiring import Terminal
from interlocking.description.plan import POSITIONS
from interlocking.support.names import tidy
from interlocking.support.problems import no_such

_MOST_NAMED = 12


class WiringBuilder:
    """A board that is None has mistakes of its own, so its terminals are taken on trust."""

    def __init__(
        self,
        territory: Territory,
        boards: Mapping[str, BoardSpec | None],
        mistakes: Mistakes,
        mirrored: bool = False,
    ) -> None:
        self._territory, self._boards, self._mistakes = territory, boards, mistakes
        self._points = territory.points
        self._names = dict.fromkeys((*self._points.by_name, *self._points.aliases))
        self.inputs: dict[str, Terminal] = {}
        self.outputs: dict[str, tuple[Terminal, ...]] = {}
        self.switches: dict[str, SwitchParts] = {}
        self._mirrored = mirrored
        self._wired: dict[str, Place] = {}
        self._booked: dict[tuple[object, ...], list[tuple[Point, bool, Place]]] = {}

    def connect(self, wire: Wire) -> None:
        place = wire.place
        with self._mistakes.caught():
            name = _resolve("point", wire.point, self._names, Place(place.file, place.line))
            point = self._points.by_name[self._points.aliases.get(name, name)]
            if self._mirrored:
                point = replace(
                    point, direction="input" if point.direction != "input" else "output"
                )
            for written in filter(str.strip, re.split("[,;\n]", wire.terminals)):
                if point.direction == "input" and point.name in self._wired:
                    message = f"{point.name} is already wired at {self._wired[point.name]}"
                    raise refusal(place, f"{message}; an input reads one terminal")
                self._wired.setdefault(point.name, place)
                terminal = self._terminal(written.strip(), point, place)
                if point.direction == "input":
                    self.inputs[point.name] = terminal
                else:
                    self.outputs[point.name] = (*self.outputs.get(point.name, ()), terminal)

    def fit(self, written: str, parts: SwitchParts, place: Place) -> None:
        with self._mistakes.caught():
            name = _resolve("switch", written, self._territory.graph.switches, place)
            self.switches[name] = parts
            if not self._drives(name):
                message = f"switch {name} has no machine wired; wire one, or remove this"
                raise refusal(place, message)
            if parts.detection == "timed" and self._has_contact(name):
                raise refusal(place, f'switch {name} has contacts; remove detection = "timed"')

    def fitted(self, board: str, spec: BoardSpec) -> BoardSpec:
        """The board, with the terminals that its points have named if it has none of its own."""
        if not spec.has_names:
            return spec
        inputs = sorted(t.label for t in self.inputs.values() if t.board == board)
        ends = ((t, point) for point, terminals in self.outputs.items() for t in terminals)
        uses = {t.label: _use(point) for t, point in ends if t.board == board}
        return spec.naming(inputs, dict(sorted(uses.items())))

    def check_switches(self) -> None:
        for switch in self._territory.graph.switches:
            for ends in DRIVES.values():
                for one, other in permutations((f"switch.{switch}.{end}" for end in ends), 2):
                    if one in self._wired and other not in self._wired:
                        message = (
                            f"{other} is not wired; wire both of a switch's drives, or neither"
                        )
                        self._mistakes.add(self._wired[one], message)
            if len(drives := self._drives(switch)) > 1:
                message = f"{drives[0]} is wired too; a switch has one machine, so remove one"
                self._mistakes.add(self._wired[drives[1]], message)

    def _has_contact(self, switch: str) -> bool:
        return any(f"switch.{switch}.{position}" in self._wired for position in POSITIONS)

    def _drives(self, switch: str) -> list[str]:
        points = (f"switch.{switch}.{ends[0]}" for ends in DRIVES.values())
        return [point for point in points if point in self._wired]

    def check_field(self, place: Place) -> None:
        timed = (name for name, parts in self.switches.items() if parts.detection == "timed")
        detected = (*timed, *filter(self._has_contact, self._territory.graph.switches))
        excused = {f"switch.{name}.{position}" for name in detected for position in POSITIONS}
        spare = self._territory.spare_inputs
        missing = [
            name
            for name, point in self._points.by_name.items()
            if (point.place, point.direction) == ("field", "input")
            and not point.optional
            and name not in self._wired
            and name not in excused
            and name not in spare
        ]
        for name in missing[:_MOST_NAMED]:
            message = f"{name} is not wired, and a wired field simulates no input"
            other = (
                ', or detection = "timed" under [switches]' if name.startswith("switch.") else ""
            )
            self._mistakes.add(place, f"{message}; give it a terminal{other}")
        if more := missing[_MOST_NAMED:]:
            self._mistakes.add(
                place,
                f"{len(more)} more field inputs are not wired; `leverman points` lists them all",
            )

    def _terminal(self, written: str, point: Point, place: Place) -> Terminal:
        inverted, text = written.startswith("!"), tidy(written).removeprefix("!").strip()
        # A terminal's name may have dots of its own, after its slash.
        named = (n for n, spec in self._boards.items() if not spec or spec.has_names)
        board = next((n for n in named if re.match(rf"{re.escape(n)}\.[^.]*/", text, re.I)), "")
        board = board or text.rpartition(".")[0]
        label = text[len(board) + 1 :]
        if not board:
            example = f"{next(iter(self._boards), 'relays')}.{point.direction.removesuffix('put')}1"
            raise refusal(place, f'"{written}" is not a terminal; write one like "{example}"')
        board, label = _resolve("board", board.strip(), self._boards, place), label.strip()
        spec, sense = self._boards[board], None
        if spec and not spec.has_names:
            label = _label(label, board, spec, point, place)
        elif "/" in label or spec:
            # One topic can give both of a switch's contacts, and its name is the motor's too.
            sense = inverted if point.direction == "input" else None
            try:
                if spec:
                    label = _kind_respelt(label, spec)
                    topic_of(spec, label)
            except ValueError as error:
                raise refusal(place, str(error)) from None
        booked = self._booked.setdefault((board, label, sense), [])
        for other, other_inverted, first in booked:
            if not self._may_share(point, other, inverted != other_inverted):
                message = f"{board}.{label} already has {first.subject}, at {first}"
                raise refusal(place, f"{message}; give each point a terminal of its own")
        booked.append((point, inverted, place))
        return Terminal(board, label, inverted)

    def _may_share(self, one: Point, other: Point, opposite: bool) -> bool:
        """Switches on one lever may share their wires, and one contact may tell of both sides."""
        switches = self._territory.graph.switches
        (name, end), (other_name, other_end) = (
            each.name.removeprefix("switch.").rpartition(".")[::2] for each in (one, other)
        )
        if not all(p.name.startswith("switch.") for p in (one, other)) or one.name == other.name:
            return False
        if name not in switches or other_name not in switches:
            return False
        if name != other_name and switches[name].group != switches[other_name].group:
            return False
        if opposite:
            return one.direction == "input" and {end, other_end} == set(POSITIONS)
        return end == other_end


def _use(point: str) -> Use:
    if point.startswith("switch.") and point.endswith(DRIVES["stall"] + DRIVES["two-wire"]):
        return "motor"
    return "pulse" if point == "bell" or point.endswith(DRIVES["twin-coil"]) else "level"


def _kind_respelt(label: str, spec: BoardSpec) -> str:
    """The kind in KIND/NAME is a keyword. The name is part of a topic, where case matters."""
    kind, slash, name = label.partition("/")
    own = spec.settings.get("kinds", ())
    if slash and kind not in own:
        kind = next((k for k in own if k.lower() == kind.strip().lower()), kind.strip().lower())
    return kind + slash + name.strip()


def _label(written: str, board: str, spec: BoardSpec, point: Point, place: Place) -> str:
    own, others, other_way = spec.input_terminals, spec.output_terminals, "output"
    if point.direction == "output":
        own, others, other_way = others, own, "input"
    label = re.sub(r"(?<=\D)0+(?=\d)", "", written.casefold().replace(" ", ""))
    if label in own:
        return label
    what = f"{point.direction}s"
    has = f"its {what} are {own[0]} to {own[-1]}" if own else f"it has no {what}"
    if label in others:
        raise refusal(
            place,
            f"this point is an {point.direction}, but {board}.{label} is an {other_way}; {has}",
        )
    raise refusal(place, f'board "{board}" has no terminal "{written}"; {has}')


def _resolve(what: str, written: str, known: Collection[str], place: Place) -> str:
    """The name itself, or the only one that differs from it by letter case alone."""
    if (written := tidy(written)) in known:
        return written
    alike = [name for name in known if name.casefold() == written.casefold()]
    if len(alike) != 1:
        raise refusal(place, no_such(what, written, known))
    return alike[0]
