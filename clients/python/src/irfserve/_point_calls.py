"""The methods about one point of a grid, or one run's average."""

from typing import Any

from astropy.io.fits import HDUList
from astropy.table import QTable

from ._calls import Calls, grid_path
from ._irfs import component_of, irfs_of
from ._results import Evaluation, curve_table, evaluation_of, sweep_table
from ._spectra import with_spectrum
from ._values import plain_values


class PointCalls(Calls):
    def irfs(self, grid: str, /, **query: Any) -> dict[str, Any]:
        """The `irfs` of gammapy's Observation.create: aeff, edisp, psf, bkg and rad_max, where the grid has them."""
        return irfs_of(self._hdus(grid_path(grid, "irfs"), self._query(grid, query)))

    def irf(self, grid: str, component: str, /, **query: Any) -> Any:
        """One component as its gammapy class; gh_cuts and al_cuts, which have none, as a QTable."""
        return component_of(self._hdus(grid_path(grid, "irfs", component), self._query(grid, query))[0])

    def fits(self, grid: str, /, **query: Any) -> HDUList:
        """All components as a GADF file, with their provenance in the headers."""
        return self._fits(grid_path(grid, "irfs.fits"), self._query(grid, query))

    def performance(self, grid: str, /, **query: Any) -> QTable:
        """Curves against `energy`, at `offset`. Empty bins are NaN. `meta` has the thresholds and the provenance."""
        return curve_table(self._answer(grid_path(grid, "performance"), self._query(grid, query)), "energy")

    def sweep(self, grid: str, axis: str, values: Any = None, /, **query: Any) -> QTable:
        """`performance` with a row for each of an axis's `values`, or of `sweep_steps` even steps along it.

        A curve's cell is an array over `meta["energy"]`.
        """
        describe = self._describer(grid)
        steps = {"sweep_axis": axis, "sweep_values": plain_values({axis: values}, describe).get(axis)}
        answer = self._answer(grid_path(grid, "performance", "sweep"), self._query(grid, steps | query))
        return sweep_table(answer, describe()["axes"])

    def evaluate(self, grid: str, component: str, /, **query: Any) -> Evaluation:
        """A component at every combination of `energy`, `offset`, `migra`, `rad`, `fov_lon` and `fov_lat`."""
        return evaluation_of(self._answer(grid_path(grid, "evaluate", component), self._query(grid, query)))

    def counts(self, grid: str, /, **query: Any) -> QTable:
        """Signal, background and significance by energy bin, for a `spectrum` and `livetime`; `meta["total"]` sums."""
        answer = self._answer(grid_path(grid, "counts"), self._query(grid, with_spectrum(query)))
        return curve_table(answer, "energy_min")

    def arf(self, grid: str, /, **query: Any) -> HDUList:
        """The effective area at `offset`, as an OGIP file."""
        return self._fits(grid_path(grid, "ogip", "arf"), self._query(grid, query))

    def rmf(self, grid: str, /, **query: Any) -> HDUList:
        """The energy dispersion at `offset`, as an OGIP file."""
        return self._fits(grid_path(grid, "ogip", "rmf"), self._query(grid, query))
