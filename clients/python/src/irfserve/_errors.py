"""The service's problem documents as exceptions, and its warnings as Python's."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

import requests


class IrfserveWarning(UserWarning):
    """Something to know about an answer, such as that it was extrapolated."""


class IrfserveError(Exception):
    """A request failed. `problem` is the service's RFC 9457 document; it is empty where there was none."""

    def __init__(self, message: str, status: int | None = None, problem: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.problem = problem or {}


class InvalidRequestError(IrfserveError, ValueError):
    """A parameter or a file was refused."""


class OutsideGridError(InvalidRequestError):
    """The point is outside the grid, or the target is below the horizon."""


class NotFoundError(IrfserveError, LookupError):
    """There is no such grid, component or run."""


class AuthorizationError(IrfserveError):
    """The service wants a token, or refused this one."""


class UnavailableError(IrfserveError):
    """The service could not be reached, timed out, or stayed busy through all retries."""


_BY_STATUS: dict[int, type[IrfserveError]] = {
    **dict.fromkeys([400, 412, 413, 415, 422], InvalidRequestError),
    **dict.fromkeys([401, 403], AuthorizationError),
    404: NotFoundError,
    **dict.fromkeys([429, 502, 503, 504], UnavailableError),
}


def error_of(reply: requests.Response) -> IrfserveError:
    status = reply.status_code
    kind = _BY_STATUS.get(status, IrfserveError)
    if not reply.headers.get("content-type", "").startswith("application/problem+json"):
        return kind(f"{reply.url} answered {status} {reply.reason}, and not as irfserve does", status)
    problem = reply.json()
    if str(problem.get("type")).endswith((":outside-grid", ":below-horizon")):
        kind = OutsideGridError
    message = f"{problem.get('title')}: {problem.get('detail')}"
    if status == 401:
        message += " (give the Client a token=, or set IRFSERVE_READ_TOKEN)"
    if status == 500:
        message += f" ({problem.get('request_id')})"
    return kind(message, status, problem)


def warn(messages: Iterable[str]) -> None:
    """Warn at the caller's own line, once for each message."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in dict.fromkeys(messages):
        warnings.warn(message, IrfserveWarning, stacklevel=level)
