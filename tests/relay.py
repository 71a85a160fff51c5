"""A loopback relay in front of a test's own server, whose line can be slow, cut and mended."""

import math
import socket
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    """In front of a loopback URL, or the path of a Unix socket. It counts the bytes of answers."""

    def __init__(self, url, bytes_per_second=math.inf):
        self._family, self._target = socket.AF_UNIX, url
        if port := urlsplit(url).port:
            self._family, self._target = socket.AF_INET, ("127.0.0.1", port)
        self._bytes_per_second = bytes_per_second
        self.answered_bytes = 0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = []
        self._lock = threading.Lock()
        self._is_cut = False
        self.port = self._listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Break every open connection, and each new one until `mend`."""
        with self._lock:
            self._is_cut = True
            while self._sockets:
                _hang_up(self._sockets.pop())

    def mend(self):
        self._is_cut = False

    def close(self):
        self.cut()
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                self._connect(self._listener.accept()[0])

    def _connect(self, client):
        with self._lock:
            if self._is_cut:
                _hang_up(client)
                return
            server = socket.socket(self._family)
            server.connect(self._target)
            self._sockets += [client, server]
        for ends in ((client, server, False), (server, client, True)):
            threading.Thread(target=self._copy, args=ends, daemon=True).start()

    def _copy(self, source, sink, is_answer):
        with suppress(OSError):
            while data := source.recv(65536):
                time.sleep(len(data) / self._bytes_per_second)
                sink.sendall(data)
                self.answered_bytes += len(data) * is_answer
            sink.shutdown(socket.SHUT_WR)


def _hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
