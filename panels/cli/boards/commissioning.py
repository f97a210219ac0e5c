"""Checking wires one by one, with no railroad running."""

import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Annotated

import typer

from ctc.field.field import Reading
from ctc.files import FileError
from ctc.model.points import ALIVE, READINGS
from ctc.model.wiring import RailroadWiring
from ctc.wires.apparatus import BEAT
from ctc.wires.board_io import FIRST_SCAN
from ctc.wires.lights import at_stop
from ctc.wires.motors import Motor
from hal.scan.scanner import Scanner
from hal.wiring import Terminal, Wiring
from interlocking.support.names import spelt_out
from panels.cli.options import NeededWiring, PlantArgument, Ports, flag, territory_from, wiring_from
from panels.cli.stopping import report_unstopped, stopped_by_signals


def watch(
    plant: PlantArgument,
    wiring: NeededWiring,
    port: Ports = None,
    seconds: Annotated[float | None, typer.Option(min=0, help="Stop after this long.")] = None,
) -> None:
    """Print each input as it changes, until Ctrl-C. No output is written."""
    loaded = wiring_from(wiring, territory_from(plant), port)
    screws = {
        f"{board}.{label}": Terminal(board, label)
        for board, spec in loaded.boards.items()
        for label in spec.input_terminals
    }

    def show(levels: Mapping[str, bool | None]) -> None:
        for screw, level in levels.items():
            meaning = ", ".join(
                f"{point} {READINGS[end.value(level)]}"
                for point, end in loaded.inputs.items()
                if f"{end.board}.{end.label}" == screw
            )
            # A numbered terminal is unknown only with its whole board, which is reported.
            if level is not None or loaded.boards[screws[screw].board].has_names:
                print(spelt_out(f"{screw:<16} {READINGS[level]:<4} {meaning}"), flush=True)

    # Any output might be a motor's, since the wiring file is what is being checked.
    outputs: dict[str, tuple[Terminal, ...]] = {s: (end,) for s, end, _ in _screws(loaded)}
    scanner = Scanner(Wiring(loaded.boards, screws, outputs), show, _show_health, motors=outputs)
    scanner.start()
    try:
        with suppress(KeyboardInterrupt):
            time.sleep(1e6 if seconds is None else seconds)
    finally:
        scanner.stop({})


def walk(
    plant: PlantArgument,
    wiring: NeededWiring,
    port: Ports = None,
    seconds: Annotated[
        float | None, typer.Option(min=0, help="Hold each this long, and not until Enter.")
    ] = None,
    switches: Annotated[
        bool, flag("--switches", "Throw the switches too. Clear the track first.")
    ] = False,
    spare: Annotated[bool, flag("--spare", "Terminals with no point, too.")] = False,
) -> None:
    """Turn the outputs on one at a time, and name each. Signals are left at Stop."""
    territory = territory_from(plant)
    loaded = wiring_from(wiring, territory, port)
    drives = [point for point in loaded.outputs if point.startswith("switch.")]
    lights = loaded.lights()
    kept = [] if switches else loaded.machines(territory.graph.switches)
    kept = list(filter(loaded.is_on_relays, kept))
    relays = [point for group in kept for point in loaded.motor_outputs(group)]
    steps = {
        screw: (terminal, point)
        for screw, terminal, point in _screws(loaded)
        if point in lights or (switches and point in drives) or (spare and not point)
    }
    outputs: dict[str, tuple[Terminal, ...]] = {s: (end,) for s, (end, _) in steps.items()}
    outputs |= {p: loaded.outputs[p] for p in (*relays, ALIVE) if p in loaded.outputs}
    readings: dict[str, Reading] = dict.fromkeys(loaded.inputs)
    wired = Wiring(loaded.boards, loaded.inputs, outputs)
    scanner = Scanner(wired, readings.update, _show_health, motors=relays)
    stop, done = at_stop(territory, lights), threading.Event()
    resting = {screw: point for screw, (_, point) in steps.items() if point not in drives}

    def beat() -> None:
        while not done.wait(BEAT):
            scanner.beat()

    with stopped_by_signals():
        scanner.write(dict.fromkeys(resting, False))
        scanner.start()
        try:
            scanner.wait_first_scan(FIRST_SCAN)
            _hold_motors([Motor(g, loaded, scanner) for g in kept], loaded, scanner, readings)
            scanner.beat()
            threading.Thread(target=beat, daemon=True).start()
            for screw, (_, point) in steps.items():
                if ".coil-" in point:
                    scanner.pulse(screw, loaded.pulse(point.split(".", 1)[1].rpartition(".")[0]))
                else:
                    scanner.write({screw: True})
                    resting.setdefault(screw, point)
                print(spelt_out(f"{screw:<16} {point or 'spare'}"), flush=True)
                if not _pause(seconds):
                    break
                scanner.write({screw: False})
        finally:
            done.set()
            report_unstopped(scanner.stop({s: stop.get(p, False) for s, p in resting.items()}))


def _hold_motors(
    motors: Iterable[Motor],
    loaded: RailroadWiring,
    scanner: Scanner,
    readings: Mapping[str, Reading],
) -> None:
    """Drive each to where it lies, if the walk would otherwise write it or give it power."""
    gives_power, withheld = ALIVE in loaded.outputs, scanner.withheld()
    motors = [m for m in motors if gives_power or withheld & loaded.boards_of(m.outputs)]
    powered = not gives_power or bool(scanner.found(ALIVE))
    deadline = time.monotonic() + FIRST_SCAN
    while time.monotonic() < deadline and not all(m.can_read(readings) for m in motors):
        time.sleep(0.01)
    for motor in motors:
        motor.find_at_start(readings, powered)
    unsure = [m for m in motors if m.is_unknown or (m.displaced and not powered)]
    if unsure and not (loaded.confirms_in_advance and all(m.can_read(readings) for m in unsure)):
        _ask_to_move([name for motor in unsure for name in motor.switches])
    for motor in motors:
        if motor.is_unknown:
            motor.throw("normal")
        motor.hold()
    deadline = time.monotonic() + FIRST_SCAN
    while late := [m for m in motors if m.position and not m.acknowledged and m not in unsure]:
        if time.monotonic() > deadline:
            raise FileError(f"the relay of switch {late[0].switches[0]} cannot be set; mend it")
        time.sleep(0.01)


def _ask_to_move(switches: list[str]) -> None:
    doubt = spelt_out(f"Switch {', '.join(switches)} might move, since nothing tells how it lies")
    if sys.stdin.isatty():
        print(f"{doubt}. Is it clear of trains? [y/N] ", end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().strip().lower() in ("y", "yes"):
            return
    raise FileError(
        f'{doubt}; clear the track, and give --switches or set unknown_switches = "normal" '
        "under [parts]"
    )


def _screws(loaded: RailroadWiring) -> Iterator[tuple[str, Terminal, str]]:
    wired = {(t.board, t.label): (t, p) for p, ends in loaded.outputs.items() for t in ends}
    for board, spec in loaded.boards.items():
        for label in spec.output_terminals:
            yield f"{board}.{label}", *wired.get((board, label), (Terminal(board, label), ""))


def _pause(seconds: float | None) -> bool:
    """False when the builder has had enough."""
    if seconds is not None:
        time.sleep(seconds)
        return True
    print("  Enter for the next, q to stop: ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().lower()[:1] not in ("", "q")


def _show_health(board: str, fault: str | None) -> None:
    health = f"has failed: {fault}" if fault else "answers"
    print(spelt_out(f"Board {board} {health}"), flush=True)
