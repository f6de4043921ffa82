"""The error of an estimate, as docs/methods.md defines it."""

from dataclasses import dataclass

import numpy as np
from astropy.io import fits

# Each component's column, and the axis along which it is a distribution.
LAYOUT = {"aeff": ("EFFAREA", None), "edisp": ("MATRIX", "MIGRA"), "psf": ("RPSF", "RAD")}


@dataclass
class Table:
    """`values` is (offset, energy) in m², or a density on (offset, energy, bin) with the edges `bins`."""

    component: str
    values: np.ndarray
    energy: np.ndarray
    bins: np.ndarray | None

    def cdf(self):
        """Each distribution's running sum, ending at 1; an empty one stays 0."""
        sizes = np.diff(self.bins if self.component == "edisp" else -np.cos(np.radians(self.bins)))
        running = np.cumsum(np.nan_to_num(self.values) * sizes, axis=-1)
        return running / np.where(running[..., -1:] > 0, running[..., -1:], np.inf)


def read_table(source, component, hdu_name=None):
    column, bin_axis = LAYOUT[component]
    with fits.open(source, memmap=False) as hdus:
        candidates = [hdus[hdu_name]] if hdu_name else hdus[1:]
        (row,) = next(hdu for hdu in candidates if column in hdu.columns.names).data

    def edges(axis):
        return np.concatenate([row[f"{axis}_LO"], row[f"{axis}_HI"][-1:]], dtype=float)

    energy, values = edges("ENERG"), np.nan_to_num(row[column].astype(float))
    if bin_axis is None:
        return Table(component, values.reshape(-1, len(energy) - 1), energy, None)
    # FITS has EDISP as (offset, migra, energy) and PSF as (rad, offset, energy).
    return Table(component, np.moveaxis(values, 1 if component == "edisp" else 0, -1), energy, edges(bin_axis))


def error(estimate, truth, true_area):
    """Only where the true area is above 1 m² and at least 1% of its offset's peak."""
    area = true_area.values
    counts = (area > 1) & (100 * area >= area.max(axis=1, keepdims=True))
    if truth.component == "aeff":
        return np.mean(np.abs(np.log(np.fmax(estimate.values[counts], 1) / area[counts])))
    centres = np.sqrt(truth.energy[:-1] * truth.energy[1:])
    # One column of False on each side stands for the energies beyond the area's table.
    counts = np.pad(counts, ((0, 0), (1, 1)))[:, np.searchsorted(true_area.energy, centres)]
    true_cdf = truth.cdf()
    kolmogorov_smirnov = np.abs(estimate.cdf() - true_cdf).max(axis=-1)
    return np.mean(kolmogorov_smirnov[counts & (true_cdf[..., -1] > 0)])
