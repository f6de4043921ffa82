"""Pointing and times against astropy; archives and DL3 files against gammapy."""

import io
import json
import tarfile

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord, angular_separation, get_sun
from astropy.io import fits
from astropy.table import QTable, Table
from astropy.time import Time
from gammapy.data import DataStore, Observation
from gammapy.datasets import Datasets, SpectrumDataset
from gammapy.makers import ReflectedRegionsBackgroundMaker, SpectrumDatasetMaker
from gammapy.maps import MapAxis, RegionGeom
from gammapy.modeling import Fit
from gammapy.modeling.models import PowerLawSpectralModel, SkyModel
from regions import CircleSkyRegion
from support import DATA, NO_PROXY, assert_fitsverify, hess_run, needs_data, prod5, serve, write_grid

LA_PALMA = {"latitude": 28.7622, "longitude": -17.892, "height": 2200}
NAMIBIA = {"latitude": -23.2717778, "longitude": 16.5002222, "height": 1835}
LOCATION = EarthLocation(lat=LA_PALMA["latitude"], lon=LA_PALMA["longitude"], height=LA_PALMA["height"])
CRAB = SkyCoord(83.633, 22.014, unit="deg")
CRAB_RUNS = [23523, 23526, 23559, 23592]


def altaz(target, time):
    return target.transform_to(AltAz(location=LOCATION, obstime=time))


def post_list(service, grid, body, **query):
    return json.loads(service.request(f"{grid}/runs", body, **query))["runs"]


def open_archive(tmp_path, archive):
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(tmp_path, filter="data")
    return DataStore.from_dir(tmp_path)


def test_pointing_agrees_with_astropy(demo):
    rng = np.random.default_rng(5)
    targets = SkyCoord(rng.uniform(0, 360, 3000) * u.deg, np.arcsin(rng.uniform(-1, 1, 3000)) * u.rad)
    times = Time(rng.uniform(Time("1990-01-01").mjd, Time("2025-06-01").mjd, 3000), format="mjd")
    expected = altaz(targets, times)
    rows = [{"ra": a, "dec": d, "time": t} for a, d, t in zip(targets.ra.deg, targets.dec.deg, times.isot, strict=True)]
    runs = post_list(demo, "demo-2d", json.dumps(rows).encode(), extrapolation="nearest")
    up = np.array(["point" in run for run in runs])
    clear = np.abs(expected.alt.deg) > 0.01
    assert np.array_equal(up[clear], expected.alt.deg[clear] > 0)
    zenith, azimuth = np.array([[run["point"]["zenith"], run["point"]["azimuth"]] for run in runs if "point" in run]).T
    expected = expected[up]
    apart = angular_separation(azimuth * u.deg, (90 - zenith) * u.deg, expected.az, expected.alt).to_value("deg")
    print(f"\npointing: {up.sum()} targets, at most {apart.max():.5f} deg from astropy")
    assert apart.max() < 0.001
    assert np.abs((azimuth - expected.az.deg + 180) % 360 - 180)[zenith > 5].max() < 0.01


def test_sun(demo):
    night = {"ra": 0, "dec": 0, "start": "2024-06-01T18:00Z", "stop": "2024-06-02T08:00Z", "step": 7200}
    samples = demo.json("demo/track", **night)["samples"]
    times = Time([sample["time"] for sample in samples])
    assert [sample["sun_altitude"] for sample in samples] == pytest.approx(
        altaz(get_sun(times), times).alt.deg, abs=0.02
    )


@pytest.mark.parametrize(
    ("mjdrefi", "mjdreff", "scale"),
    [(51910, 7.428703703703703e-4, "tt"), (52706, 0, "utc"), (40587, 0, "utc"), (58392, 0.25, "tai")],
)
def test_elapsed_time_agrees_with_astropy(demo, mjdrefi, mjdreff, scale):
    times = Time(["2005-12-31T23:59:60.5", "2012-07-01T00:00:00", "2016-12-31T23:59:59.25", "2024-03-01T12:00:00"])
    elapsed = (times - Time(mjdrefi, mjdreff, format="mjd", scale=scale)).sec
    meta = {"MJDREFI": mjdrefi, "MJDREFF": mjdreff, "TIMESYS": scale.upper()}
    table = Table({"ZEN_PNT": [20] * 4, "TSTART": elapsed * u.s, "TSTOP": (elapsed + 60) * u.s}, meta=meta)
    file = io.BytesIO()
    table.write(file, format="fits")
    starts = Time([run["start"] for run in post_list(demo, "demo", file.getvalue())])
    assert np.abs((starts - times).sec).max() < 1e-3


@pytest.mark.parametrize("time_format", ["isot", "iso", "mjd", "jd", "unix"])
@pytest.mark.parametrize("scale", ["utc", "tt"])
def test_ecsv_with_astropy_times_and_units(demo, time_format, scale):
    start = Time(["2025-01-01T21:00:00"])
    start = getattr(start, scale)
    start.format = time_format
    columns = {"obs_id": [4], "ra": [CRAB.ra.rad] * u.rad, "dec": [22.014] * u.deg, "tstart": start}
    text = io.StringIO()
    QTable({**columns, "ontime": [20] * u.min}).write(text, format="ascii.ecsv")
    [run] = post_list(demo, "demo", text.getvalue().encode())
    assert (run["start"], run["stop"]) == ("2025-01-01T21:00:00Z", "2025-01-01T21:20:00Z")
    expected = altaz(CRAB, start + np.arange(5, 1200, 10) * u.s).zen.deg.mean()
    assert run["point"]["zenith"] == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize(("grid", "required"), [("demo", "full-enclosure"), ("demo-2d-point-like", "point-like")])
def test_gammapy_opens_the_archive(demo, tmp_path, grid, required):
    body = b"OBS_ID,RA_PNT,DEC_PNT,TSTART,TSTOP,LIVETIME,ZEN_PNT,AZ_PNT\n"
    body += b"11,83.633,22.014,2025-01-01T21:00Z,2025-01-01T21:20Z,1100,,\n12,,,,,,30,10\n13,,,,,,80,10\n"
    store = open_archive(tmp_path, demo.request(f"{grid}/runs", body, format="datastore"))
    assert list(store.obs_ids) == [11, 12]
    assert store.obs_table.time_start[0].utc.isot == "2025-01-01T21:00:00.000"
    observations = store.get_observations(required_irf=required, require_events=False)
    assert observations[0].gti.time_sum.to_value("s") == pytest.approx(1200)
    for observation, run in zip(observations, post_list(demo, grid, body)[:2], strict=True):
        with NO_PROXY.open(demo.url + run["irfs"]) as reply:
            tables = json.load(reply)["components"]
        for name, table in tables.items():
            np.testing.assert_allclose(getattr(observation, name).data, table["values"], rtol=1e-6, atol=1e-30)
    for name in ["hdu-index.fits.gz", "obs-index.fits.gz", "data/irfs_11.fits"]:
        assert_fitsverify(tmp_path / name)


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    grids = tmp_path_factory.mktemp("grids")
    zeniths = [20, 40, 60]
    write_grid(grids / "north", [prod5(z) for z in zeniths], [{"zenith": z} for z in zeniths], site=LA_PALMA)
    present = sorted(int(path.name[-14:-8]) for path in hess_run(0).parent.glob("*.fits.gz"))
    runs = [{"store": "hess", "obs_ids": [run for run in present if run not in CRAB_RUNS]}]
    for name, axes in {"hess": ["zenith"], "hess-2d": ["zenith", "muoneff"]}.items():
        (grids / name).mkdir()
        manifest = {"site": NAMIBIA, "axes": [{"name": axis} for axis in axes], "runs": runs}
        (grids / name / "grid.yaml").write_text(json.dumps(manifest))
    with serve(grids, "--data-store", f"hess={DATA / 'hess-dl3-dr1'}") as service:
        yield service


@needs_data
def test_an_average_predicts_the_counts_of_its_parts(real, tmp_path):
    """Prod5 has a parametric PSF, and an EDISP on other energies than its AEFF."""
    run = {"ra": 83.633, "dec": 22.014, "start": "2025-01-01T19:40Z", "stop": "2025-01-01T21:40Z"}
    parts = open_archive(tmp_path / "parts", real.request("north/intervals", step=600, format="datastore", **run))
    whole = open_archive(tmp_path / "whole", real.request("north/intervals", step=7200, format="datastore", **run))
    energy = np.geomspace(0.1, 10, 30)[:, np.newaxis] * u.TeV

    def rates(observation):
        at = {"energy_true": energy, "offset": 0.5 * u.deg}
        area = observation.aeff.evaluate(**at).value
        contained = observation.psf.containment(rad=[0.05, 0.1, 0.2] * u.deg, **at)
        migration = observation.edisp.evaluate(migra=np.array([0.9, 1, 1.1]), **at).value
        return area * np.hstack([np.ones_like(area), contained, migration])

    def mean(store):
        return np.mean([rates(one) for one in store.get_observations(require_events=False)], axis=0)

    np.testing.assert_allclose(mean(whole), mean(parts), rtol=0.015)


@needs_data
def test_selection_agrees_with_gammapy(real):
    table = DataStore.from_dir(DATA / "hess-dl3-dr1").obs_table
    near = table.select_sky_circle(SkyCoord(329.717, -30.226, unit="deg"), 2 * u.deg)
    expected = near.select_range("ZEN_PNT", [20, 40] * u.deg).select_time_range(Time(["2006-01-01", "2007-01-01"]))
    query = {"ra": 329.717, "dec": -30.226, "radius": 2, "range": "ZEN_PNT:20:40"}
    runs = real.json("hess/runs", store="hess", start="2006-01-01", stop="2007-01-01", **query)["runs"]
    assert [run["obs_id"] for run in runs] == list(expected["OBS_ID"]) != []
    assert np.abs((Time([run["start"] for run in runs]) - expected.time_start).sec).max() < 1e-3


def with_irfs(service, grid, source, target, **query):
    target.write_bytes(service.request(f"{grid}/dl3", source.read_bytes(), "application/fits", **query))
    return Observation.read(target)


@needs_data
def test_other_telescopes_event_files(demo, tmp_path):
    source = DATA / "magic/20131004_05029747_DL3_CrabNebula-W0.40+035.fits"
    observation = with_irfs(demo, "demo-point-like", source, tmp_path / "magic.fits")
    assert observation.aeff.meta["ZEN_PNT"] == pytest.approx(90 - observation.events.table.meta["ALT_PNT"], abs=0.05)
    with fits.open(source) as hdus:
        kept = hdus.fileinfo(3)["hdrLoc"]
    assert (tmp_path / "magic.fits").read_bytes()[:kept] == source.read_bytes()[:kept]

    observation = with_irfs(demo, "demo-point-like", DATA / "fact/20131103_103_dl3.fits", tmp_path / "fact.fits")
    middle = Time(55835, format="mjd") + 66103305 * u.s
    expected = altaz(SkyCoord(83.1375, 21.6281, unit="deg"), middle).zen.deg
    assert observation.aeff.meta["ZEN_PNT"] == pytest.approx(expected, abs=0.005)


def fit_crab(observations):
    """A power law above 1 TeV, with reflected regions. Gives the flux at 2 TeV and the index, with their errors."""
    energy = MapAxis.from_energy_bounds("1 TeV", "30 TeV", nbin=12)
    true = MapAxis.from_energy_bounds("0.3 TeV", "80 TeV", nbin=50, name="energy_true")
    empty = SpectrumDataset.create(RegionGeom.create(CircleSkyRegion(CRAB, 0.11 * u.deg), axes=[energy]), true)
    maker = SpectrumDatasetMaker(containment_correction=True, selection=["counts", "exposure", "edisp"])
    datasets = Datasets()
    for observation in observations:
        dataset = maker.run(empty.copy(name=str(observation.obs_id)), observation)
        datasets.append(ReflectedRegionsBackgroundMaker().run(dataset, observation))
    spectrum = PowerLawSpectralModel(index=2.6, amplitude="7e-12 cm-2 s-1 TeV-1", reference="2 TeV")
    datasets.models = SkyModel(spectrum, name="crab")
    assert Fit().run(datasets).success
    return spectrum.amplitude, spectrum.index


@pytest.fixture(scope="module")
def published_fit():
    return fit_crab([Observation.read(hess_run(run)) for run in CRAB_RUNS])


@needs_data
@pytest.mark.parametrize(("grid", "extrapolation"), [("hess", "none"), ("hess-2d", "simplex")])
def test_crab_spectrum_with_irfs_from_other_runs(real, published_fit, tmp_path, grid, extrapolation):
    """No other run is both as low in the sky and as dim, so with MUONEFF as an axis the Crab lies outside the grid."""
    flux, index = published_fit
    files = {run: tmp_path / f"{run}.fits" for run in CRAB_RUNS}
    ours = [with_irfs(real, grid, hess_run(run), file, extrapolation=extrapolation) for run, file in files.items()]
    assert {observation.aeff.meta["GRIDID"] for observation in ours} == {grid}
    assert_fitsverify(files[CRAB_RUNS[0]])
    our_flux, our_index = fit_crab(ours)
    print(f"\nCrab, published IRFs: {flux.value:.4g} ± {flux.error:.2g}, index {index.value:.3f} ± {index.error:.3f}")
    print(f"{grid}: flux {our_flux.value / flux.value - 1:+.1%}, index {our_index.value - index.value:+.3f}")
    # The other IRFs must move the result by less than its own statistical error.
    assert our_flux.value == pytest.approx(flux.value, abs=flux.error)
    assert our_index.value == pytest.approx(index.value, abs=index.error)
