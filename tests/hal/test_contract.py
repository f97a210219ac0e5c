"""What every model must do, through the scanner, against its simulated board."""

import random
import time
from contextlib import suppress

import pytest

from hal import BoardSpec, HalError
from hal.drivers.base import make_driver
from hal.links import make_link
from hal.links.base import Link
from hal.models import all_models
from hal.probe import probe
from hal.scan.estimate import scan_time
from hal.sim import SimulatedUnit
from hal.wiring import ALIVE

MODELS = {name: model for name, model in all_models().items() if not model.named_terminals}
# Of models with the same code and settings, the last, which has the most terminals.
KINDS = sorted(
    {
        (m.driver, m.firmware, m.protocol, m.inputs == 0, *(s.name for s in m.settings)): name
        for name, m in sorted(MODELS.items(), key=lambda each: each[1].outputs or 0)
    }.values()
)
WITH_OUTPUTS = [name for name in KINDS if MODELS[name].outputs != 0]
SPOILT_REPLIES = {"silent": True, "delay": 0.2, "corrupt": True, "cut_off": True}


def uneven(labels):
    """A pattern that any reversal of bits or bytes would change, and that has the last one on."""
    return {label: n in (0, 1, 4, 10, 19, len(labels) - 1) for n, label in enumerate(labels)}


def reads_back(spec):
    return bool(spec.outputs) and make_driver(spec, make_link(spec)).reads_back


@pytest.fixture
def boards(example, rack):
    """Boards of one model, each on its own port, with every terminal a point: "a.in1"."""

    def make(model, tables):
        specs = {}
        for n, (name, table) in enumerate(tables.items()):
            spec = example(model, **table)
            specs[name] = spec.model_copy(update={"port": f"{spec.port}{n}"})
        inputs = [f"{name}.{label}" for name in specs for label in spec.input_terminals]
        outputs = [f"{name}.{label}" for name in specs for label in spec.output_terminals]
        made = rack(specs, {p: p for p in inputs}, {p: p for p in outputs})
        made.ins = {f"{b}.{t}": on for b in specs for t, on in uneven(spec.input_terminals).items()}
        made.outs = {
            f"{b}.{t}": on for b in specs for t, on in uneven(spec.output_terminals).items()
        }
        made.wrong = lambda values: [p for p, on in values.items() if made.get(p) != on]
        made.spec = spec
        for point, on in made.ins.items():
            made.set(point, on)
        return made

    return make


def flipped(values):
    return {point: not on for point, on in values.items()}


@pytest.mark.parametrize("model", MODELS)
def test_every_terminal_works_on_every_kind_of_port(model, boards, scan, until):
    kind = MODELS[model]
    typical = BoardSpec(model=model, **kind.example)
    assert BoardSpec(**typical.model_dump()) == typical
    assert 0 < scan_time({"a": typical}) < 0.5

    tables = {port: {"kind": port} for port in kind.ports}
    if kind.shares_port and "serial" in kind.ports:
        tables["echoing"] = {"echo": True, "unit": kind.units[-1]}
    made = boards(model, tables)
    for point, on in made.outs.items():
        made.boards[point.split(".")[0]].set_output(point.split(".")[1], on)
    rig = scan(made.wiring)
    assert rig.inputs == made.ins
    if MODELS[model].protocol != "cmri":  # whose nodes drop their outputs when they are set up
        assert made.wrong(made.outs) == [], "outputs without a value must be left alone"
    found = {point: rig.scanner.found(point) for point in made.outs}
    assert found == (made.outs if reads_back(made.spec) else dict.fromkeys(made.outs))

    rig.scanner.write(flipped(made.outs))
    for point, on in made.ins.items():
        made.bounce(point, not on)
    until(lambda: not made.wrong(flipped(made.outs)) and rig.inputs == flipped(made.ins))
    assert rig.scanner.stop(made.outs) == []
    until(lambda: not made.wrong(made.outs))
    assert dict(rig.health) == dict.fromkeys(tables)
    assert len(rig.health) == len(tables)


@pytest.mark.parametrize("model", KINDS)
def test_every_fault_of_the_link_is_reported_and_recovered_from(model, boards, scan, until):
    # A board for each fault, side by side, so that they go stale together.
    names = ["unplugged", *SPOILT_REPLIES, "echo"]
    made = boards(model, {name: {"timeout": 0.03, "scan": 0.01} for name in names})
    replies = []
    made.boards["silent"].tamper = lambda reply: replies.append(reply) or reply
    rig = scan(made.wiring, hasty=True, stale=0.08)
    until(lambda: rig.inputs == made.ins and not any(map(rig.fault, names)), lambda: rig.health)

    rig.health.clear()
    made.unplug("unplugged")
    for fault, value in SPOILT_REPLIES.items():
        setattr(made.boards[fault], fault, value)
    made.boards["echo"].echo = made.boards["echo"].silent = True  # an adapter and no board
    noticed = names if replies else ["unplugged"]  # of a write-only board there is only the port
    if "corrupt" in noticed and not made.spec.inputs:
        rig.scanner.write(made.outs)  # a bare bitmap cannot be faulted until it has been set
    until(lambda: {name for name, fault in rig.health if fault} >= {*noticed}, lambda: rig.health)
    assert all(rig.inputs[p] is None for p in made.ins if p.startswith(("unplugged", "silent")))
    assert all(value in (None, made.ins[p]) for each in rig.changes for p, value in each.items())

    rig.scanner.write(made.outs)
    for board in made.boards.values():
        board.reboot()
        board.silent = board.corrupt = board.cut_off = board.echo = board.delay = False
    for point, on in made.ins.items():
        made.set(point, not on)
    made.plug("unplugged")
    until(lambda: not made.wrong(made.outs), lambda: made.wrong(made.outs))
    until(lambda: rig.inputs == flipped(made.ins))
    until(lambda: not any(dict(rig.health).values()), lambda: rig.health)


@pytest.mark.parametrize("model", WITH_OUTPUTS)
def test_an_unseen_reboot_is_put_right_and_a_stuck_relay_reported(model, boards, scan, until):
    made = boards(model, {"a": {"timeout": 0.1}})
    board, first = made.boards["a"], made.spec.output_terminals[0]
    rig = scan(made.wiring, first=made.outs, audit=0.005)
    until(lambda: not made.wrong(made.outs) and not rig.fault("a"))
    board.reboot()
    until(lambda: not made.wrong(made.outs))
    if reads_back(made.spec):
        board.stick(first, False)
        until(lambda: rig.fault("a") == f"{first} is stuck off")
        assert rig.inputs == made.ins
        board.free(first)
        until(lambda: not rig.fault("a") and board.output(first))


@pytest.mark.parametrize("model", WITH_OUTPUTS)
def test_a_pulse_comes_once_and_alive_follows_the_beat(model, example, rack, scan, until):
    spec = example(model)
    first, last = spec.output_terminals[0], spec.output_terminals[-1]
    boards = {"a": spec, "b": spec.model_copy(update={"port": spec.port + "1"})}
    made = rack(boards, outputs={"bell": f"a.{first}", ALIVE: f"b.{last}"})
    rig = scan(made.wiring)
    assert not made.get(ALIVE)
    rig.scanner.beat()
    asked = time.monotonic()
    rig.scanner.pulse("bell", 0.02)
    until(lambda: len(made.boards["a"].history(first)) == 2 and made.get(ALIVE))
    assert rig.scanner.stop({}) == []
    until(lambda: not made.get(ALIVE))
    [(_, on), (ended, off)] = made.boards["a"].history(first)
    assert (on, off) == (True, False)
    assert ended - asked >= 0.02
    assert [level for _, level in made.boards["b"].history(last)] == [True, False]


@pytest.mark.parametrize("model", [name for name in KINDS if MODELS[name].leases])
def test_a_leased_output_drops_when_the_host_is_cut_off(model, example, rack, scan, until):
    made = rack({"a": example(model)}, outputs={ALIVE: "a.out2"})
    rig = scan(made.wiring, lease=0.1)
    until(lambda: rig.scanner.beat() or made.get(ALIVE))
    made.unplug("a")
    until(lambda: rig.scanner.beat() or not made.get(ALIVE))
    made.plug("a")
    until(lambda: rig.scanner.beat() or made.get(ALIVE))


@pytest.mark.parametrize("model", MODELS)
def test_a_probe_finds_the_board_and_moves_nothing(model, boards, monkeypatch):
    monkeypatch.setattr("hal.probe.TIMEOUT", 0.8)
    made = boards(model, {"a": {"kind": "tcp"}})
    spec, board = made.wiring.boards["a"], made.boards["a"]
    if not MODELS[model].bauds:
        with pytest.raises(ValueError, match="cannot be probed"):
            probe(spec.port, model)
        return
    if MODELS[model].protocol == "cmri":  # a node answers only a host that has set it up
        host = make_driver(spec, make_link(spec))
        host.initialise()
        host.read_inputs()
        host.link.close()
    for label in spec.output_terminals[::2]:
        board.set_output(label, True)
    before = [board.history(label) for label in spec.output_terminals]
    assert [found.unit for found in probe(spec.port, model, [spec.unit])] == [spec.unit]
    assert [board.history(label) for label in spec.output_terminals] == before


class NoisyLink(Link):
    """Straight to a board, whose replies it mangles and hands over in pieces."""

    def __init__(self, spec, chance):
        super().__init__(spec)
        self.board, self.chance, self.unread = SimulatedUnit(spec), chance, b""

    def send(self, frame, *, gap, timeout):
        reply, chance = bytearray(self.board.hear(bytearray(frame))), self.chance
        for _ in range(chance.choice([0, 0, 1, 1, 3])):
            at = chance.randint(0, len(reply))
            noise = chance.choice(
                [chance.randbytes(1), chance.randbytes(9), b"", frame, reply[at:]]
            )
            reply[at : at + chance.choice([0, 1, 1, 99])] = noise
        self.unread = bytes(reply)

    def receive(self):
        size = self.chance.choice([1, 4, 999])
        data, self.unread = self.unread[:size], self.unread[size:]
        return data

    close = reset = _open = _write = _read = lambda *_: None


@pytest.mark.parametrize("model", KINDS)
def test_any_reply_gives_a_whole_answer_or_an_error_of_ours(model, example):
    for kind in MODELS[model].ports[:2]:
        spec = example(model, kind, timeout=0.01)
        host = make_driver(spec, NoisyLink(spec, random.Random(model)))
        levels = list(uneven(spec.output_terminals).values())
        calls = [(host.initialise, None), (host.ping, None)]
        if spec.inputs:
            calls += [(host.read_inputs, spec.inputs)]
        if spec.outputs:
            calls += [(lambda host=host, levels=levels: host.write_outputs(levels, [0]), None)]
        if reads_back(spec):
            calls += [(host.read_outputs, spec.outputs)]
        for call, count in calls * 60:
            with suppress(HalError):
                answer = call()
                assert count is None or [type(level) for level in answer] == [bool] * count
