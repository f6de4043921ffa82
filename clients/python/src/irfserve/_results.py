"""The service's JSON answers as astropy tables."""

import copyreg
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import QTable
from astropy.time import Time
from astropy.utils.masked import Masked, MaskedNDArray

Json = dict[str, Any]

#: Of the members of rows, which their answers do not state.
_ROW_UNITS = {
    **dict.fromkeys(["zenith", "azimuth", "ra", "dec", "sun_altitude", "moon_altitude", "moon_separation"], "deg"),
    **dict.fromkeys(["energy_threshold", "energy_threshold_rate"], "TeV"),
    **dict.fromkeys(["livetime", "ontime"], "s"),
}
_TIMES = {"time", "start", "stop", "best_time", "detected_at"}
#: Of the different ones that a list's rows have, so many are raised.
_MOST_WARNINGS = 5
_REMARKS = ("warnings", "warning_codes", "notes")

# astropy 7 pickles a masked Time without its mask and then cannot read it, which would hang a pool that returns runs.
copyreg.pickle(MaskedNDArray, lambda array: (Masked, (array.unmasked, array.mask)))


@dataclass
class Evaluation:
    """`values` has a dimension for each of `axes`, in their order, and is NaN outside the table."""

    values: u.Quantity
    axes: dict[str, u.Quantity]
    meta: Json


def _quantity(values: Any, unit: str) -> Any:
    """null becomes NaN. The unit of an axis or a column is free text; where astropy does not know it, there is none."""
    numbers = np.array(values, dtype=float)
    known = u.Unit(unit, parse_strict="silent")
    return numbers[()] if known == u.one or isinstance(known, u.UnrecognizedUnit) else numbers * known


def with_units(answer: Json) -> Json:
    """Each member that `units` names as a Quantity, also within `total`."""
    units = answer.pop("units", {})

    def converted(name: str, value: Any) -> Any:
        if name == "total":
            return {key: converted(key, item) for key, item in value.items()}
        return _quantity(value, units[name]) if name in units else value

    return {name: converted(name, value) for name, value in answer.items()}


def curve_table(answer: Json, by: str) -> QTable:
    """What has a value for each of `by` is a column. The rest, with the provenance, is `meta`."""
    names = [
        name
        for name, value in answer.items()
        if isinstance(value, list)
        and len(value) == len(answer[by])
        and name not in (*_REMARKS, "components")
        and not any(isinstance(item, dict | list) for item in value)
    ]
    meta = with_units(answer)
    columns = {name: meta.pop(name) for name in names}
    return QTable({name: _column(name, v) if isinstance(v, list) else v for name, v in columns.items()}, meta=meta)


def sweep_table(answer: Json, axes: Sequence[Mapping[str, Any]]) -> QTable:
    """One row for each step."""
    axis, steps = answer["sweep_axis"], answer.pop("steps")
    unit = next((known["unit"] for known in axes if known["name"] == axis), "deg")
    columns = {axis: _quantity(answer.pop("sweep_values"), unit)}
    names = [name for name in answer["units"] if name != "energy" and isinstance(answer.get(name), list)]
    meta = with_units(answer) | {"steps": steps}
    columns |= {name: meta.pop(name) for name in names}
    return QTable(columns | {"extrapolated": [step["extrapolated"] for step in steps]}, meta=meta)


def evaluation_of(answer: Json) -> Evaluation:
    axes = {axis["name"]: u.Quantity(axis["values"], axis["unit"]) for axis in answer.pop("axes")}
    return Evaluation(u.Quantity(np.array(answer.pop("values"), dtype=float), answer.pop("unit")), axes, answer)


def _times(texts: Sequence[str | None]) -> Time:
    missing = [text is None for text in texts]
    filled = np.array([text or "2000-01-01T00:00:00Z" for text in texts], dtype=str)
    return Time(np.ma.masked_array(filled, missing) if any(missing) else filled, format="isot", scale="utc")


def _column(name: str, cells: Sequence[Any], unit: str | None = None) -> Any:
    """An empty cell is NaN among measures, "" in text, False among flags, and masked among times, IDs and ranks."""
    kinds = {type(cell) for cell in cells if cell is not None}
    if name in _TIMES and kinds <= {str}:
        return _times(cells)
    if kinds <= {int} and (name.lower().endswith("_id") or name in ("rank", "row")):
        return np.ma.masked_array([cell or 0 for cell in cells], [cell is None for cell in cells], dtype=int)
    if kinds <= {int, float}:
        return _quantity(cells, _ROW_UNITS.get(name, "") if unit is None else unit)
    if kinds in ({str}, {bool}):
        (kind,) = kinds
        return np.array([cell or kind() for cell in cells], dtype=kind)
    return np.fromiter(cells, dtype=object, count=len(cells))


def rows_table(rows: Sequence[Json], meta: Json) -> QTable:
    """A column for each member that any of the rows has. An `error` is its reason, and `warnings` are one text."""
    units = meta.pop("units", {})
    table = QTable(meta=meta)
    for name in dict.fromkeys(name for row in rows for name in row):
        cells = [row.get(name) for row in rows]
        if name == "error":
            table[name] = np.array([(cell or {}).get("detail", "") for cell in cells], dtype=str)
        elif name in _REMARKS:
            table[name] = np.array(["; ".join(cell or []) for cell in cells], dtype=str)
        else:
            table[name] = _column(name, cells, units.get(name))
    return table


def groups_table(answer: Json) -> QTable:
    """One row for each run, with a column for each feature."""
    return rows_table(
        [run | run.pop("features", {}) | {"error": run.get("error")} for run in answer.pop("runs")], answer
    )


def run_warnings(runs: Sequence[Json], noun: str, reasons: str) -> list[str]:
    fates = {"error": f"were refused; see {reasons}", "extrapolated": "were extrapolated"}
    counts = {key: sum(bool(run.get(key)) for run in runs) for key in fates}
    doubts = Counter(text for run in runs for text in set(run.get("warnings", [])))
    common = sorted(doubts.items(), key=lambda doubt: (-doubt[1], doubt[0]))
    return [
        *(f"{count} of {len(runs)} {noun} {fates[key]}" for key, count in counts.items() if count),
        *(f"{count} of {len(runs)} {noun}: {text}" for text, count in common[:_MOST_WARNINGS]),
        *([f"the {noun} have {len(common) - _MOST_WARNINGS} more warnings"] if len(common) > _MOST_WARNINGS else []),
    ]


def runs_table(answer: Json, key: str, axes: Sequence[Mapping[str, Any]]) -> QTable:
    """One row for each run. A run that was refused has its reason under `error`, and NaN or a mask elsewhere."""
    runs = answer.pop(key)
    units = {axis["name"]: axis["unit"] for axis in axes}
    table = QTable({"obs_id": [run.get("obs_id") for run in runs]}, meta=answer)
    for name in dict.fromkeys([*units, *(name for run in runs for name in run.get("point", {}))]):
        table[name] = _quantity([run.get("point", {}).get(name) for run in runs], units.get(name, "deg"))
    for name in ["start", "stop"]:
        table[name] = _times([run.get(name) for run in runs])
    for name in ["ra", "dec", "ontime", "livetime", "energy_threshold", "energy_threshold_rate"]:
        table[name] = _quantity([run.get(name) for run in runs], _ROW_UNITS[name])
    table["extrapolated"] = np.array([run.get("extrapolated", False) for run in runs], dtype=bool)
    table["irfs"] = np.array([run.get("irfs", "") for run in runs], dtype=str)
    for name in ["warnings", "warning_codes"]:
        table[name] = np.array(["; ".join(run.get(name, [])) for run in runs], dtype=str)
    table["error"] = np.array([run.get("error", {}).get("detail", "") for run in runs], dtype=str)
    return table
