"""Templates in memory give what the same files give."""

import astropy.units as u
import irfserve
import numpy as np
import pytest
from astropy.io import fits
from gammapy.data import DataStore
from gammapy.irf import load_irf_dict_from_file
from support import DATA, hess_run, needs_data, prod5

pytestmark = [needs_data, pytest.mark.filterwarnings("ignore")]


def test_objects_hdus_and_paths(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", None)
    with fits.open(prod5(40)) as hdus:
        templates = [
            ({"zenith": 20 * u.deg}, load_irf_dict_from_file(prod5(20))),
            ({"zenith": np.float32(40)}, hdus),
            ({"zenith": 60}, prod5(60)),
        ]
        with irfserve.open(templates, extrapolation="auto") as grid:
            found = [grid.irfs(zenith=zenith) for zenith in (15, 31.5)]
            assert [path for path in tmp_path.rglob("*") if path.is_file()] == []
    with irfserve.open([prod5(zenith) for zenith in (20, 40, 60)]) as grid:
        for irfs, zenith in zip(found, (15, 31.5), strict=True):
            expected = grid.irfs(zenith=zenith, extrapolation="auto")
            assert irfs.keys() == expected.keys()
            for name, irf in expected.items():
                ours, theirs = (one.data["sigma_1"] if name == "psf" else one.data for one in (irfs[name], irf))
                np.testing.assert_allclose(ours, theirs, 1e-4, 1e-6 * theirs.max(), err_msg=name)


def test_a_data_store_to_a_data_store(tmp_path):
    folder, runs = DATA / "hess-dl3-dr1", [33787, 33791, 33794]
    with irfserve.open(DataStore.from_dir(folder), obs_ids=runs, axes=["zenith"]) as grid:
        area = grid.irf("aeff", zenith=30)
        made = DataStore.from_dir(grid.dl3_store(tmp_path / "out", store="runs", obs_id=33790, step=14 * u.min))
    with irfserve.open([hess_run(run) for run in runs], axes=["zenith"]) as grid:
        np.testing.assert_allclose(area.data, grid.irf("aeff", zenith=30).data, 1e-4)
    assert list(made.obs_ids) == [337900001, 337900002]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (42, {}, "a grid is a folder"),
        ([{"aeff": 1}], {}, "a point with its IRFs"),
        ([({"zenith": 20}, {"aeff": np.ones(3)})], {}, "not a ndarray"),
        ([({"zenith": 20}, prod5(20))], {"extrapolate": "auto"}, "extrapolate"),
        (DATA / "lst1", {"rebin": True}, "from its grid.yaml"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(irfserve.InvalidRequestError, match=message):
        irfserve.open(source, **options)
