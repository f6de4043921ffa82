"""An observation list as the body of a request."""

import io
import json
import os
import re
from collections.abc import Iterable, Mapping, Sized
from datetime import datetime
from pathlib import Path
from typing import Any, TypeAlias

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import Table
from astropy.time import Time

from ._errors import InvalidRequestError
from ._sky import icrs, iso
from ._values import MODEL_IN_ROW, Describe, plain_row

FilePath: TypeAlias = str | os.PathLike[str]
Observations: TypeAlias = FilePath | Table | Iterable[Mapping[str, Any]]

#: In the name of a column that gives a position on the sky by itself.
_LONGITUDE = re.compile(r"(^|[\W_])(ra|glon|l)([\W_]|j?\d|deg|$)|ascension", re.IGNORECASE)
_TIME_SCALE = re.compile(r"[\W_]+(tt|tai|gps|tdb|ut1)\b\W*|^(tt|tai|gps|tdb|ut1)_", re.IGNORECASE)


def _columns(name: str, column: Any) -> dict[str, Any]:
    """What stands for a table's column in ECSV."""
    if isinstance(column, SkyCoord):
        if column.frame.name != "altaz":
            return {name: icrs(column)}
        placed = {} if column.obstime is None or column.location is None else {name: icrs(column)}
        return placed | {"ALT_PNT": column.alt.to("deg"), "AZ_PNT": column.az.to("deg")}
    kind = getattr(getattr(column, "dtype", None), "kind", "")
    if kind == "O" and any(callable(cell) for cell in column):
        raise InvalidRequestError(MODEL_IN_ROW)
    if kind == "O" and any(isinstance(cell, datetime) for cell in column):
        return {name: [iso(cell) if isinstance(cell, datetime) else "" for cell in column]}
    if kind == "m":
        return {name: np.ma.filled(column / np.timedelta64(1, "s"), np.nan) * u.s}
    # The text is in UTC, whatever scale the name speaks of.
    return {_TIME_SCALE.sub("", name): iso(column)} if isinstance(column, Time) else {name: column}


def _ecsv(observations: Table) -> bytes:
    """ECSV keeps the units, and the meta that states the list's clock, zone, frame and site."""
    meta = {key: value.item() if isinstance(value, np.generic) else value for key, value in observations.meta.items()}
    table = Table(meta={key: value for key, value in meta.items() if isinstance(value, str | int | float)})
    positions = [name for name, given in observations.columns.items() if isinstance(given, SkyCoord)]
    # A list's only position is its pointing, whatever it is called.
    alone = len(positions) == 1 and not any(map(_LONGITUDE.search, set(observations.colnames) - set(positions)))
    for name, given in observations.columns.items():
        for heading, column in _columns("pointing" if alone and name in positions else name, given).items():
            table.add_column(column, name=name if heading in table.colnames else heading)
    text = io.StringIO()
    table.write(text, format="ascii.ecsv")
    return text.getvalue().encode()


def body_of(observations: Observations, describe: Describe) -> tuple[bytes, str]:
    """The bytes and their media type. A file goes as it is: the service tells its format."""
    if isinstance(observations, str | os.PathLike):
        return Path(observations).read_bytes(), "application/octet-stream"
    if isinstance(observations, Table):
        return _ecsv(observations), "text/plain; charset=utf-8"
    columns = {"ra": "ra_pnt", "dec": "dec_pnt", "start": "tstart", "stop": "tstop"}
    rows = [plain_row(dict(row), describe) for row in observations]
    # NaN is not JSON; it stands for an empty cell.
    rows = [{columns.get(name, name): value for name, value in row.items() if value == value} for row in rows]
    return json.dumps(rows).encode(), "application/json"


def count_of(observations: Observations | None) -> int | None:
    """None where only the service can tell."""
    return len(observations) if isinstance(observations, Sized) and not isinstance(observations, str) else None
