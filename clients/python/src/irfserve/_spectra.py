"""A gammapy SpectralModel as the service's spectrum table."""

from typing import Any

import astropy.units as u
import numpy as np

from ._errors import InvalidRequestError, warn

#: In TeV, from 1 GeV to 10 PeV in steps of 0.23%. Rounded, as they are sent.
_ENERGIES = np.array([float(f"{energy:.5g}") for energy in np.logspace(-3, 4, 7001)])
_TOLERANCE = 1e-3
#: These fit into the 8 kB that proxies commonly allow a URL.
_MOST_ROWS = 250
#: E dN/dE in cm⁻² s⁻¹. Below it, 10 km² would not see a millionth of a photon in three years.
_NEGLIGIBLE = 1e-26
#: A sensitivity follows the spectrum's shape where it is far fainter, as behind a cut-off.
SHAPE_ALONE = 1e-45
#: The service's limit on dN/dE.
_GREATEST = 1e30


def _flux(model: Any, energies: Any) -> Any:
    with np.errstate(all="ignore"):
        flux = u.Quantity(model(energies * u.TeV))
    if not flux.unit.is_equivalent("cm-2 s-1 TeV-1"):
        raise InvalidRequestError(f"spectrum must be a point source's dN/dE, but its unit is '{flux.unit}'")
    return np.broadcast_to(flux.to_value("cm-2 s-1 TeV-1"), energies.shape)


def _with_lines(values: Any) -> Any:
    """`_ENERGIES`, and ten times as many around each peak of `values` that they do not resolve."""
    below, middle, above = values[:-2], values[1:-1], values[2:]
    with np.errstate(all="ignore"):
        sharp = (middle >= np.maximum(below, above)) & ((below / middle) * (above / middle) < 1 - 10 * _TOLERANCE)
    around = np.outer(_ENERGIES[1:-1][sharp][:_MOST_ROWS], np.logspace(-0.02, 0.02, 401))
    return np.union1d(_ENERGIES, [float(f"{energy:.5g}") for energy in around.flat])


def _sampled(model: Any) -> tuple[Any, Any]:
    """Energies and dN/dE, over the range in which the model is a number."""
    if not callable(model) or not hasattr(model, "integral"):
        raise InvalidRequestError(f"spectrum must be a gammapy SpectralModel, not a {type(model).__name__}")
    values = _flux(model, _ENERGIES)
    energies = _with_lines(values)
    if len(energies) > len(values):
        values = _flux(model, energies)
    known = np.flatnonzero(np.isfinite(values) & (values <= _GREATEST))
    span = slice(known[0], known[-1] + 1) if len(known) > 1 else slice(None)
    energies, values = energies[span], values[span]
    if (bad := ~(np.isfinite(values) & (values >= 0))).any():
        raise InvalidRequestError(f"spectrum is {values[bad][0]:.3g} at {energies[bad][0]} TeV, which is no flux")
    return energies, values


def _worst(energies: Any, values: Any, negligible: float, first: int, last: int) -> tuple[float, int]:
    """The largest relative error between two rows, joined as the service joins them, and where it is."""
    between, true = energies[first : last + 1], values[first : last + 1]
    share = np.log(between / between[0]) / np.log(between[-1] / between[0])
    low, high = true[0], true[-1]
    joined = low ** (1 - share) * high**share if low > 0 and high > 0 else low + share * (high - low)
    errors = abs(joined - true) / (true + negligible / between)
    return float(errors.max()), first + int(errors.argmax())


def table_of(model: Any, negligible: float = _NEGLIGIBLE) -> tuple[list[float], list[float]]:
    """Energies in TeV and dN/dE in cm⁻² s⁻¹ TeV⁻¹. Rows are added where the table is furthest from the model."""
    energies, values = _sampled(model)
    gaps = {(0, len(values) - 1): _worst(energies, values, negligible, 0, len(values) - 1)}
    while True:
        (first, last), (error, row) = max(gaps.items(), key=lambda gap: gap[1])
        if error <= _TOLERANCE or len(gaps) + 1 == _MOST_ROWS:
            break
        del gaps[first, last]
        gaps |= {gap: _worst(energies, values, negligible, *gap) for gap in [(first, row), (row, last)]}
    if error > 10 * _TOLERANCE:
        warn([f"the spectrum has more detail than its table holds: it is off by {error:.0%} at {energies[row]} TeV"])
    rows = sorted({row for gap in gaps for row in gap})
    return energies[rows].tolist(), [float(f"{value:.6g}") for value in values[rows]]


def with_spectrum(query: dict[str, Any], negligible: float = _NEGLIGIBLE) -> dict[str, Any]:
    """The query, with a table in place of `spectrum`."""
    others = {name: value for name, value in query.items() if name != "spectrum"}
    if query.get("spectrum") is None:
        return others
    if any(name.startswith("spectrum_") and value is not None for name, value in others.items()):
        raise InvalidRequestError("give either spectrum or a table; for absorption, multiply the models")
    return others | dict(
        zip(["spectrum_energy", "spectrum_dnde"], table_of(query["spectrum"], negligible), strict=True)
    )
