"""astropy's quantities, coordinates and times as the plain numbers and strings that the API takes."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame, SkyCoord
from astropy.time import Time, TimeDelta

from ._errors import InvalidRequestError
from ._sky import icrs, iso

#: Gives the grid's description. It costs a request, so it is called only where the axes matter.
Describe = Callable[[], Mapping[str, Any]]

MODEL_IN_ROW = "a row cannot hold a model; give it flux_amplitude and spectral_index, or spectrum= for all"

_ANGLES = "zenith azimuth b_delta ra dec offset on_radius radius ra_pnt dec_pnt alt_pnt zen_pnt az_pnt"
_UNITS = {
    **dict.fromkeys([*_ANGLES.split(), "alt", "rad", "fov_lon", "fov_lat"], "deg"),
    **{f"energy{kind}{part}": "TeV" for kind in ["", "_true"] for part in ["", "_min", "_max", "_edges"]},
    **dict.fromkeys(["zenith_max", "sun_altitude_max", "moon_altitude_max", "moon_separation_min"], "deg"),
    **dict.fromkeys(["reference_energy", "cutoff_energy", "spectrum_energy"], "TeV"),
    **dict.fromkeys(["flux_energy_min", "flux_energy_max"], "TeV"),
    **dict.fromkeys(["source_sigma", "source_radius"], "deg"),
    "flux_integral": "cm-2 s-1",
    **dict.fromkeys(["flux_amplitude", "spectrum_dnde"], "cm-2 s-1 TeV-1"),
    **dict.fromkeys(
        ["step", "livetime", "ontime", "livetime_max", "duration_min", "decay_delay", "decay_reference"], "s"
    ),
    **dict.fromkeys(["psf_fraction", "threshold_fraction", "tolerance", "migra", "on_off_ratio"], ""),
    **dict.fromkeys(["spectral_index", "spectral_curvature", "spectrum_attenuation", "decay_index", "redshift"], ""),
    **dict.fromkeys(["flux_crab", "significance", "background_fraction", "moon_illumination_max"], ""),
    **dict.fromkeys(["energy_scale", "area_scale", "aeff_sigma", "background_scale"], ""),
}
#: The service converts what is in these, for a column that is none of its parameters.
_USUAL_UNITS = ["", "deg", "s", "TeV", "cm-2 s-1 TeV-1"]


def is_masked(value: Any) -> bool:
    """Whether any of it is hidden by a mask."""
    mask = getattr(value, "mask", False)
    return not callable(mask) and bool(np.any(mask))


def _as_astropy(value: Any) -> Any:
    """Durations as a Quantity, and numpy's dates as a Time."""
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if isinstance(value, TimeDelta):
        return value.to(u.s)
    if isinstance(value, timedelta):
        return value.total_seconds() * u.s
    if kind == "m":
        return np.asarray(value) / np.timedelta64(1, "s") * u.s
    return Time(np.asarray(value)) if kind == "M" else value


def _in_usual_unit(value: Any) -> tuple[Any, str]:
    quantity = u.Quantity(value)
    unit = next((usual for usual in _USUAL_UNITS if quantity.unit.is_equivalent(usual)), str(quantity.unit))
    return np.asarray(quantity.to_value(unit)).tolist(), unit


def _unit_of(name: str, quantity: u.Quantity, describe: Describe) -> str | None:
    """That of the option or the axis with this name."""
    unit = _UNITS.get(name.lower())
    if unit is not None and quantity.unit.is_equivalent(unit):
        return unit
    # A grid may have an axis with the name of an option.
    return next((str(axis["unit"]) for axis in describe()["axes"] if axis["name"].lower() == name.lower()), unit)


def _number(name: str, quantity: u.Quantity, describe: Describe) -> Any:
    unit = _unit_of(name, quantity, describe)
    if unit is None:
        axes = ", ".join(axis["name"].lower() for axis in describe()["axes"])
        raise InvalidRequestError(f"{name} is neither an option with a unit nor an axis ({axes})")
    try:
        return np.asarray(quantity.to_value(unit)).tolist()
    except ValueError as error:
        raise InvalidRequestError(f"{name} is in {unit or 'no unit'}, and {quantity} cannot be converted") from error


def _limits(column: str, given: Any, describe: Describe) -> Any:
    """A column's edges or range. They name their unit, as only the service knows the column's."""
    given = _as_astropy(given)
    if isinstance(given, list | tuple):
        return [_limits(column, item, describe) for item in given]
    if getattr(given, "unit", None) is None:
        return _plain(column, given, describe)
    numbers, unit = _in_usual_unit(given)
    return [f"{number}{unit}" for number in numbers] if isinstance(numbers, list) else f"{numbers}{unit}"


def _plain(name: str, value: Any, describe: Describe) -> Any:
    if is_masked(value):
        raise InvalidRequestError(f"{name} has a masked value")
    if hasattr(value, "nbin") and hasattr(value, "edges"):  # gammapy's MapAxis
        value = value.edges if name.endswith("_edges") else value.center
    value = _as_astropy(value)
    if isinstance(value, Time | datetime):
        return iso(value)
    if hasattr(value, "time_intervals"):  # gammapy's GTI
        return list(zip(iso(value.time_start), iso(value.time_stop), strict=True))
    # Also a table's column, which has a unit without being a Quantity.
    if getattr(value, "unit", None) is not None:
        return _number(name, u.Quantity(value), describe)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):  # columns with their edges, values or range
        convert = _plain if name == "values" else _limits
        return {column: convert(column, cells, describe) for column, cells in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(name, item, describe) for item in value]
    return value


def _target(target: Any, describe: Describe) -> dict[str, float]:
    if not isinstance(target, SkyCoord | BaseCoordinateFrame) or not target.isscalar:
        raise InvalidRequestError("target must be one SkyCoord; for many, use Client.runs")
    target = SkyCoord(target)
    if target.frame.name != "altaz":
        direction = icrs(target)
        return {"ra": float(direction.ra.deg), "dec": float(direction.dec.deg)}
    grid = describe()
    names = {axis["name"] for axis in grid["axes"]}.union(*(node["point"] for node in grid["nodes"]))
    angles = {"zenith": 90 - float(target.alt.deg), "azimuth": float(target.az.deg)}
    return {name: angle for name, angle in angles.items() if name in names or "b_delta" in names}


def plain_values(given: Mapping[str, Any], describe: Describe) -> dict[str, Any]:
    """As JSON values in the API's units, without those that are None. `target` becomes its two angles."""
    values = {name: value for name, value in given.items() if value is not None}
    angles = _target(values.pop("target"), describe) if "target" in values else {}
    if doubled := angles.keys() & values.keys():
        raise InvalidRequestError(f"give either target or {' and '.join(sorted(doubled))}")
    return angles | {name: _plain(name, value, describe) for name, value in values.items()}


def plain_row(row: Mapping[str, Any], describe: Describe) -> dict[str, Any]:
    """As `plain_values`, for a row of a list: what is masked is left out, and any column may have a unit."""
    cells = {name: _as_astropy(cell) for name, cell in row.items() if not is_masked(cell)}
    if any(callable(cell) for cell in cells.values()):
        raise InvalidRequestError(MODEL_IN_ROW)
    plain = {"name": cells.pop("target")} if isinstance(cells.get("target"), str) and "name" not in cells else {}
    coordinates = [name for name, cell in cells.items() if isinstance(cell, SkyCoord | BaseCoordinateFrame)]
    if len(coordinates) == 1 and not {"ra", "ra_pnt"} & set(map(str.lower, cells)):
        cells["target"] = cells.pop(coordinates[0])
    for name, cell in list(cells.items()):
        if name in coordinates and name != "target":
            plain |= {f"{name}_{angle}": value for angle, value in _target(cells.pop(name), describe).items()}
        elif getattr(cell, "unit", None) is not None and _unit_of(name, u.Quantity(cell), describe) is None:
            number, unit = _in_usual_unit(cells.pop(name))
            plain[f"{name} [{unit}]" if unit else name] = number
    return plain | plain_values(cells, describe)


def _text(value: Any, separator: str = ",") -> str:
    if isinstance(value, dict):
        cells = {column: given if isinstance(given, list) else [given] for column, given in value.items()}
        return ",".join(_text([column, *given], ":") for column, given in cells.items())
    if value is None:  # a range's open end
        return ""
    if isinstance(value, list | tuple):
        return separator.join(_text(item, "/") for item in value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def query_of(given: Mapping[str, Any], describe: Describe) -> dict[str, str]:
    """A list becomes "1,10", a list of pairs "t0/t1,t2/t3", and a dict "zenith:0:30,N_TELS:4"."""
    return {name: _text(value) for name, value in plain_values(given, describe).items()}
