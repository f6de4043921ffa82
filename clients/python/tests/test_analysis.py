"""Sweeps, values, OGIP files, tracks and groups."""

import astropy.units as u
import irfserve
import numpy as np
import pytest
from gammapy.data import DataStore
from gammapy.irf import EDispKernel
from irfserve import Client, IrfserveWarning
from irfserve._progress import Progress
from numpy.testing import assert_allclose
from support import DATA, needs_data

from sky import CRAB, EVENING, zenith_at

RUNS = [{"obs_id": k + 1, "zenith": zenith, "livetime": 1 * u.h} for k, zenith in enumerate([20, 24, 50, 80])]
BINS = {"zenith": [0, 0.5, 1] * u.rad}


@pytest.mark.parametrize("energy", [[1], [1, 10]])
def test_a_sweep_has_a_row_for_each_step(client, energy):
    sweep = client.sweep("demo", "zenith", [0.4, 0.8] * u.rad, energy=energy)
    assert u.allclose(sweep["zenith"], [0.4, 0.8] * u.rad)
    second = client.performance("demo", zenith=0.8 * u.rad, energy=energy)
    assert u.allclose(sweep["aeff"][1], second["aeff"])
    assert u.isclose(sweep["energy_threshold"][1], second.meta["energy_threshold"])
    assert u.allclose(sweep.meta["energy"], energy * u.TeV)


def test_values_agree_with_gammapy(client):
    found = client.evaluate("demo", "aeff", zenith=30, energy=[500, 2000, 8000] * u.GeV, offset=[30, 60] * u.arcmin)
    energy, offset = found.axes.values()
    area = client.irf("demo", "aeff", zenith=30).evaluate(energy_true=energy[:, None], offset=offset)
    assert u.allclose(offset, [0.5, 1] * u.deg)
    assert u.allclose(found.values, area, rtol=1e-4)


def test_ogip_files_open_in_gammapy(client):
    edges = [500, 2000] * u.GeV
    arf = client.arf("demo", zenith=30, offset=0.5, energy_true_edges=edges)
    area = client.irf("demo", "aeff", zenith=30).evaluate(energy_true=1 * u.TeV, offset=0.5 * u.deg)
    assert u.isclose(arf["SPECRESP"].data["SPECRESP"][0] * u.cm**2, area, rtol=1e-4)
    kernel = EDispKernel.from_hdulist(client.rmf("demo", zenith=30, energy_true_edges=edges))
    assert kernel.data.sum() == pytest.approx(1, abs=0.01)


def test_a_track(client):
    track = client.track("demo", target=CRAB, start=EVENING, stop=EVENING + 9 * u.h, step=1 * u.h)
    assert u.allclose(track["zenith"], zenith_at(EVENING + np.arange(10) * u.h), atol=0.02 * u.deg)
    assert track["time"][1].isclose(EVENING + 1 * u.h, atol=1 * u.ms)
    assert list(np.isfinite(track["energy_threshold"].to("GeV"))) == list(track["status"] == "ok")
    assert set(track["status"]) > {"ok"}


def test_groups_their_irfs_and_their_store(client, tmp_path):
    with pytest.warns(IrfserveWarning, match="1 of 4 runs were refused"):
        groups = client.groups("demo", RUNS, bins=BINS)
    assert groups["group_id"].tolist() == [0, 0, 1, None]
    assert groups["psf_r68"].unit == u.deg
    assert [group["obs_ids"] for group in groups.meta["groups"]] == [[1, 2], [3]]
    mean = np.mean([client.irf("demo", "aeff", zenith=zenith).data for zenith in [20, 24]], axis=0)
    assert_allclose(client.group_irfs("demo", RUNS, bins=BINS, group_id=0)["aeff"].data, mean, rtol=1e-5)
    store = DataStore.from_dir(client.group_store("demo", RUNS, tmp_path / "store", bins=BINS))
    assert_allclose(store.obs(2, require_events=False).aeff.data, mean, rtol=1e-5)


def test_intervals_as_a_data_store(client, tmp_path):
    client.interval_store("demo", tmp_path, target=CRAB, start=EVENING, stop=EVENING + 1 * u.h, step=30 * u.min)
    assert u.allclose(DataStore.from_dir(tmp_path).obs_table["ONTIME"].quantity, [30, 30] * u.min)


def test_the_options_of_dl3(client, event_file, tmp_path):
    with pytest.raises(irfserve.InvalidRequestError, match="cut"):
        client.dl3("demo", event_file, tmp_path / "cut.fits", cuts="apply")
    assert client.dl3("demo", event_file, tmp_path / "out.fits", strict=True, cuts="keep").exists()


@needs_data
def test_a_data_store_beside_local_files(grids):
    store = DataStore.from_dir(DATA / "hess-dl3-dr1")
    with irfserve.open(grids / "demo", data_stores={"hess": DATA / "hess-dl3-dr1"}) as grid:
        runs = grid.client.stored_runs("hess", range={"ZEN_PNT": [None, 30 * u.deg]})
        low = store.obs_table[store.obs_table["ZEN_PNT"] <= 30]
        assert list(runs["obs_id"]) == list(low["OBS_ID"])
        assert u.allclose(runs["ZEN_PNT"], low["ZEN_PNT"].quantity)
        assert_allclose(grid.client.stored_irfs("hess", 23523)["aeff"].data, store.obs(23523).aeff.data)
        own = grid.client.groups(None, store="hess", obs_id=[33787, 33794], bins={"ZEN_PNT": [0, 30, 70]})
        assert own["group_id"].tolist() == [1, 0]
        assert len(grid.runs(store="hess", obs_id=[23523], pointing="stated")) == 1


def test_progress_counts_runs_and_can_be_switched_off(demo, client, monkeypatch, capsys):
    monkeypatch.setattr("irfserve._progress._QUIET_SECONDS", 0)
    Client(demo.url, progress=False).runs("demo", RUNS)
    assert capsys.readouterr().err == ""
    client.runs("demo", [{"zenith": 20 + k / 10} for k in range(200)])
    assert "200/200" in capsys.readouterr().err


def test_progress_counts_a_row_that_is_split_between_chunks():
    progress = Progress(None, b"{row")
    for chunk in [b"{row}{r", b"ow", b"}{row", b"}"]:
        progress.received(chunk)
    assert progress._done == 3
