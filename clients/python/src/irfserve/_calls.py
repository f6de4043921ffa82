"""What the client's methods share: a request with its progress, and its answer as bytes, JSON or FITS."""

import functools
import io
import json
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import quote

from astropy.io import fits

from ._errors import IrfserveError, warn
from ._irfs import Hdu, hdus_of, header_warnings
from ._progress import Progress
from ._results import Json
from ._transport import Body, Transport
from ._values import Describe, query_of

JSON, FITS, TAR = "application/json", "application/fits", "application/x-tar"
_CHUNK_BYTES = 1 << 22
#: The others are spared the thread that shows progress.
_LONG_ROUTES = {"runs", "intervals", "groups", "plan", "track", "detection", "sweep", "validation", "dl3", "upload"}


def grid_path(grid: str, *route: str) -> str:
    return "/v1/grids/" + "/".join(quote(part, safe="") for part in [grid, *route])


def store_path(store: str, *route: str) -> str:
    return "/v1/data-stores/" + "/".join(quote(part, safe="") for part in [store, *route])


class Calls:
    _http: Transport
    _shows_progress: bool

    def _describer(self, grid: str | None) -> Describe:
        """Asks at most once, and anew for each call of a method, because a grid can be replaced."""
        if grid is None:
            return lambda: {"axes": [], "nodes": [], "warnings": []}
        return functools.cache(lambda: self._json(grid_path(grid), {}))

    def _query(self, grid: str | None, given: Mapping[str, Any]) -> dict[str, str]:
        return query_of(given, self._describer(grid))

    def _progress(self, path: str, item: bytes = b"", total: int | None = None) -> Progress:
        route = path.rpartition("/")[2]
        return Progress(route if self._shows_progress and route in _LONG_ROUTES else None, item, total)

    def _chunks(
        self, path: str, query: Mapping[str, str], media_type: str, body: Body | None, progress: Progress | None = None
    ) -> Iterator[bytes]:
        with progress or self._progress(path) as shown, self._http.open(path, query, media_type, body) as reply:
            yield from map(shown.received, reply.iter_content(_CHUNK_BYTES))

    def _json(
        self, path: str, query: Mapping[str, str], body: Body | None = None, progress: Progress | None = None
    ) -> Json:
        content = b"".join(self._chunks(path, query, JSON, body, progress))
        try:
            return dict(json.loads(content))
        except ValueError as error:
            raise IrfserveError(f"{path} answered with broken JSON ({error})") from error

    def _answer(
        self, path: str, query: Mapping[str, str], body: Body | None = None, progress: Progress | None = None
    ) -> Json:
        """JSON, with its warnings raised."""
        answer = self._json(path, query, body, progress)
        warn(answer["warnings"])
        return answer

    def _hdus(self, path: str, query: Mapping[str, str], body: Body | None = None) -> list[Hdu]:
        hdus = list(hdus_of(b"".join(self._chunks(path, query, FITS, body))))
        warn(header_warnings(hdu.meta for hdu in hdus))
        return hdus

    def _fits(self, path: str, query: Mapping[str, str]) -> fits.HDUList:
        hdus = fits.open(io.BytesIO(b"".join(self._chunks(path, query, FITS, None))), lazy_load_hdus=False)
        warn(header_warnings(hdu.header for hdu in hdus))
        return hdus
