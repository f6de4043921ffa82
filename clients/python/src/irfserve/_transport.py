"""HTTP with time-outs and retries. Every failure leaves here as an IrfserveError."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from typing import Any, Self
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3.exceptions import ReadTimeoutError
from urllib3.util import Retry

from ._errors import IrfserveError, UnavailableError, error_of

#: The bytes and their media type.
Body = tuple[bytes, str]

_LONGEST_CONNECT_SECONDS = 10


class _RetryUnlessTimedOut(Retry):
    """urllib3 counts a connection that closes before any answer with the time-outs, as an error of reading."""

    def increment(self, *arguments: Any, **options: Any) -> Self:
        if isinstance(error := options.get("error"), ReadTimeoutError):
            raise error
        return super().increment(*arguments, **options)


class Transport:
    def __init__(self, url: str, token: str | None, timeout: float | None, retries: int) -> None:
        if urlsplit(url).scheme not in ("http", "https"):
            raise ValueError(f"the service's address must begin with http:// or https://, not {url!r}")
        self.url = url.rstrip("/")
        self._token, self._timeout, self._retries = token, timeout, retries
        # By process ID: a forked child that used its parent's connections would get the parent's answers.
        self._sessions: dict[int, requests.Session] = {}

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_sessions": {}}

    def close(self) -> None:
        if session := self._sessions.pop(os.getpid(), None):
            session.close()

    def _connect(self) -> tuple[requests.Session, str]:
        """This process's session, and the address to ask."""
        return self._sessions.get(os.getpid()) or self._sessions.setdefault(os.getpid(), self._new_session()), self.url

    def _new_session(self) -> requests.Session:
        session = requests.Session()
        if self._token:
            session.headers["Authorization"] = f"Bearer {self._token.strip()}"
            # Or an entry in ~/.netrc would replace the header.
            session.auth = lambda request: request
        if urlsplit(self.url).hostname in ("localhost", "127.0.0.1", "::1"):
            # Packing an IRF file takes many times as long as making it, and pays only on a network.
            session.headers["Accept-Encoding"] = "identity"
        # Waits as Retry-After says. The POST routes change nothing, so they too may be repeated. A request that
        # timed out is not, for it would only pile more work on the service.
        retry = _RetryUnlessTimedOut(
            total=self._retries,
            status_forcelist=[429, 502, 503],
            allowed_methods=None,
            backoff_factor=0.25,
            raise_on_status=False,
        )
        for scheme in ("http://", "https://"):
            session.mount(scheme, HTTPAdapter(max_retries=retry))
        return session

    def _refusal(self, reply: requests.Response) -> IrfserveError:
        return error_of(reply)

    def _breakdown(self, error: requests.RequestException) -> IrfserveError:
        if isinstance(error, requests.Timeout):
            return UnavailableError(f"{self.url} did not answer in time; timeout= is {self._timeout} s")
        return UnavailableError(f"no whole answer from {self.url}; is the service running? ({error})")

    @contextlib.contextmanager
    def open(
        self,
        path: str,
        query: Mapping[str, str],
        media_type: str,
        body: Body | None = None,
        *,
        method: str | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> Iterator[requests.Response]:
        """By default a GET, or with a body a POST. The answer is read as a stream."""
        session, url = self._connect()
        try:
            with session.request(
                method or ("POST" if body else "GET"),
                url + path,
                params=query,
                data=body[0] if body else None,
                headers={"Accept": media_type, **({"Content-Type": body[1]} if body else {}), **(headers or {})},
                timeout=(min(self._timeout, _LONGEST_CONNECT_SECONDS), self._timeout) if self._timeout else None,
                stream=True,
            ) as reply:
                if not reply.ok:
                    raise self._refusal(reply)
                found = reply.headers.get("content-type", "")
                if reply.status_code != 204 and not found.startswith(media_type):
                    raise IrfserveError(f"{reply.url} answered with {found}, not {media_type}; is it irfserve?")
                yield reply
        except requests.RequestException as error:
            raise self._breakdown(error) from error
