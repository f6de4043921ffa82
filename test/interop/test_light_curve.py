"""Data stores with real events and a grid's IRFs, as gammapy analyses them."""

import json
import subprocess

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.time import Time
from gammapy.data import DataStore
from gammapy.datasets import SpectrumDataset
from gammapy.makers import ReflectedRegionsBackgroundMaker, SpectrumDatasetMaker
from gammapy.maps import MapAxis, RegionGeom
from gammapy.modeling.models import PowerLawSpectralModel, SkyModel
from regions import CircleSkyRegion
from support import CLI, DATA, assert_fitsverify, needs_data

pytestmark = needs_data

HESS = DATA / "hess-dl3-dr1"
PKS_2155 = SkyCoord(329.7169, -30.2256, unit="deg")


@pytest.fixture(scope="module")
def dl3(tmp_path_factory):
    """Runs `dl3` with a grid of other runs of the flare's night."""
    grid = tmp_path_factory.mktemp("grid")
    site = {"latitude": -23.27178, "longitude": 16.50022, "height": 1835}
    runs = [{"store": "hess", "obs_ids": [33787, 33789, 33791, 33794]}]
    (grid / "grid.yaml").write_text(json.dumps({"site": site, "axes": [{"name": "zenith"}], "runs": runs}))

    def run(out, *words):
        command = [*CLI, "dl3", grid, "store=hess", *words, "--data-store", f"hess={HESS}", "--out", out]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return run


def flux(observation):
    """In units of a fixed power law: the excess above 0.7 TeV over the counts that it predicts."""
    axis = MapAxis.from_energy_bounds(0.7, 20, 5, "TeV")
    geom = RegionGeom.create(CircleSkyRegion(PKS_2155, 0.11 * u.deg), axes=[axis])
    empty = SpectrumDataset.create(geom, MapAxis.from_energy_bounds(0.1, 40, 40, "TeV", name="energy_true"))
    maker = SpectrumDatasetMaker(["counts", "exposure", "edisp"], containment_correction=True)
    dataset = ReflectedRegionsBackgroundMaker().run(maker.run(empty, observation), observation)
    dataset.models = SkyModel(PowerLawSpectralModel(index=3.4))
    return dataset.excess.data.sum() / dataset.npred_signal().data.sum()


def test_intervals_have_the_fluxes_of_select_time(dl3, tmp_path):
    assert dl3(tmp_path / "curve", "obs_id=33790,33792", "step=7min").returncode == 0
    ours, theirs = DataStore.from_dir(tmp_path / "curve"), DataStore.from_dir(HESS)
    assert list(ours.obs_ids) == [10000 * run + k for run in (33790, 33792) for k in (1, 2, 3, 4)]
    events = {33790: 0, 33792: 0}
    for part, run in zip(ours.get_observations(), ours.obs_table["RUN_ID"], strict=True):
        same = theirs.obs(run).select_time([part.gti.time_start[0], part.gti.time_stop[-1]])
        assert np.array_equal(part.events.table["EVENT_ID"], same.events.table["EVENT_ID"])
        assert u.isclose(part.observation_live_time_duration, same.observation_live_time_duration, 1e-5)
        # The run's own IRFs are for its mean zenith, and ours for the interval's.
        assert flux(part) == pytest.approx(flux(same), 0.06)
        events[run] += len(part.events.table)
    for run, count in events.items():
        whole = theirs.obs(run)
        assert count == len(whole.events.select_time([whole.gti.time_start[0], whole.gti.time_stop[-1]]).table)


def test_own_intervals_across_runs(dl3, tmp_path):
    span = "2006-07-29T22:15Z/2006-07-29T22:50Z"
    assert dl3(tmp_path / "own", "obs_id=33788,33790,33791,33792", f"intervals={span}").returncode == 0
    parts = DataStore.from_dir(tmp_path / "own").get_observations()
    whole = DataStore.from_dir(HESS).get_observations([33788, 33790, 33791, 33792])
    expected = whole.select_time(Time(span.replace("Z", "").split("/")))
    assert len(parts) == len(expected) > 1
    for part, same in zip(parts, expected, strict=True):
        assert u.isclose(part.gti.time_sum, same.gti.time_sum, 1e-5)
        # gammapy keeps the few events that lie outside a run's GTI.
        good = same.events.select_time([same.gti.time_start[0], same.gti.time_stop[-1]])
        assert len(part.events.table) == len(good.table)


def test_a_refused_run_loses_no_other_and_nothing_is_written_over(dl3, tmp_path):
    # 20136 is in the index, but its file is not among the test data.
    done = dl3(tmp_path / "store", "obs_id=20136,33790")
    assert done.returncode == 2 and "run 20136" in done.stderr
    assert list(DataStore.from_dir(tmp_path / "store").obs_ids) == [33790]
    assert_fitsverify(tmp_path / "store/obs-index.fits.gz")
    again = dl3(tmp_path / "store", "obs_id=33792")
    assert again.returncode == 1 and "never written over" in again.stderr
    assert dl3(tmp_path / "none", "obs_id=20136").returncode == 1
    assert [path.name for path in tmp_path.iterdir()] == ["store"]
