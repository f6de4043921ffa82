"""The methods about what to observe, when, and for how long."""

import json
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import QTable
from astropy.time import Time

from ._calls import Calls, grid_path
from ._errors import UnavailableError, warn
from ._observations import Observations, body_of
from ._results import Json, curve_table, rows_table, run_warnings, with_units
from ._spectra import SHAPE_ALONE, with_spectrum

_NDJSON = "application/x-ndjson"
#: Once in each target of an answer.
_TARGET = b'"windows":['


class PlanningCalls(Calls):
    def sensitivity(self, grid: str, /, **query: Any) -> QTable:
        """The faintest source that `livetime` detects, by energy bin: differential (`e2dnde`) and integral."""
        answer = self._answer(grid_path(grid, "sensitivity"), self._query(grid, with_spectrum(query, SHAPE_ALONE)))
        return curve_table(answer, "energy_min")

    def detection(self, grid: str, /, **query: Any) -> Json:
        """The `livetime` in which a `spectrum` reaches `significance`. Never is infinite, and has a `reason`.

        With `target` and `start` it follows the track, and `stop` is the time of the detection.
        """
        answer = with_units(self._answer(grid_path(grid, "detection"), self._query(grid, with_spectrum(query))))
        never = {"livetime": np.inf * u.s} if np.isnan(answer["livetime"]) else {}
        return answer | never | {name: Time(answer[name]) for name in ("start", "stop") if answer.get(name)}

    def plan(self, grid: str, targets: Observations, /, **query: Any) -> QTable:
        """What each target is worth from `start` to `stop`, the best first. Its `windows` and `months` are tables.

        `targets` is a file, a Table or a list of dicts, with `name`, a position, and perhaps the spectrum's
        parameters. A `spectrum` is for all of them.
        """
        path, body = grid_path(grid, "plan"), body_of(targets, self._describer(grid))
        progress, content = self._progress(path, _TARGET), bytearray()
        for chunk in self._chunks(path, self._query(grid, with_spectrum(query)), _NDJSON, body, progress):
            content += chunk
            if progress.total is None and b"\n" in content:
                progress.total = json.loads(content.partition(b"\n")[0])["count"]
        head, *rows = map(json.loads, content.splitlines())
        if not rows or "ranking" not in rows[-1]:
            raise UnavailableError(f"the plan broke off after {len(rows)} of {head['count']} targets")
        ranking = rows.pop()["ranking"]
        warn([*head["warnings"], *run_warnings(rows, "targets", "the column error")])
        return _plan_table(head, [rows[at] for at in ranking], [row for row in rows if "error" in row])


def _plan_table(head: Json, ranking: list[Json], refused: list[Json]) -> QTable:
    ranked = [{"rank": at + 1, **row} for at, row in enumerate(ranking) if "error" not in row]
    rows: list[Json] = [row | {"error": row.get("error")} for row in [*ranked, *refused]]
    nested = {name: [row.pop(name, []) for row in rows] for name in ("windows", "months")}
    units = head["units"]
    table = rows_table(rows, head)
    for name, lists in nested.items():
        # One table that is cut up, so that a target without any has their columns too.
        whole = rows_table([item for items in lists for item in items], {"units": units})
        ends = np.cumsum([0, *map(len, lists)])
        cells = np.empty(len(rows), dtype=object)
        for at in range(len(rows)):
            cells[at] = whole[ends[at] : ends[at + 1]]
        table[name] = cells
        table[name].info.format = _count
    return table


def _count(windows: QTable) -> str:
    return f"({len(windows)})"
