"""The transport to an engine. Each process that uses it, after a fork or out of a pickle, starts its own."""

import functools
import json
import os
import socket
import threading
from typing import Any

import requests
from requests.adapters import HTTPAdapter
from urllib3.connection import HTTPConnection
from urllib3.connectionpool import HTTPConnectionPool

from ._engine import Engine
from ._errors import IrfserveError, UnavailableError
from ._transport import Transport


class _UnixAdapter(HTTPAdapter):
    def __init__(self, path: str) -> None:
        class Connection(HTTPConnection):
            def connect(self) -> None:
                self.sock = socket.socket(socket.AF_UNIX)
                self.sock.settimeout(None)
                self.sock.connect(path)

        super().__init__()
        self._pool = HTTPConnectionPool("engine", maxsize=64)
        self._pool.ConnectionCls = Connection  # type: ignore[assignment,unused-ignore]

    def get_connection_with_tls_context(self, *_: Any, **__: Any) -> HTTPConnectionPool:
        return self._pool

    def close(self) -> None:
        self._pool.close()


class Engines:
    """The engine of each process for one revision of a grid. What a fork inherits stays, unused, under its old ID."""

    def __init__(self, settings: dict[str, Any], revision: str | None = None) -> None:
        self._settings, self._revision = settings, revision
        self._locks: dict[int, threading.Lock] = {}
        self._running: dict[int, tuple[Engine, requests.Session]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (json.dumps(self._settings), self._revision)

    def own(self) -> tuple[Engine, requests.Session]:
        pid = os.getpid()
        with self._locks.setdefault(pid, threading.Lock()):
            if pid not in self._running or not self._running[pid][0].is_reachable():
                self._stop()
                self._running[pid] = self._start()
            return self._running[pid]

    def _start(self) -> tuple[Engine, requests.Session]:
        engine = Engine(self._settings)
        self._revision = self._revision or engine.revision
        if engine.revision != self._revision:
            engine.stop()
            raise UnavailableError(
                f"the files of {self._settings['id']} have changed since they were opened "
                f"(revision {self._revision}, now {engine.revision}); open them again"
            )
        session = requests.Session()
        session.trust_env = False  # no proxy
        session.headers.update({"Authorization": f"Bearer {engine.token}", "Accept-Encoding": "identity"})
        if engine.socket:
            session.mount("http://", _UnixAdapter(engine.socket))
        return engine, session

    def _stop(self) -> None:
        if running := self._running.pop(os.getpid(), None):
            running[1].close()
            running[0].stop()

    def stop(self) -> None:
        with self._locks.setdefault(os.getpid(), threading.Lock()):
            self._stop()

    def log(self) -> str:
        running = self._running.get(os.getpid())
        return running[0].log() if running else ""


@functools.lru_cache(maxsize=8)
def _unpickled(settings: str, revision: str | None) -> Engines:
    """A pool's worker unpickles the grid for each task, and should load it only once."""
    return Engines(json.loads(settings), revision)


class LocalTransport(Transport):
    def __init__(self, engines: Engines, timeout: float | None) -> None:
        super().__init__("http://engine", None, timeout, 0)
        self.engines = engines
        self._closed = False

    def close(self) -> None:
        self._closed = True
        self.engines.stop()

    def _connect(self) -> tuple[requests.Session, str]:
        if self._closed:
            raise UnavailableError("this grid has been closed; open it again")
        engine, session = self.engines.own()
        return session, engine.url

    def _refusal(self, reply: requests.Response) -> IrfserveError:
        error = super()._refusal(reply)
        if reply.status_code == 500:
            error.add_note(self.engines.log())
        return error

    def _breakdown(self, error: requests.RequestException) -> IrfserveError:
        if isinstance(error, requests.Timeout):
            return super()._breakdown(error)
        return UnavailableError(f"no whole answer from the engine ({error}) {self.engines.log()}")
