"""An observation list as the body of a request."""

import io
import json
import os
from collections.abc import Iterable, Mapping, Sized
from pathlib import Path
from typing import Any, TypeAlias

from astropy.coordinates import SkyCoord
from astropy.table import Table
from astropy.time import Time

from ._errors import InvalidRequestError
from ._values import Describe, iso, plain_values

FilePath: TypeAlias = str | os.PathLike[str]
Observations: TypeAlias = FilePath | Table | Iterable[Mapping[str, Any]]


def _ecsv(observations: Table) -> bytes:
    """ECSV keeps the units, and the meta that says what elapsed times count from."""
    clock = ["MJDREF", "MJDREFI", "MJDREFF", "TIMESYS", "TIMEUNIT"]
    table = Table(meta={key: value for key, value in observations.meta.items() if key.upper() in clock})
    for name, column in observations.columns.items():
        if isinstance(column, SkyCoord):
            if "RA_PNT" in table.colnames or "RA_PNT" in map(str.upper, observations.colnames):
                raise InvalidRequestError(f"the SkyCoord column {name} is a second pointing; keep only one")
            table["RA_PNT"], table["DEC_PNT"] = column.icrs.ra.to("deg"), column.icrs.dec.to("deg")
        else:
            table[name] = iso(column) if isinstance(column, Time) else column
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
    rows = [plain_values(row, describe) for row in observations]
    if any(callable(value) for row in rows for value in row.values()):
        raise InvalidRequestError(
            "a row cannot hold a model; give it flux_amplitude and spectral_index, or spectrum= for all"
        )
    # NaN is not JSON; it stands for an empty cell.
    rows = [{columns.get(name, name): value for name, value in row.items() if value == value} for row in rows]
    return json.dumps(rows).encode(), "application/json"


def count_of(observations: Observations | None) -> int | None:
    """None where only the service can tell."""
    return len(observations) if isinstance(observations, Sized) and not isinstance(observations, str) else None
