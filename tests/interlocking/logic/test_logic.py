import pytest

from interlocking.logic.builder import LogicBuilder
from interlocking.logic.compiler import Program
from interlocking.logic.engine import Engine
from interlocking.logic.tables import Step, Table

FLIP = Table(
    "flip",
    {"up": "is up", "down": "is down"},
    (Step("fall", ("up",), "down"), Step("rise", ("down",), "up")),
)


def test_logic_that_never_settles_stops():
    logic = LogicBuilder()
    go = logic.input("go", "", "")
    logic.device(FLIP, "1").guard(fall=go, rise=go)
    engine = Engine(Program(logic.build()))
    engine.apply({go: True}, 0)
    assert engine.changed == {"running": False}


def test_stopped_logic_puts_every_signal_to_stop_and_says_so(railroad):
    play = railroad()
    play("route 2R east")
    play.railroad.field.control({play.railroad.territory.plant.logic.running: False})
    assert "did not settle" in play.why("2R")[0]
    assert play.aspects() == {} and "did not settle" in play.logged("alarm")[0]


def test_terms_cannot_be_joined_with_python_and():
    logic = LogicBuilder()
    with pytest.raises(TypeError):
        assert logic.input("a", "", "") and logic.input("b", "", "")


def test_showing_a_term_does_not_walk_the_whole_logic():
    logic = LogicBuilder()
    term = logic.running
    for name in "abcdefgh":
        device = logic.device(FLIP, name)
        device.guard(fall=term, rise=~term)
        term = device.is_("up")
    assert len(repr(term)) < 1000
    for _ in range(8):
        term = logic.relay("twice", term | ~term)
    assert len(repr(term)) < 1000
