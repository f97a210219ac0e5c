"""The keys that work anywhere on the console. Those with a tooltip are in the palette, by it."""

from textual.binding import Binding, BindingType

from panels.console.base_app import QUIT
from panels.console.prompt import DIGITS

DRAWERS = [
    Binding("v", "app.show('field')", "the field: aspects and crews", tooltip="Field view"),
    Binding("a", "app.show('authorities')", "authorities in effect", tooltip="Authorities"),
    Binding("g", "app.show('graph')", "the train graph", tooltip="Train graph"),
    Binding("h", "app.show('sheet')", "the train sheet", tooltip="Train sheet"),
    Binding("d", "app.show('delays')", "the delays, train by train", tooltip="Delays"),
    Binding("b", "app.show('boards')", "I/O boards and their points", tooltip="Boards"),
]

KEYS: list[BindingType] = [
    Binding("1", "answer(1)", "clear the calling train", key_display="1-9"),
    *(Binding(str(n), f"answer({n})") for n in range(2, DIGITS + 1)),
    Binding("t", "train", "go to the next train"),
    Binding("slash", "find(False)", "go to a station by name"),
    Binding("left_square_bracket", "station(-1)", "the next station", key_display="[ ]"),
    Binding("right_square_bracket", "station(1)"),
    Binding("home", "end(-1)", "the west end; end, the east"),
    Binding("end", "end(1)"),
    Binding("shift+left", "pan(-1, 0)", "with arrows, slide the board", key_display="shift"),
    Binding("shift+right", "pan(1, 0)"),
    Binding("pageup,shift+up", "pan(0, -1)", "and pgdn, on a tall plant"),
    Binding("pagedown,shift+down", "pan(0, 1)"),
    Binding("colon", "command", "type a command"),
    Binding("ctrl+p", "find(True)", "the palette: find anything"),
    Binding("escape", "levers", "back to the levers"),
    *DRAWERS,
    Binding("p", "pause", "pause or resume", tooltip="Pause"),
    Binding("minus", "speed(-1)", "slower, faster", key_display="- +"),
    Binding("plus,equals_sign", "speed(1)"),
    Binding("k", "cut_out", "cut the OS bell out, or in", tooltip="Bell"),
    Binding("question_mark,f1", "keys", "the keys and symbols", tooltip="Help"),
    Binding(QUIT, "quit", "leave the console", priority=True, tooltip="Quit"),
]
