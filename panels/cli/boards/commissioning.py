"""Checking wires one by one, with no railroad running."""

import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Annotated

import typer

from ctc.files import load_plant
from ctc.points import ALIVE, READINGS
from ctc.wires.harness import BEAT, FIRST_SCAN
from ctc.wires.hookup import Hookup
from ctc.wires.lights import at_stop
from hal.scanner import Scanner
from hal.wiring import Terminal, Wiring
from interlocking.names import spelt_out
from panels.cli.options import NeededWiring, PlantArgument, Ports, hookup_from
from panels.cli.stopping import report_unstopped, stopped_by_signals


def watch(
    plant: PlantArgument,
    wiring: NeededWiring,
    port: Ports = None,
    seconds: Annotated[float | None, typer.Option(min=0, help="Stop after this long.")] = None,
) -> None:
    """Print each input as it changes, until Ctrl-C. No output is written."""
    hookup = hookup_from(wiring, load_plant(plant), port)
    screws = {
        f"{board}.{label}": Terminal(board, label)
        for board, spec in hookup.boards.items()
        for label in spec.input_terminals
    }

    def show(levels: Mapping[str, bool | None]) -> None:
        for screw, level in levels.items():
            meaning = ", ".join(
                f"{point} {READINGS[end.value(level)]}"
                for point, end in hookup.inputs.items()
                if f"{end.board}.{end.label}" == screw
            )
            # A numbered terminal is unknown only with its whole board, which is reported.
            if level is not None or hookup.boards[screws[screw].board].has_names:
                print(spelt_out(f"{screw:<16} {READINGS[level]:<4} {meaning}"), flush=True)

    scanner = Scanner(Wiring(hookup.boards, screws, {}), show, _show_health)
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
        bool, typer.Option("--switches", help="Throw the switches too. Clear the track first.")
    ] = False,
    spare: Annotated[bool, typer.Option("--spare", help="Terminals with no point, too.")] = False,
) -> None:
    """Turn the outputs on one at a time, and name each. Signals are left at Stop."""
    territory = load_plant(plant)
    hookup = hookup_from(wiring, territory, port)
    drives = [point for point in hookup.outputs if point.startswith("switch.")]
    lights = [point for point in hookup.outputs if point not in (*drives, ALIVE)]
    steps = {
        screw: (terminal, point)
        for screw, terminal, point in _screws(hookup)
        if point in lights or (switches and point in drives) or (spare and not point)
    }
    outputs: dict[str, tuple[Terminal, ...]] = {
        screw: (terminal,) for screw, (terminal, _) in steps.items()
    }
    outputs |= {ALIVE: hookup.outputs[ALIVE]} if ALIVE in hookup.outputs else {}
    scanner = Scanner(Wiring(hookup.boards, {}, outputs), lambda _: None, _show_health)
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
            scanner.beat()
            threading.Thread(target=beat, daemon=True).start()
            for screw, (_, point) in steps.items():
                if ".coil-" in point:
                    scanner.pulse(screw, hookup.pulse(point.split(".", 1)[1].rpartition(".")[0]))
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


def _screws(hookup: Hookup) -> Iterator[tuple[str, Terminal, str]]:
    wired = {(t.board, t.label): (t, p) for p, ends in hookup.outputs.items() for t in ends}
    for board, spec in hookup.boards.items():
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
