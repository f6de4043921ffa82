import os
from pathlib import Path
from typing import Any, Self

from astropy.table import QTable

from ._archives import packed
from ._calls import JSON, TAR, grid_path, store_path
from ._errors import UnavailableError, warn
from ._irfs import irfs_of
from ._observations import FilePath
from ._planning_calls import PlanningCalls
from ._point_calls import PointCalls
from ._results import Json, rows_table
from ._run_calls import RunCalls
from ._transport import Transport


class Client(PointCalls, RunCalls, PlanningCalls):
    """A connection to the service at `url`.

    `token` is its read or write token (default: $IRFSERVE_READ_TOKEN), `timeout` the seconds that it may stay silent,
    and `retries` how often a request is repeated while it is busy or cannot be reached. A call that takes over two
    seconds shows its `progress` on standard error.

    The methods' keywords are the API's query parameters: a value for each of the grid's axes, `method`,
    `extrapolation` and so on. A plain number is in the API's unit (deg, TeV, s); a Quantity is converted. In place
    of the angles, give `target` (a SkyCoord) with `time`, with `start` and `stop`, or with `gti`.
    """

    def __init__(
        self, url: str, *, token: str | None = None, timeout: float = 120, retries: int = 4, progress: bool = True
    ) -> None:
        self._http = Transport(url, token or os.environ.get("IRFSERVE_READ_TOKEN"), timeout, retries)
        self._shows_progress = progress

    @classmethod
    def _over(cls, transport: Transport, progress: bool) -> Self:
        client = cls(transport.url, progress=progress)
        client._http = transport
        return client

    def __repr__(self) -> str:
        return f"Client({self._http.url!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connections that are kept open."""
        self._http.close()

    def grids(self) -> list[Json]:
        """The catalogue. An entry whose `status` is not "ready" may have no more than its `id`."""
        return list(self._json("/v1/grids", {})["grids"])

    def grid(self, grid: str, /, **query: Any) -> Json:
        """One grid's axes, nodes, components, methods, revision and warnings."""
        return self._json(grid_path(grid), self._query(grid, query))

    def openapi(self, grid: str, /) -> Json:
        """The OpenAPI document of the routes about this grid, with its axes as parameters."""
        return self._json(grid_path(grid, "openapi.json"), {})

    def revisions(self, grid: str, /) -> list[Json]:
        """The revisions that `revision=` can ask for, newest first."""
        return list(self._json(grid_path(grid, "revisions"), {})["revisions"])

    def validation(self, grid: str, /, **query: Any) -> Json:
        """The leave-one-out errors by component, method and node."""
        return self._json(grid_path(grid, "validation"), self._query(grid, query))

    def upload(self, grid: str, folder: FilePath, /, *, if_match: str | None = None) -> Json:
        """Create or replace a grid, with the write token; with `if_match`, only if that is its revision."""
        path, body = grid_path(grid), (packed(Path(folder)), TAR)
        request = self._http.open(path, {}, JSON, body, method="PUT", headers=_if(if_match))
        with self._progress("upload"), request as reply:
            summary = dict(reply.json())
        warn(summary.get("warnings", []))
        return summary

    def delete(self, grid: str, /, *, if_match: str | None = None) -> None:
        """Delete a grid, with the write token; with `if_match`, only if that is its revision."""
        with self._http.open(grid_path(grid), {}, JSON, method="DELETE", headers=_if(if_match)):
            pass

    def data_stores(self) -> list[Json]:
        """The registered data stores, each with its number of runs and its index's columns."""
        return list(self._json("/v1/data-stores", {})["data_stores"])

    def stored_runs(self, store: str, /, **query: Any) -> QTable:
        """A data store's runs, selected by `obs_id`, `target` and `radius`, `start` and `stop`, or `range`."""
        path, parameters = store_path(store, "runs"), self._query(None, query)
        answer = self._json(path, parameters)
        runs, first = answer.pop("runs"), int(parameters.get("offset", 0))
        while "limit" not in parameters and first + len(runs) < answer["total"]:
            page = self._json(path, parameters | {"offset": str(first + len(runs))})
            runs += page["runs"]
            answer["total"] = page["total"]
        columns = next(known.get("columns", []) for known in self.data_stores() if known["name"] == store)
        answer["units"] = {column["name"]: column["unit"] for column in columns}
        return rows_table([run | run.pop("columns") for run in runs], answer)

    def stored_irfs(self, store: str, obs_id: int, /, **query: Any) -> dict[str, Any]:
        """A stored run's own IRFs, as `irfs` gives them."""
        return irfs_of(self._hdus(store_path(store, "runs", str(obs_id), "irfs"), self._query(None, query)))

    def is_alive(self) -> bool:
        """Whether the service answers."""
        return self._probe("/healthz")

    def is_ready(self) -> bool:
        """Whether it has loaded its grids."""
        return self._probe("/readyz")

    def metrics(self) -> str:
        """Its metrics, in Prometheus's text format."""
        return b"".join(self._chunks("/metrics", {}, "text/plain", None)).decode()

    def _probe(self, path: str) -> bool:
        try:
            self._json(path, {})
        except UnavailableError:
            return False
        return True


def _if(revision: str | None) -> dict[str, str]:
    return {} if revision is None else {"If-Match": f'"{revision}"'}
