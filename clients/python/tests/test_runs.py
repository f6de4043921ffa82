import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable, Table
from gammapy.data import DataStore, Observation
from irfserve import Client, InvalidRequestError, IrfserveWarning
from numpy.testing import assert_allclose
from support import DATA, needs_data, serve

from sky import CRAB, EVENING, zenith_at

STARTS = EVENING + [0, 3] * u.h
STOPS = STARTS + 2 * u.min


def with_astropy_columns(_):
    return QTable({"OBS_ID": [1, 2], "target": SkyCoord([CRAB, CRAB]).galactic, "TSTART": STARTS.tt, "TSTOP": STOPS})


def with_elapsed_times(_):
    columns = {"OBS_ID": [1, 2], "RA_PNT": [CRAB.ra.rad] * 2 * u.rad, "DEC_PNT": [22.01] * 2}
    columns |= {"TSTART": [21, 24] * u.h, "TSTOP": [21, 24] * u.h + 2 * u.min}
    return Table(columns, meta={"MJDREFI": 61055, "MJDREFF": 0.0, "TIMESYS": "UTC"})


def as_dicts(_):
    return [{"obs_id": np.int64(k + 1), "target": CRAB, "start": STARTS[k], "stop": STOPS[k]} for k in (0, 1)]


def as_spreadsheet(folder):
    rows = [f"{k + 1};83,63;22,01;{STARTS[k].isot};{STOPS[k].isot}" for k in (0, 1)]
    (folder / "runs.csv").write_text("\r\n".join(["OBS_ID;RA_PNT;DEC_PNT;TSTART;TSTOP", *rows]), encoding="utf-16")
    return folder / "runs.csv"


@pytest.mark.parametrize("observations", [with_astropy_columns, with_elapsed_times, as_dicts, as_spreadsheet])
def test_runs_in_every_form(client, tmp_path, observations):
    runs = client.runs("demo", observations(tmp_path))
    assert list(runs["obs_id"]) == [1, 2]
    assert u.allclose(runs["zenith"], zenith_at(STARTS + 1 * u.min), atol=0.01 * u.deg)
    assert u.allclose((runs["start"] - STARTS).to("s"), 0 * u.s, atol=1 * u.ms)
    assert u.allclose(runs["ontime"], 2 * u.min)
    assert runs["energy_threshold"][0] > runs["energy_threshold"][1] > 10 * u.GeV


def test_a_refused_run_keeps_its_row(client):
    noon = {"obs_id": 3, "target": CRAB, "start": EVENING - 9 * u.h, "stop": EVENING - 8 * u.h}
    with pytest.warns(IrfserveWarning) as caught:
        runs = client.runs("demo", [*as_dicts(None), noon, {"obs_id": 4, "zenith": 0.5 * u.rad}])
    assert "1 of 4 runs were refused; see the column error" in [str(warning.message) for warning in caught]
    assert ["horizon" in error for error in runs["error"]] == [False, False, True, False]
    assert list(np.isnan(runs["zenith"])) == [False, False, True, False]
    assert list(runs["start"].mask) == [False, False, True, True]
    assert u.isclose(runs["zenith"][3], 0.5 * u.rad)


def test_a_masked_time_is_an_empty_cell(client):
    table = with_astropy_columns(None)
    table["TSTOP"][1] = np.ma.masked
    with pytest.warns(IrfserveWarning):
        runs = client.runs("demo", table)
    assert [bool(error) for error in runs["error"]] == [False, True]


def test_the_columns_do_not_depend_on_the_runs(client):
    columns = client.runs("demo", as_dicts(None)).colnames
    for observations in [[], [{"zenith": 80}], [{"zenith": 20}]]:
        assert client.runs("demo", observations).colnames == columns


def test_intervals(client):
    parts = client.intervals("demo", target=CRAB, start=EVENING, stop=EVENING + 1 * u.h, step=20 * u.min)
    assert u.allclose(parts["zenith"], zenith_at(EVENING + [10, 30, 50] * u.min), atol=0.05 * u.deg)


def test_a_data_store_opens_in_gammapy(client, tmp_path):
    folder = client.data_store("demo", as_dicts(None), tmp_path / "store")
    observation = DataStore.from_dir(folder).obs(2, require_events=False)
    expected = client.irf("demo", "aeff", target=CRAB, start=STARTS[1], stop=STOPS[1])
    assert_allclose(observation.aeff.data, expected.data, rtol=1e-5)
    with pytest.raises(FileExistsError):
        client.data_store("demo", as_dicts(None), folder)


def test_a_data_store_warns_of_the_runs_that_it_lacks(client, tmp_path):
    with pytest.warns(IrfserveWarning) as caught:
        client.data_store("demo", [{"obs_id": 1, "zenith": 30}, {"obs_id": 2, "zenith": 80}], tmp_path)
    assert any("1 of 2 runs were refused" in str(warning.message) for warning in caught)
    assert list(DataStore.from_dir(tmp_path).obs_ids) == [1]


@needs_data
def test_runs_of_a_registered_store():
    with serve(None, "--data-store", f"hess={DATA / 'hess-dl3-dr1'}") as service, Client(service.url) as client:
        runs = client.runs("demo", store="hess", obs_id=[23523, 33794], pointing="stated")
        index = DataStore.from_dir(DATA / "hess-dl3-dr1").obs_table
        assert u.allclose(runs["zenith"], index.select_obs_id([23523, 33794])["ZEN_PNT"].quantity, rtol=1e-5)
        from_table = client.runs("demo", index.select_obs_id([33794]), pointing="stated")
        assert u.isclose(from_table["zenith"][0], runs["zenith"][1], rtol=1e-6)
        assert from_table["start"][0].isclose(runs["start"][1], atol=1 * u.ms)


@pytest.mark.parametrize("name", ["out.fits", "out.fits.gz"])
def test_dl3(client, event_file, tmp_path, name):
    out = client.dl3("demo", event_file, tmp_path / name)
    assert out.read_bytes().startswith(b"\x1f\x8b" if name.endswith(".gz") else b"SIMPLE")
    observation = Observation.read(out)
    assert len(observation.events.table) == 3
    expected = client.irf("demo", "aeff", target=CRAB, start=EVENING, stop=EVENING + 20 * u.min)
    assert_allclose(observation.aeff.data, expected.data, rtol=1e-5)


def test_dl3_loses_no_file(client, event_file):
    before = event_file.read_bytes()
    with pytest.raises(FileExistsError):
        client.dl3("demo", event_file, event_file)
    with pytest.raises(InvalidRequestError):
        client.dl3("demo", event_file, event_file, overwrite=True, method="cubic")
    assert event_file.read_bytes() == before
    assert list(event_file.parent.iterdir()) == [event_file]
