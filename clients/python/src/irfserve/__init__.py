"""Interpolated IRFs as gammapy objects and astropy tables, from files (`open`) or from a service (`Client`)."""

from ._client import Client
from ._errors import (
    AuthorizationError,
    InvalidRequestError,
    IrfserveError,
    IrfserveWarning,
    NotFoundError,
    OutsideGridError,
    UnavailableError,
)
from ._grid import Grid, open
from ._results import Evaluation

__all__ = [
    "AuthorizationError",
    "Client",
    "Evaluation",
    "Grid",
    "InvalidRequestError",
    "IrfserveError",
    "IrfserveWarning",
    "NotFoundError",
    "OutsideGridError",
    "UnavailableError",
    "open",
]
