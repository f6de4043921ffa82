"""The methods about tracks, lists of runs, their groups, and DL3 files."""

import gzip
import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from astropy.io.fits import HDUList
from astropy.table import QTable

from ._archives import unpack_into
from ._calls import FITS, TAR, Calls, grid_path, store_path
from ._errors import InvalidRequestError, warn
from ._irfs import header_warnings, irfs_of
from ._observations import FilePath, Observations, body_of, count_of
from ._results import groups_table, rows_table, run_warnings, runs_table
from ._transport import Body
from ._values import query_of

#: How a run begins in a JSON answer.
_RUN = b'{"obs_id":'


class RunCalls(Calls):
    def track(self, grid: str, /, **query: Any) -> QTable:
        """Where `target`, the Sun and the Moon stand from `start` to `stop`, and the threshold, at every `step`."""
        answer = self._answer(grid_path(grid, "track"), self._query(grid, query))
        return rows_table(answer.pop("samples"), answer)

    def runs(self, grid: str, observations: Observations | None = None, /, **query: Any) -> QTable:
        """Each run's point and threshold. A run that is refused has its reason in the column `error`.

        `observations` is a file (CSV, ECSV, JSON or a FITS OBS_INDEX), a Table or a list of dicts. Leave it out to
        take the runs of one of the service's data stores, named by `store`.
        """
        return self._table(grid, "runs", observations, query)

    def intervals(self, grid: str, /, **query: Any) -> QTable:
        """A run of `target` from `start` to `stop`, split by `step` or where its response changes by `tolerance`."""
        return self._table(grid, "intervals", None, query)

    def next_points(self, grid: str, observations: Observations | None = None, /, **query: Any) -> list[dict[str, Any]]:
        """Where to simulate next: for these runs, or else for the whole grid. An axis that is given is held fixed."""
        body = None if observations is None else body_of(observations, self._describer(grid))
        return list(self._answer(grid_path(grid, "next-points"), self._query(grid, query), body)["next_points"])

    def data_store(self, grid: str, observations: Observations | None, folder: FilePath, /, **query: Any) -> Path:
        """Write the runs' IRFs and index files into a new or empty folder, for gammapy's DataStore.from_dir."""
        return self._run_store(grid, "runs", observations, Path(folder), query)

    def interval_store(self, grid: str, folder: FilePath, /, **query: Any) -> Path:
        """As `data_store`, with a run for each of `intervals`."""
        return self._run_store(grid, "intervals", None, Path(folder), query)

    def groups(self, grid: str | None, observations: Observations | None = None, /, **query: Any) -> QTable:
        """Each run's `group_id` and features, by `bins`, `values` or `clusters`. `meta["groups"]` has the groups.

        Runs are given as for `runs`. With None for the grid, the runs of `store` are grouped with their own IRFs.
        """
        answer = self._answer(*self._grouping(grid, observations, query))
        warn(run_warnings(answer["runs"], "runs", "the column error"))
        return groups_table(answer)

    def group_irfs(
        self, grid: str | None, observations: Observations | None = None, /, *, group_id: int, **query: Any
    ) -> dict[str, Any]:
        """The exposure-weighted IRFs of one of `groups`, as `irfs` gives them."""
        return irfs_of(self._hdus(*self._grouping(grid, observations, query | {"group_id": group_id})))

    def group_store(
        self, grid: str | None, observations: Observations | None, folder: FilePath, /, **query: Any
    ) -> Path:
        """As `data_store`, but each run has the IRFs of its group."""
        path, parameters, body = self._grouping(grid, observations, query | {"format": "datastore"})
        unpack_into(Path(folder), self._chunks(path, parameters, TAR, body))
        summary = Path(folder, "groups.json")
        answer = json.loads(summary.read_bytes())
        warn([*answer["warnings"], *run_warnings(answer["runs"], "runs", str(summary))])
        return Path(folder)

    def dl3(self, grid: str, events: FilePath, out: FilePath, /, *, overwrite: bool = False, **query: Any) -> Path:
        """Write a copy of a DL3 event file, with its run's IRFs attached, to `out`; gzipped if that ends in .gz.

        `cuts="apply"` selects the events with the run's cuts. `strict=True` refuses events that do not fit the IRFs.
        """
        out = Path(out)
        if out.exists() and not overwrite:
            raise FileExistsError(f"{out} exists; pass overwrite=True to replace it")
        body = Path(events).read_bytes(), FITS
        content = b"".join(self._chunks(grid_path(grid, "dl3"), self._query(grid, query), FITS, body))
        warn(header_warnings(hdu.header for hdu in HDUList.fromstring(content)))
        # `out` may be the event file itself, so it is replaced only by a whole file.
        with tempfile.TemporaryDirectory(dir=out.parent) as scratch:
            draft = Path(scratch, out.name)
            draft.write_bytes(gzip.compress(content, 6) if out.suffix == ".gz" else content)
            draft.replace(out)
        return out

    def dl3_store(self, grid: str, folder: FilePath, /, **query: Any) -> Path:
        """Write the runs of `store`, with their events and the grid's IRFs, into a new or empty folder.

        With `step`, `tolerance` or `intervals` each run is cut into intervals, for a light curve.
        """
        return self._run_store(grid, "dl3", None, Path(folder), query)

    def _table(self, grid: str, route: str, observations: Observations | None, query: Mapping[str, Any]) -> QTable:
        describe, path = self._describer(grid), grid_path(grid, route)
        body = None if observations is None else body_of(observations, describe)
        answer = self._answer(path, query_of(query, describe), body, self._progress(path, _RUN, count_of(observations)))
        warn(run_warnings(answer[route], route, "the column error"))
        return runs_table(answer, route, describe()["axes"])

    def _run_store(
        self, grid: str, route: str, observations: Observations | None, folder: Path, query: Mapping[str, Any]
    ) -> Path:
        describe = self._describer(grid)
        body = None if observations is None else body_of(observations, describe)
        parameters = query_of(query, describe) | {"format": "datastore"}
        unpack_into(folder, self._chunks(grid_path(grid, route), parameters, TAR, body))
        summary = folder / "runs.ndjson"
        runs = [json.loads(line) for line in summary.read_bytes().splitlines()]
        warn([*describe()["warnings"], *run_warnings(runs, "runs" if route == "dl3" else route, str(summary))])
        return folder

    def _grouping(
        self, grid: str | None, observations: Observations | None, query: dict[str, Any]
    ) -> tuple[str, dict[str, str], Body | None]:
        describe = self._describer(grid)
        if grid is not None:
            body = None if observations is None else body_of(observations, describe)
            return grid_path(grid, "groups"), query_of(query, describe), body
        if observations is not None or not query.get("store"):
            raise InvalidRequestError("without a grid, runs need IRFs of their own: give store= in place of a list")
        return store_path(query.pop("store"), "groups"), query_of(query, describe), None
