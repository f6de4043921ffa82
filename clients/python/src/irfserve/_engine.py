"""The engine: the service for one grid, in a child process that only this process can talk to."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import weakref
from pathlib import Path
from typing import IO, Any

from ._errors import InvalidRequestError, NotFoundError, UnavailableError

_LOG_TAIL_BYTES = 2000


def _command() -> list[str]:
    try:
        import irfserve_engine
    except ModuleNotFoundError as error:
        raise UnavailableError(
            "opening files needs irfserve's engine, which the light client lacks: run `pip install .` at the top of "
            "irfserve's checkout, or `pip install git+URL` with its address. Or open the URL of a served grid."
        ) from error
    return irfserve_engine.command("engine")


def _private_socket() -> str | None:
    """A path for a Unix socket, in a new folder of mode 0700. None where there can be none, as on Windows."""
    if sys.platform == "win32":
        return None
    # A socket's path has at most about 100 bytes, and some network file systems hold no sockets.
    for parent in [None, "/tmp"]:
        with contextlib.suppress(OSError), contextlib.ExitStack() as undo:
            path = os.path.join(tempfile.mkdtemp(prefix="irfserve-", dir=parent), "engine")
            undo.callback(shutil.rmtree, os.path.dirname(path))
            with socket.socket(socket.AF_UNIX) as trial:
                trial.bind(path)
            os.unlink(path)
            undo.pop_all()
            return path
    return None


def _stop(owner: int, process: subprocess.Popen[bytes], log: IO[bytes], path: str | None) -> None:
    if os.getpid() != owner:
        return
    # First, for a pool may kill its worker at any line here, and only a living engine tidies up after that.
    if path:
        shutil.rmtree(os.path.dirname(path), ignore_errors=True)
    # It writes nothing, so it has nothing to finish.
    process.kill()
    process.wait()
    for file in filter(None, [process.stdin, process.stdout, log]):
        with contextlib.suppress(OSError):
            file.close()


class Engine:
    """Returns once the grid is loaded. `settings` are those of src/cli/engine.ts that say which grid."""

    def __init__(self, settings: dict[str, Any]) -> None:
        command = _command()
        self.socket, self.token = _private_socket(), secrets.token_urlsafe()
        self._log = tempfile.TemporaryFile("a+b")  # noqa: SIM115 (closed by _stop)
        # In a group of its own, because Ctrl-C and Jupyter's interrupt go to all of this one.
        self.process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.stop = weakref.finalize(self, _stop, os.getpid(), self.process, self._log, self.socket)
        try:
            ready = self._greet(settings | {"parent": os.getpid(), "socket": self.socket, "token": self.token})
        except BaseException:
            self.stop()
            raise
        self.revision: str = ready["revision"]
        self.url = "http://engine" if self.socket else f"http://127.0.0.1:{ready['port']}"

    def _greet(self, settings: dict[str, Any]) -> dict[str, Any]:
        assert self.process.stdin and self.process.stdout
        with contextlib.suppress(OSError):  # it has ended, and its log says why
            self.process.stdin.write(json.dumps(settings).encode() + b"\n")
            self.process.stdin.flush()
        while not (line := self.process.stdout.readline()).startswith(b"{"):
            if not line:
                raise UnavailableError(f"the engine ended with status {self.process.wait()}: {self.log()}")
        ready: dict[str, Any] = json.loads(line)
        if problem := ready.get("problem"):
            kind = NotFoundError if problem["status"] == 404 else InvalidRequestError
            raise kind(problem["detail"], problem["status"], problem)
        return ready

    def is_reachable(self) -> bool:
        """It may have been killed for want of memory, or a cleaner of old files may have taken its socket."""
        return self.process.poll() is None and (not self.socket or Path(self.socket).exists())

    def log(self) -> str:
        """The end of what it has written to standard error."""
        if self._log.closed:
            return ""
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _LOG_TAIL_BYTES))
        return self._log.read().decode(errors="replace").strip()
