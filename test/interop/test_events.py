"""Event selection against pyirf; backgrounds, HDU names and written data stores through gammapy's makers."""

import gzip
import io
import operator
import shutil
import tarfile

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import QTable
from gammapy.data import DataStore, Observation
from gammapy.datasets import MapDataset
from gammapy.irf import load_irf_dict_from_file
from gammapy.makers import MapDatasetMaker
from gammapy.maps import MapAxis, WcsGeom
from numpy.testing import assert_allclose, assert_array_equal
from pyirf.cuts import evaluate_binned_cut
from pyirf.io import create_aeff2d_hdu
from support import DATA, NO_PROXY, assert_fitsverify, hess_run, needs_data, serve, write_grid

HESS = DATA / "hess-dl3-dr1"
RUN = 23523
NAMIBIA = {"latitude": -23.2717778, "longitude": 16.5002222, "height": 1835}


def test_selected_events_are_those_that_pyirf_selects(tmp_path):
    edges = np.geomspace(0.05, 50, 7) * u.TeV
    (tmp_path / "grids/lst").mkdir(parents=True)
    for zenith in (10, 40):
        cuts = QTable({"low": edges[:-1], "high": edges[1:], "cut": np.linspace(0.3, 0.8, 6) - zenith / 200})
        area = create_aeff2d_hdu(np.full((6, 1), 1e4) * u.m**2, edges, [0.3, 0.5] * u.deg, ZEN_PNT=zenith)
        hdus = [fits.PrimaryHDU(), area, fits.BinTableHDU(cuts, name="GH_CUTS")]
        fits.HDUList(hdus).writeto(tmp_path / f"grids/lst/{zenith}.fits")
    rng = np.random.default_rng(1)
    energy, score = 10 ** rng.uniform(1, 5, 3000), rng.uniform(0, 1, 3000).astype("f4")
    pixels = np.array([np.arange(row % 4) for row in range(3000)], dtype=object)
    columns = [
        fits.Column("ENERGY", "D", "GeV", array=energy),
        fits.Column("GAMMANESS", "E", array=score),
        fits.Column("FLAG", "L", array=score > 0.9),
        fits.Column("PIXELS", "PJ()", array=pixels),
    ]
    events = fits.BinTableHDU.from_columns(columns, name="EVENTS")
    events.header.update(ALT_PNT=65, HISTORY="kept")
    source = io.BytesIO()
    fits.HDUList([fits.PrimaryHDU(), events]).writeto(source, checksum=True)
    path = tmp_path / "run.fits"
    with serve(tmp_path / "grids") as service:
        query = {"cuts": "apply", "cut_layout": "rows"}
        path.write_bytes(service.request("lst/dl3", source.getvalue(), "application/fits", **query))
        served = QTable.read(service.fits("lst/irfs/gh_cuts", zenith=25, cut_layout="rows")["GH_CUTS"])

    cuts = QTable.read(path, hdu="GH_CUTS")
    assert_array_equal(served["cut"], cuts["cut"])
    passing = evaluate_binned_cut(score, energy * u.GeV, cuts, operator.ge)
    assert 1000 < passing.sum() < 1500
    with fits.open(path) as hdus:
        kept = hdus["EVENTS"]
        assert (kept.verify_checksum(), kept.verify_datasum(), list(kept.header["HISTORY"])) == (1, 1, ["kept"])
        assert_array_equal(kept.data["ENERGY"], energy[passing])
        assert [list(row) for row in kept.data["PIXELS"]] == [list(row) for row in pixels[passing]]
    assert_fitsverify(path)


def maps(observation):
    center = observation.get_pointing_icrs(observation.tmid)
    geom = WcsGeom.create(skydir=center, width=2.8, binsz=0.4, axes=[MapAxis.from_energy_edges([1, 3] * u.TeV)])
    dataset = MapDatasetMaker(selection=["exposure", "background"]).run(MapDataset.create(geom), observation)
    return np.array([dataset.exposure.data, dataset.background.data])


def unpacked(archive, folder):
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
    return DataStore.from_dir(folder)


def test_a_listed_run_keeps_its_dead_time(demo, tmp_path):
    body = b"OBS_ID,RA_PNT,DEC_PNT,TSTART,TSTOP,LIVETIME\n"
    body += b"1,83.6,22,2025-01-01T21:00Z,2025-01-01T21:20Z,900\n2,83.6,22,2025-01-01T21:00Z,2025-01-01T21:20Z,\n"
    store = unpacked(demo.request("demo/runs", body, format="datastore"), tmp_path)
    assert list(store.obs_table["OBS_MODE"]) == ["POINTING"] * 2
    assert_allclose(maps(store.obs(1))[0], 0.75 * maps(store.obs(2))[0], rtol=1e-5)


@pytest.fixture(scope="module")
def original():
    return DataStore.from_dir(HESS).obs(RUN)


@pytest.fixture(scope="module")
def hess(tmp_path_factory):
    """Grids of one run: from its file, from its data store, and from a copy in GADF's orientation."""
    folder = tmp_path_factory.mktemp("hess")
    with fits.open(hess_run(RUN)) as hdus:
        background = load_irf_dict_from_file(hess_run(RUN))["bkg"]
        background.data = background.data[:, ::-1]
        irfs = [hdus["AEFF"], hdus["EDISP"], hdus["PSF"], background.to_table_hdu()]
        fits.HDUList([fits.PrimaryHDU(), *irfs]).writeto(folder / "turned.fits")
    for name, path in {"file": hess_run(RUN), "turned": folder / "turned.fits"}.items():
        write_grid(folder / "grids" / name, [path], [{"zenith": 48}], site=NAMIBIA)
    (folder / "grids/store").mkdir()
    manifest = f"{{site: {NAMIBIA}, axes: [{{name: zenith}}], runs: [{{store: hess, obs_ids: [{RUN}]}}]}}"
    (folder / "grids/store/grid.yaml").write_text(manifest)
    with serve(folder / "grids", "--data-store", f"hess={HESS}") as service:
        yield service


def without_events(original, path):
    return Observation.create(
        original.pointing,
        original.observatory_earth_location,
        tstart=original.tstart,
        tstop=original.tstop,
        irfs=load_irf_dict_from_file(path),
        deadtime_fraction=original.observation_dead_time_fraction,
    )


def assert_same_maps(observation, original):
    assert_allclose(maps(observation), maps(original), rtol=1e-3)


@needs_data
@pytest.mark.parametrize("grid", ["file", "store", "turned"])
def test_a_served_background_and_dl3_give_the_runs_maps(hess, original, tmp_path, grid):
    served = hess.save(tmp_path / "irfs.fits", f"{grid}/irfs", zenith=48, extrapolation="nearest")
    assert_same_maps(without_events(original, served), original)

    for name in ["hdu-index.fits.gz", "obs-index.fits.gz"]:
        shutil.copyfile(HESS / name, tmp_path / name)
    path = tmp_path / "data" / hess_run(RUN).name
    path.parent.mkdir()
    answer = hess.request(f"{grid}/dl3", hess_run(RUN).read_bytes(), "application/fits", extrapolation="nearest")
    path.write_bytes(gzip.compress(answer, 1))
    for observation in [Observation.read(path), DataStore.from_dir(tmp_path).obs(RUN)]:
        assert observation.aeff.meta["GRIDID"] == grid
        assert_same_maps(observation, original)


@needs_data
@pytest.mark.parametrize("path", [f"runs/{RUN}/irfs", f"groups?obs_id={RUN}&bins=ZEN_PNT:0:90&group_id=0&format=fits"])
def test_a_runs_own_irfs_are_right_with_and_without_its_events(hess, original, tmp_path, path):
    with NO_PROXY.open(f"{hess.url}/v1/data-stores/hess/{path}") as reply:
        (tmp_path / "own.fits").write_bytes(reply.read())
    assert_same_maps(without_events(original, tmp_path / "own.fits"), original)
    assert_same_maps(Observation.read(hess_run(RUN), tmp_path / "own.fits"), original)


@needs_data
@pytest.mark.parametrize(
    ("route", "more"), [("runs", {}), ("intervals", {"step": 1e4}), ("groups", {"bins": "zenith:0:90"})]
)
def test_a_written_data_store_gives_the_runs_maps(hess, original, tmp_path, route, more):
    query = {"store": "hess", "obs_id": RUN, "extrapolation": "nearest", "format": "datastore", **more}
    store = unpacked(hess.request(f"file/{route}", **query), tmp_path)
    [observation], [row] = store.get_observations(), store.obs_table
    assert_same_maps(observation, original)
    thresholds = [original.aeff.meta[key] for key in ("LO_THRES", "HI_THRES")]
    assert_allclose([row["SAFE_ENERGY_LO"], row["SAFE_ENERGY_HI"]], thresholds, rtol=1e-6)
    assert row["OBS_MODE"] == "WOBBLE"
    irfs = store.hdu_table.hdu_location(observation.obs_id, "bkg").path()
    assert_same_maps(Observation.read(hess_run(RUN), irfs), original)
    assert_fitsverify(store.hdu_table.hdu_location(observation.obs_id, "events").path())
