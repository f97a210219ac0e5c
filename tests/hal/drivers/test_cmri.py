"""C/MRI over a pty: the standard's bytes, nodes that depart from it, and a bus of many."""

from contextlib import closing

import pytest

from hal import BoardSpec
from hal.drivers.base import make_driver, unpack
from hal.errors import BadReplyError, HalError, NoReplyError
from hal.links import make_link
from hal.sim import SimulatedUnit
from hal.sim.bus import SimulatedBus

h = bytes.fromhex
POLL = h("FF FF 02 41 50 03")
ARDUINO = {"model": "cmri-arduino", "inputs": 24, "outputs": 48, "settle": 0.0}
AWKWARD = unpack(0x100302, 24)  # the bytes 02 03 10
DARK = (False,) * 48
ALL = range(48)


def node_spec(**keys):
    return BoardSpec(
        **{"model": "cmri-smini", "port": "pty", "baud": 115200, "timeout": 0.8} | keys
    )


@pytest.fixture
def bench(pty, keep):
    """A driver and a node, which is as the driver expects unless `really` describes it."""

    def make(really=None, **keys):
        node = SimulatedUnit(node_spec(**really or keys))
        spec = node_spec(**keys, port=keep(SimulatedBus([node])).port)
        driver = make_driver(spec, keep(closing(make_link(spec))))
        driver.initialise()
        return driver, node

    return make


def kinds(node):
    return "".join(chr(frame[4]) for frame in list(node.requests))


def lit(node):
    return [n for n in range(1, node.spec.outputs + 1) if node.output(n)]


def unanswered(driver):
    """Poll a node that will not answer, without sitting out the timeout."""
    patience, driver.link.patience = driver.link.patience, 0.02
    with pytest.raises(HalError):
        driver.read_inputs()
    driver.link.patience = patience
    driver.initialise()


@pytest.mark.parametrize(
    ("keys", "frame"),
    [
        ({}, "41 49 4D 00 00 00"),
        ({"settings": {"searchlights": [1]}}, "41 49 4D 00 00 01 10 03 00 00 00 00 00"),
        ({"unit": 127, "settings": {"reply_delay": 0x110}}, "C0 49 4D 01 10 10 00"),
        (
            {"model": "cmri-susic", "unit": 1}
            | {"settings": {"cards": ["out", "in", "in"], "card_bits": 24}},
            "42 49 4E 00 00 01 16",
        ),
        (
            {"model": "cmri-susic", "settings": {"cards": ["in", "in", "out", "out", "out"]}},
            "41 49 58 00 00 10 02 A5 10 02",
        ),
        (
            {"model": "cmri-cpnode", "inputs": 16, "outputs": 16},
            "41 49 43 00 00 00 00 10 02 10 02 FF FF FF FF FF FF",
        ),
    ],
)
def test_an_init_has_the_standards_bytes_and_wakes_the_node(bench, keys, frame):
    driver, node = bench(**keys)
    node.set_input(node.spec.inputs, True)
    driver.write_outputs([False] * node.spec.outputs, [0])
    assert driver.read_inputs() == (False,) * (node.spec.inputs - 1) + (True,)
    assert node.requests[0] == h(f"FF FF 02 {frame} 03")
    assert kinds(node).startswith("ITP")


@pytest.mark.parametrize(
    ("really", "reply"),
    [(None, "FF FF 02 41 52 10 02 10 03 10 10 03"), (ARDUINO, "FF FF 02 41 52 02 10 03 10 10 03")],
)
def test_special_bytes_are_escaped_and_a_bare_02_is_data(bench, really, reply):
    driver, node = bench(really)
    replies = []
    node.tamper = lambda data: replies.append(data) or data
    for terminal in (2, 9, 10, 21):
        node.set_input(terminal, True)
    driver.write_outputs(AWKWARD + DARK[24:], ALL)
    assert list(node.requests)[1:] == [h("FF FF 02 41 54 10 02 10 03 10 10 00 00 00 03"), POLL]
    assert lit(node) == [2, 9, 10, 21]
    assert driver.read_inputs() == AWKWARD
    assert replies[-1] == h(reply)


@pytest.mark.parametrize(
    ("reply", "bits"),
    [
        ("FF FF 02 41 52 FF FF 02 03", 0x02FFFF),  # data like the start of a frame
        ("FF 02 41 52 01 00 00 03", 1),  # the first FF lost as the line turned round
        ("FF FF 02 42 52 FF FF FF 03 FF FF 02 41 52 01 00 00 03", 1),  # after another node's
    ],
)
def test_a_reply_is_found_among_look_alikes(bench, reply, bits):
    driver, node = bench()
    driver.write_outputs(DARK, ALL)
    node.tamper = lambda _: h(reply)
    assert driver.read_inputs() == unpack(bits, 24)


@pytest.mark.parametrize(
    "reply",
    [
        "FF FF 02 42 52 01 00 00 03",
        "FF FF 02 41 54 01 00 00 03",
        "FF FF 02 41 52 01 00 03",
        "FF FF 02 41 52 01 00 00 00 03",
        "FF FF 02 41 52 01 00 10 03",
        "FF FF 02 41 52 01 FF FF 02 41 52 01 00 00 03",
    ],
)
def test_a_reply_needs_the_right_node_type_and_length(bench, reply):
    driver, node = bench()
    driver.write_outputs(DARK, ALL)
    node.tamper = lambda _: h(reply)
    unanswered(driver)


def test_a_node_of_another_size_is_told_the_cure(bench):
    driver, _ = bench(ARDUINO | {"inputs": 32})
    with pytest.raises(BadReplyError, match="4 bytes of inputs, not 3; check model"):
        driver.read_inputs()


def test_one_damaged_reply_is_outvoted_but_chatter_shows(bench):
    driver, node = bench()
    driver.read_inputs()
    damaged = [h("FF FF 02 41 52 01 00 00 03")]
    node.tamper = lambda reply: damaged.pop() if damaged else reply
    assert not any(driver.read_inputs())
    assert not damaged
    node.bounce(1, True, 60)
    assert driver.read_inputs()[0]


def test_a_steady_node_costs_one_poll_and_a_repeated_write_one_frame(bench):
    driver, node = bench()
    driver.write_outputs(DARK, ALL)
    driver.read_inputs()
    node.requests.clear()
    driver.write_outputs(DARK, ALL)
    driver.read_inputs()
    assert kinds(node) == "TP"


def test_outputs_may_go_with_every_poll(bench):
    driver, node = bench(**ARDUINO, settings={"every_cycle": True})
    driver.write_outputs((True, *DARK[1:]), ALL)
    node.reboot()
    driver.read_inputs()
    assert lit(node) == [1]


def test_a_healthy_node_may_be_initialised_now_and_then(bench, until):
    driver, node = bench()
    driver.spec.settings["init_every"] = 0.01  # shorter than a wiring file may ask
    driver.write_outputs((True, *DARK[1:]), ALL)
    until(lambda: driver.read_inputs() and kinds(node).count("IT") >= 2)
    assert lit(node) == [1]


def test_a_write_to_a_dead_node_fails(bench):
    driver, node = bench(timeout=0.02)
    node.silent = True
    with pytest.raises(NoReplyError, match="unit 0"):
        driver.write_outputs(DARK, ALL)


def test_an_init_is_never_left_on_an_arduinos_outputs(bench):
    driver, node = bench(ARDUINO)
    driver.write_outputs(DARK, ALL)
    assert [level for _, level in node.history(1)] == [True, False]  # bit 0 of the letter M
    assert lit(node) == []


def test_reading_leaves_a_running_node_alone_but_wakes_one_just_powered(bench):
    driver, node = bench()
    node.set_output(5, True)
    driver.read_inputs()
    assert (set(kinds(node)), lit(node)) == ({"P"}, [5])
    node.reboot()
    node.set_input(1, True)
    unanswered(driver)
    assert driver.read_inputs()[0]
    assert "PIT" in kinds(node)


def test_a_node_known_to_be_an_arduino_gets_no_init(bench):
    driver, node = bench(**ARDUINO)
    driver.read_inputs()
    driver.write_outputs(DARK, ALL)
    assert set(kinds(node)) == {"P", "T"}
    assert node.history(1) == []


def test_a_cut_off_write_swallows_a_poll_and_is_then_put_right(bench, until):
    driver, node = bench(ARDUINO)
    driver.write_outputs(DARK, ALL)
    driver.read_inputs()
    driver.link.send(h("FF FF 02 41 54 01"), gap=0, timeout=0.8)
    unanswered(driver)
    until(lambda: lit(node)[:17] == [1, *range(9, 25)])
    driver.write_outputs(DARK, ALL)
    assert lit(node) == []


@pytest.mark.parametrize("stump", ["FF FF 02 41 54 00", "FF FF 02 41 54 00 10"])
def test_after_an_error_a_cut_off_write_is_closed_before_the_next(bench, stump):
    driver, node = bench(**ARDUINO)
    driver.write_outputs(DARK, ALL)
    driver.link.send(h(stump), gap=0, timeout=0.8)
    driver.initialise()
    driver.write_outputs(DARK, ALL)
    assert lit(node) == []
    assert node.history(16) == []  # which an FF taken for data would have lit


def test_an_arduino_answers_before_the_end_of_the_poll():
    assert SimulatedUnit(node_spec(**ARDUINO)).hear(bytearray(POLL[:-1])).startswith(POLL[:4])


@pytest.mark.parametrize(("init_ms", "expected"), [(5000, "ITPTPTP"), (0, "ITPITPITP")])
def test_a_node_is_given_time_to_digest_an_init(bench, until, init_ms, expected):
    driver, node = bench(settings={"init_ms": init_ms})
    node.silent = True
    driver.link.patience = 0.02
    for _ in range(3):
        with pytest.raises(NoReplyError):
            driver.write_outputs(DARK, ALL)
        driver.initialise()
    until(lambda: kinds(node).count("P") == 3)
    assert kinds(node) == expected


def test_a_probe_is_one_poll_whatever_the_nodes_size(bench):
    driver, node = bench(ARDUINO | {"inputs": 8})
    node.set_output(3, True)
    driver.probe()
    assert (list(node.requests), lit(node)) == ([POLL], [3])


def test_many_nodes_share_a_bus_and_each_comes_back_from_a_reboot(pty, keep, scan, until):
    sorts = [
        {},
        ARDUINO,
        {"model": "cmri-susic", "settings": {"cards": ["out", "in"]}},
        {"model": "cmri-cpnode", "outputs": 16},  # polled, though it has no inputs
    ]
    keys = {f"n{unit}": {"unit": unit, "timeout": 0.1} | sorts[unit % 4] for unit in range(8)}
    nodes = {name: SimulatedUnit(node_spec(**each)) for name, each in keys.items()}
    port = keep(SimulatedBus(nodes.values())).port
    rig = scan(
        {name: node_spec(**each, port=port) for name, each in keys.items()},
        {"a": "n4.in24", "b": "n5.in24"},
        {name: f"{name}.out{n}" for n, name in enumerate(nodes, 1)},
    )

    def each_has_its_own():
        return [lit(node) for node in nodes.values()] == [[n] for n in range(1, 9)]

    rig.scanner.write(dict.fromkeys(nodes, True))
    nodes["n5"].set_input(24, True)
    until(lambda: each_has_its_own() and rig.inputs == {"a": False, "b": True})
    nodes["n0"].reboot()  # deaf until it is initialised
    nodes["n1"].reboot()  # answers as if nothing had happened
    nodes["n3"].reboot()
    nodes["n5"].reboot(0.1)  # in its boot loader
    until(each_has_its_own)


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        ({"unit": 128}, "from 0 to 127"),
        ({"model": "cmri-susic"}, "settings.cards must list"),
        ({"model": "cmri-susic", "settings": {"cards": ["input"]}}, "settings.cards must list"),
        ({"settings": {"searchlights": [1, 2]}}, "may not overlap"),
        ({"settings": {"searchlights": [48]}}, "from 1 to 47"),
    ],
)
def test_a_bad_node_is_told_its_cure(keys, cure):
    with pytest.raises(ValueError, match=cure):
        node_spec(**keys)
