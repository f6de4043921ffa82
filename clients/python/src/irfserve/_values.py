"""astropy's quantities, coordinates and times as the plain numbers and strings that the API takes."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame, SkyCoord
from astropy.time import Time, TimeDelta

from ._errors import InvalidRequestError

#: Gives the grid's description. It costs a request, so it is called only where the axes matter.
Describe = Callable[[], Mapping[str, Any]]

_ANGLES = "zenith azimuth b_delta ra dec offset on_radius radius ra_pnt dec_pnt alt_pnt zen_pnt az_pnt"
_UNITS = {
    **dict.fromkeys([*_ANGLES.split(), "alt", "rad", "fov_lon", "fov_lat"], "deg"),
    **{f"energy{kind}{part}": "TeV" for kind in ["", "_true"] for part in ["", "_min", "_max", "_edges"]},
    **dict.fromkeys(["zenith_max", "sun_altitude_max", "moon_altitude_max", "moon_separation_min"], "deg"),
    **dict.fromkeys(["reference_energy", "cutoff_energy", "spectrum_energy"], "TeV"),
    **dict.fromkeys(["flux_amplitude", "spectrum_dnde"], "cm-2 s-1 TeV-1"),
    **dict.fromkeys(
        ["step", "livetime", "ontime", "livetime_max", "duration_min", "decay_delay", "decay_reference"], "s"
    ),
    **dict.fromkeys(["psf_fraction", "threshold_fraction", "tolerance", "migra", "on_off_ratio"], ""),
    **dict.fromkeys(["spectral_index", "spectral_curvature", "spectrum_attenuation", "decay_index"], ""),
    **dict.fromkeys(["flux_crab", "significance", "background_fraction", "moon_illumination_max"], ""),
}


def iso(time: Any) -> Any:
    """In UTC, to the microsecond, whatever the scale and format. A list for an array; "" where it is masked."""
    utc = Time(time, precision=6).utc
    return np.where(utc.mask, "", np.char.add(utc.unmasked.isot, "Z")).tolist()


def _number(name: str, quantity: u.Quantity, describe: Describe) -> Any:
    unit = _UNITS.get(name.lower())
    # A grid may have an axis with the name of an option.
    if unit is None or not quantity.unit.is_equivalent(unit):
        axes = {axis["name"].lower(): axis["unit"] for axis in describe()["axes"]}
        unit = axes.get(name.lower(), unit)
        if unit is None:
            raise InvalidRequestError(f"{name} is neither an option with a unit nor an axis ({', '.join(axes)})")
    try:
        return np.asarray(quantity.to_value(unit)).tolist()
    except ValueError as error:
        raise InvalidRequestError(f"{name} is in {unit or 'no unit'}, and {quantity} cannot be converted") from error


def _plain(name: str, value: Any, describe: Describe) -> Any:
    if isinstance(value, TimeDelta):
        value = value.to(u.s)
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
        return {column: _plain(column, cells, describe) for column, cells in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(name, item, describe) for item in value]
    return value


def _target(target: Any, describe: Describe) -> dict[str, float]:
    if not isinstance(target, SkyCoord | BaseCoordinateFrame) or not target.isscalar:
        raise InvalidRequestError("target must be one SkyCoord; for many, use Client.runs")
    target = SkyCoord(target)
    if target.frame.name != "altaz":
        return {"ra": float(target.icrs.ra.deg), "dec": float(target.icrs.dec.deg)}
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
