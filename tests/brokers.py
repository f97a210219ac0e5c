"""A real Mosquitto on a free loopback port: `from tests.brokers import broker as broker`."""

import getpass
import socket
import subprocess
import sys
import time
from contextlib import suppress

import pytest


class Mosquitto:
    """`settings` are lines of its configuration, read at each start. It saves nothing."""

    def __init__(self, program, folder):
        self._program, self._folder, self._process = program, folder, None
        # Bound but never listening, it keeps the port from others while the broker is down.
        self.holder = socket.socket()
        self.holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.holder.bind(("127.0.0.1", 0))
        self.port = self.holder.getsockname()[1]
        if sys.platform != "linux":  # elsewhere it would keep it from the broker too
            self.holder.close()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.settings = ["allow_anonymous true"]

    def start(self):
        configuration, log = self._folder / "mosquitto.conf", self._folder / "mosquitto.log"
        # Started by root, it would otherwise become a user who cannot read the test's files.
        lines = [f"user {getpass.getuser()}", f"listener {self.port} 127.0.0.1"]
        configuration.write_text("\n".join([*lines, "set_tcp_nodelay true", *self.settings, ""]))
        with log.open("ab") as output:
            command = [self._program("mosquitto"), "-c", str(configuration)]
            self._process = subprocess.Popen(command, stdout=output, stderr=output)
        deadline = time.monotonic() + 10
        while self._process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.005)
        self.kill()
        pytest.fail(f"mosquitto did not start:\n{log.read_text()}")

    def stop(self):
        self._end(subprocess.Popen.terminate)

    def kill(self):
        self._end(subprocess.Popen.kill)

    def _end(self, how):
        if process := self._process:
            # Mosquitto listens before it heeds SIGTERM, and loses one that comes between.
            while process.poll() is None:
                how(process)
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.5)
            self._process = None

    def command(self, tool, *arguments):
        """The command line of mosquitto_pub or mosquitto_sub."""
        return [
            self._program(f"mosquitto_{tool}"),
            "-h",
            "127.0.0.1",
            "-p",
            str(self.port),
            *arguments,
        ]

    def pub(self, topic, payload, *options):
        command = self.command("pub", "-q", "1", "-t", topic, "-s" if payload else "-n", *options)
        data = payload.encode() if isinstance(payload, str) else payload
        subprocess.run(command, input=data, check=True, timeout=10)

    def sub(self, topic, *options):
        """The first payload on a topic, which is the retained one if there is one."""
        command = self.command("sub", "-t", topic, "-C", "1", "-W", "10", "-N", *options)
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.fixture
def broker(program, tmp_path_factory):
    mosquitto = Mosquitto(program, tmp_path_factory.mktemp("broker"))
    with mosquitto.holder:
        mosquitto.start()
        yield mosquitto
        mosquitto.kill()
