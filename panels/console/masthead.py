"""The top line: the plant's name, the OS bell, the clock, pause and speed."""

from functools import partial
from math import inf
from time import monotonic
from typing import ClassVar

from textual.timer import Timer

from ctc.commands.posts import ALL, VIEW
from ctc.commands.reach import RAILROAD
from panels.console.canvas import Canvas, shorten
from panels.console.pane import Pane, inks
from panels.presenter.state import UiState

SPEEDS = (1, 2, 5, 10, 20, 60, 120)
RING_SECONDS = 1.5


class Masthead(Pane):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("ringing")

    def __init__(self, ui: UiState) -> None:
        super().__init__(ui)
        self._strokes = ui.snapshot.bells
        self._ringing: Timer | None = None
        self.audible = True
        self._sounded = -inf

    def subject(self) -> object:
        runner = self.ui.runner
        clock = self.ui.territory.clock(runner.now())
        return self.ui.news, clock, runner.pace.paused, runner.pace.speed

    def redraw(self) -> None:
        if self._strokes != self.ui.snapshot.bells:
            self._strokes = self.ui.snapshot.bells
            if self._ringing:
                self._ringing.stop()
            self._ringing = self.set_timer(RING_SECONDS, self._fall_silent)
            # On a fast clock the strokes would run together into a buzz.
            if self.audible and monotonic() - self._sounded > RING_SECONDS:
                self._sounded = monotonic()
                self.app.bell()
        super().redraw()

    def paint(self, canvas: Canvas) -> None:
        ui, runner = self.ui, self.ui.runner
        bell = f"OS bell {self._strokes}" if self.audible else "bell cut out"
        rung = (f"(({bell}))", "ringing") if self._ringing else (f"  {bell}  ", "dim")
        pause = (" PAUSED ", "ringing") if runner.pace.paused else (" pause ", "key")
        post = "view only" if ui.post == VIEW else shorten(ui.post, canvas.width // 4)
        sets_clock = ui.posts.holds(ui.post, RAILROAD)
        parts = [
            ("" if ui.post == ALL else f" {post} ", "key", None),
            (" LINE DOWN " if ui.snapshot.stale else "", "alarm", None),
            (" AUTO " if ui.snapshot.automatic - set(ui.territory.posts) else "", "key", None),
            (*rung, self.cut_out),
            (f" {ui.territory.clock(runner.now())} ", "bright", None),
            (*pause, self.pause) if sets_clock or runner.pace.paused else ("", "dim", None),
            (" - " if sets_clock else "", "key", partial(self.change_speed, -1)),
            (f"{runner.pace.speed:g}x", "bright", None),
            (" + " if sets_clock else "", "key", partial(self.change_speed, 1)),
        ]
        x = max(canvas.width - sum(len(text) + 1 for text, _, _ in parts), canvas.width // 4)
        canvas.write(1, 0, shorten(ui.territory.name, x - 1), "bright")
        for text, ink, press in parts:
            x = canvas.write(x, 0, text, ink, press) + 1

    def cut_out(self) -> None:
        self.audible = not self.audible
        self.redraw()

    def pause(self) -> None:
        self.order("resume" if self.ui.runner.pace.paused else "pause")

    def change_speed(self, step: int) -> None:
        now = self.ui.runner.pace.speed
        beyond = [speed for speed in SPEEDS[::step] if (speed - now) * step > 0]
        if beyond:
            self.order(f"speed {beyond[0]}")

    def _fall_silent(self) -> None:
        self._ringing = None
        self.redraw()
