"""The far end of a link, as a loopback socket or a pty. It knows no protocol."""

import os
import selectors
import socket
import sys
import tempfile
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial

Send = Callable[[bytes], None]
Listener = Callable[[Send], Callable[[bytes], None]]
"""Given the way to answer a new peer, returns what is to be told of that peer's bytes."""


class Server(ABC):
    """One thread that answers every peer in turn, as a board's one processor would."""

    address: str

    def __init__(self, listener: Listener) -> None:
        self._listener = listener
        self._plugged: ExitStack | None = None

    def plug(self) -> None:
        """Begin answering at `address`, unless it is doing so."""
        if self._plugged is not None:
            return
        with ExitStack() as stack:
            selector = stack.enter_context(selectors.DefaultSelector())
            bell, alarm = map(stack.enter_context, socket.socketpair())
            selector.register(alarm, selectors.EVENT_READ)
            self._open(selector, stack)
            thread = threading.Thread(target=_run, args=[selector], name="simulated", daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(bell.close)
            self._plugged = stack.pop_all()

    def unplug(self) -> None:
        """Stop answering and drop every peer, but keep the address."""
        plugged, self._plugged = self._plugged, None
        if plugged is not None:
            plugged.close()

    def close(self) -> None:
        """Unplug for good."""
        Server.unplug(self)

    @abstractmethod
    def _open(self, selector: selectors.BaseSelector, stack: ExitStack) -> None:
        """Register a callback with the selector, and put on the stack what must be closed."""


class SocketServer(Server):
    """Listens on loopback only, at a free port unless one is given."""

    def __init__(self, listener: Listener, tcp_port: int = 0) -> None:
        super().__init__(listener)
        self._socket = _bound(tcp_port)
        self._number = self._socket.getsockname()[1]
        self.address = f"127.0.0.1:{self._number}"
        self._peers: set[socket.socket] = set()
        self.plug()

    def unplug(self) -> None:
        if self._plugged is not None:
            super().unplug()
            self._socket = _bound(self._number)  # refuses peers, and keeps the number from others

    def close(self) -> None:
        super().close()
        self._socket.close()

    def _open(self, selector: selectors.BaseSelector, stack: ExitStack) -> None:
        stack.enter_context(self._socket)
        stack.callback(self._drop_peers)
        self._socket.listen()
        self._socket.setblocking(False)
        selector.register(self._socket, selectors.EVENT_READ, partial(self._accept, selector))

    def _drop_peers(self) -> None:
        while self._peers:
            self._peers.pop().close()

    def _accept(self, selector: selectors.BaseSelector) -> None:
        def send(data: bytes) -> None:
            with suppress(OSError):
                peer.sendall(data)

        def read() -> None:
            with suppress(OSError):
                if data := peer.recv(4096):
                    hear(data)
                    return
            selector.unregister(peer)
            self._peers.remove(peer)
            peer.close()

        hear = self._listener(send)
        with suppress(OSError):  # the peer may have given up already
            peer, _ = self._socket.accept()
            self._peers.add(peer)
            peer.settimeout(1.0)  # a peer that never reads must not hang the board
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            selector.register(peer, selectors.EVENT_READ, read)


class PtyServer(Server):
    """A pseudo-terminal, which a host opens as it would a serial device, by a name that lasts."""

    def __init__(self, listener: Listener) -> None:
        super().__init__(listener)
        self._folder = tempfile.TemporaryDirectory(prefix="leverman-")
        self.address = os.path.join(self._folder.name, "tty")
        self.plug()

    def close(self) -> None:
        super().close()
        self._folder.cleanup()

    def _open(self, selector: selectors.BaseSelector, stack: ExitStack) -> None:
        if sys.platform == "win32":
            raise OSError("Windows has no ptys")
        import tty

        # The host's end stays open here too, or ours would fail whenever no host had it open.
        descriptor, theirs = os.openpty()
        ours = stack.enter_context(os.fdopen(descriptor, "r+b", buffering=0))
        stack.callback(os.close, theirs)
        tty.setraw(theirs)
        os.set_blocking(descriptor, False)
        os.symlink(os.ttyname(theirs), self.address)
        stack.callback(os.unlink, self.address)

        def send(data: bytes) -> None:
            with suppress(OSError, ValueError):  # as on a wire, what nobody reads is lost
                ours.write(data)

        hear = self._listener(send)
        selector.register(ours, selectors.EVENT_READ, lambda: hear(ours.read(4096) or b""))


def _run(selector: selectors.BaseSelector) -> None:
    while True:
        for key, _ in selector.select():
            if key.data is None:
                return
            key.data()


def _bound(number: int) -> socket.socket:
    bound = socket.socket()
    try:
        if sys.platform != "win32":  # there the option would let two servers have one port
            bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        bound.bind(("127.0.0.1", number))
    except OSError:
        bound.close()
        raise
    return bound
