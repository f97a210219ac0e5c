"""Simulated boards for a wiring file, worked from the keyboard."""

import shlex
import sys
import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

from ctc.api.errors import CommandError
from ctc.api.words import split
from ctc.commands.arguments import find
from ctc.files import FileError
from ctc.model.wiring import RailroadWiring
from hal import HalError
from interlocking.support.names import spelt_out
from panels.cli.options import NeededWiring, PlantArgument, flag, territory_from, wiring_from
from panels.cli.stopping import stopped_by_signals

if TYPE_CHECKING:
    from hal.sim import SimulatedRack

_USAGE = "Type on POINT, off POINT, press POINT, unplug BOARD, plug BOARD or quit."
_PRESS, _LOOK = 0.3, 0.02


def simulate(
    plant: PlantArgument,
    wiring: NeededWiring,
    paced: Annotated[bool, flag("--paced", "Take as long as the baud rate.")] = False,
) -> None:
    """Run a simulated board for each board of a wiring file, and print its outputs."""
    from ctc.testing.rig import set_at_rest
    from hal.sim import SimulatedRack

    territory = territory_from(plant)
    loaded = wiring_from(wiring, territory)
    try:
        rack = SimulatedRack(loaded, paced=paced, same_ports=True)
    except (OSError, HalError) as error:
        raise FileError(f"{wiring}: its boards cannot be simulated: {error}") from None
    done = threading.Event()
    with stopped_by_signals(), rack, suppress(KeyboardInterrupt):
        set_at_rest(rack, territory)
        words = ["leverman", "run", plant, "--wiring", str(wiring)]
        moved = {
            name if spec.has_names else spec.port: rack.wiring.boards[name].port
            for name, spec in loaded.boards.items()
        }
        words += [w for old, new in moved.items() if old != new for w in ("--port", f"{old}={new}")]
        print(f"In another terminal: {spelt_out(shlex.join(words))}\n{_USAGE}", flush=True)
        threading.Thread(target=_show_outputs, args=(rack, done), daemon=True).start()
        try:
            _obey(rack, loaded)
        finally:
            done.set()


def _obey(rack: "SimulatedRack", loaded: RailroadWiring) -> None:
    for line in sys.stdin:
        try:
            verb, *names = split(line) or [""]
            verb, name = verb.lower(), " ".join(names)
            if verb == "quit":
                return
            if verb in ("on", "off", "press"):
                point = find("wired input", name, loaded.inputs)
                rack.set(point, verb != "off")
                if verb == "press":
                    time.sleep(_PRESS)
                    rack.set(point, False)
            elif verb in ("plug", "unplug"):
                (rack.plug if verb == "plug" else rack.unplug)(find("board", name, loaded.boards))
            elif verb:
                raise CommandError(_USAGE)
        except CommandError as error:
            print(spelt_out(str(error)), file=sys.stderr)
    # With no keyboard, as under another program, serve until stopped.
    while not sys.stdin.isatty():
        time.sleep(60)


def _show_outputs(rack: "SimulatedRack", done: threading.Event) -> None:
    shown = {point: rack.get(point) for point in rack.wiring.outputs}
    while not done.wait(_LOOK):
        for point, before in shown.items():
            shown[point] = rack.get(point)
            if shown[point] != before:
                print(spelt_out(f"{point} {'on' if shown[point] else 'off'}"), flush=True)
