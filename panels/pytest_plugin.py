"""The fixture `leverman`. pytest loads this in every run, so it imports nothing until used."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from ctc import Rig


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("leverman")
    group.addoption(
        "--leverman-bench", action="store_true", help="use the real boards of each wiring file"
    )
    group.addoption(
        "--leverman-tester",
        metavar="FILE",
        help="likewise, with a wiring file of the boards that work their inputs",
    )
    group.addoption(
        "--leverman-port",
        action="append",
        default=[],
        metavar="OLD=NEW",
        help="on a real bench, use another port than the wiring file's",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "simulated_boards: skip this test on a real bench")
    config.addinivalue_line("markers", "real_boards: skip this test without a real bench")


@pytest.fixture
def leverman(request: pytest.FixtureRequest) -> Iterator[Callable[..., "Rig"]]:
    """`leverman(plant, wiring, **timing)` starts a Rig. Files are found beside the test."""
    from ctc import FileError, Rig, load_plant, load_wiring

    config, folder = request.config, request.path.parent
    tester = config.getoption("leverman_tester")
    real = config.getoption("leverman_bench") or tester
    if request.node.get_closest_marker("simulated_boards" if real else "real_boards"):
        pytest.skip("it needs simulated boards" if real else "it needs --leverman-bench")
    ports = dict(each.partition("=")[::2] for each in config.getoption("leverman_port"))

    def ask(question: str) -> None:
        capture = config.pluginmanager.getplugin("capturemanager")
        with capture.global_and_fixture_disabled() if capture else ExitStack():
            print(f"\n{question}", flush=True)

    def beside(name: str | os.PathLike[str]) -> str | Path:
        return folder / name if (folder / name).is_file() else os.fspath(name)

    def start(plant: str | Path, wiring: str | Path, **timing: str) -> Rig:
        try:
            territory = load_plant(beside(plant), timing)
            loaded = load_wiring(beside(wiring), territory, ports=ports if real else {})
            mirror = load_wiring(tester, territory, mirrored=True) if tester else None
            return rigs.enter_context(Rig(territory, loaded, ask if real else None, mirror))
        except (FileError, ConnectionError) as error:
            problem = str(error)
        pytest.fail(problem, pytrace=False)

    with ExitStack() as rigs:
        yield start
