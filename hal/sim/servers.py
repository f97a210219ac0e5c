"""The far end of a link, as a loopback socket or a pty. It knows no protocol."""

import os
import selectors
import socket
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial

Responder = Callable[[bytearray], bytes]
"""Consumes what it can of one peer's unread bytes, and returns what to send back."""


class Server(ABC):
    """One thread that answers every peer in turn, as a board's one processor would."""

    def __init__(self, respond: Responder) -> None:
        self._respond = respond
        self._resources = ExitStack()
        self._selector = self._resources.enter_context(selectors.DefaultSelector())
        self._thread = threading.Thread(target=self._run, name="simulated bus", daemon=True)
        self._bell, alarm = socket.socketpair()
        self._resources.enter_context(alarm)
        self._selector.register(alarm, selectors.EVENT_READ)
        try:
            self.address = self._open()
        except BaseException:
            self.close()
            raise
        self._thread.start()

    def close(self) -> None:
        """Stop answering and drop every peer, as if unplugged."""
        self._bell.close()
        if self._thread.is_alive():
            self._thread.join()
        self._resources.close()

    @abstractmethod
    def _open(self) -> str:
        """Register with the selector, and return the address that a host should open."""

    def _run(self) -> None:
        while True:
            for key, _ in self._selector.select():
                if key.data is None:
                    return
                key.data()


class SocketServer(Server):
    """Listens on loopback only, at a free port unless one is given."""

    def __init__(self, respond: Responder, tcp_port: int = 0) -> None:
        self._tcp_port = tcp_port
        self._peers: set[socket.socket] = set()
        super().__init__(respond)

    def close(self) -> None:
        super().close()
        while self._peers:
            self._peers.pop().close()

    def _open(self) -> str:
        listener = socket.create_server(("127.0.0.1", self._tcp_port))
        self._resources.enter_context(listener)
        listener.setblocking(False)
        self._selector.register(listener, selectors.EVENT_READ, partial(self._accept, listener))
        return f"127.0.0.1:{listener.getsockname()[1]}"

    def _accept(self, listener: socket.socket) -> None:
        with suppress(OSError):  # the peer may have given up already
            peer, _ = listener.accept()
            self._peers.add(peer)
            peer.settimeout(1.0)  # a peer that never reads must not hang the board
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            hear = partial(self._hear, peer, bytearray())
            self._selector.register(peer, selectors.EVENT_READ, hear)

    def _hear(self, peer: socket.socket, buffer: bytearray) -> None:
        with suppress(OSError):
            if data := peer.recv(4096):
                buffer += data
                peer.sendall(self._respond(buffer))
                return
        self._selector.unregister(peer)
        self._peers.remove(peer)
        peer.close()


class PtyServer(Server):
    """A pseudo-terminal, which a host opens as it would a serial device."""

    def _open(self) -> str:
        if sys.platform == "win32":
            raise OSError('Windows has no ptys; use link="rtu+tcp"')
        import tty

        # The host's end stays open here too, or ours would fail whenever no host had it open.
        ours, theirs = os.openpty()
        self._resources.callback(os.close, ours)
        self._resources.callback(os.close, theirs)
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self._selector.register(ours, selectors.EVENT_READ, partial(self._hear, ours, bytearray()))
        return os.ttyname(theirs)

    def _hear(self, descriptor: int, buffer: bytearray) -> None:
        with suppress(BlockingIOError):  # as on a wire, what nobody reads is lost
            buffer += os.read(descriptor, 4096)
            os.write(descriptor, self._respond(buffer))
