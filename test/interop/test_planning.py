"""Sensitivity against gammapy and CTAO's published curve, Sun and Moon against astropy, windows against astroplan."""

import json

import astroplan
import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord, get_body
from astropy.time import Time
from astropy.utils import iers
from gammapy.data import FixedPointingInfo, Observation
from gammapy.datasets import SpectrumDataset, SpectrumDatasetOnOff
from gammapy.estimators import SensitivityEstimator
from gammapy.irf import load_irf_dict_from_file
from gammapy.makers import SpectrumDatasetMaker
from gammapy.maps import MapAxis, RegionGeom
from gammapy.modeling.models import ExpCutoffPowerLawSpectralModel, create_crab_spectral_model
from numpy.testing import assert_allclose
from regions import CircleSkyRegion
from support import DATA, needs_data, prod5, serve, write_grid

iers.conf.auto_download = False

SITE = EarthLocation(lat=28.7622 * u.deg, lon=-17.892 * u.deg, height=2200 * u.m)
POINTING = SkyCoord(83 * u.deg, 22 * u.deg)
ZENITHS = [20, 40, 60]
TARGETS = {"Crab": (83.633, 22.014), "Mrk 421": (166.114, 38.209), "low": (120, -28), "polar": (40, 80)}
# In erg cm-2 s-1 by TeV, read from CTAO's figure for Prod5 v0.1: North, 20 deg, 50 h.
PUBLISHED = {0.063: 1.8e-12, 0.1: 9.0e-13, 1: 1.86e-13, 10: 2.77e-13}
# There the tables end and we differ, as docs/sensitivity.md explains; the answer must warn of it.
PUBLISHED_ENDS = {0.025: 1.85e-11, 0.04: 6.6e-12, 100: 2.89e-12, 158: 5.5e-12}


@pytest.fixture(scope="module")
def demo():
    with serve() as running:
        yield running


@pytest.fixture(scope="module")
def ctao(tmp_path_factory):
    root = tmp_path_factory.mktemp("grids")
    points = [{"zenith": zenith} for zenith in ZENITHS]
    write_grid(root / "north", [prod5(zenith) for zenith in ZENITHS], points)
    lsts = [DATA / f"ctao-prod5/Prod5-North-{zenith}deg-AverageAz-4LSTs.180000s-v0.1.fits.gz" for zenith in ZENITHS]
    write_grid(root / "lsts", lsts, points)
    with serve(root) as running:
        yield running


def dataset_of(irfs, edges, radius, livetime):
    centre = POINTING.directional_offset_by(0 * u.deg, 0.5 * u.deg)
    geom = RegionGeom.create(CircleSkyRegion(centre, radius * u.deg), axes=[MapAxis.from_energy_edges(edges * u.TeV)])
    true = MapAxis.from_energy_bounds(0.0126 * u.TeV, 199 * u.TeV, 100, per_decade=True, name="energy_true")
    observation = Observation.create(
        FixedPointingInfo(fixed_icrs=POINTING), livetime=livetime, irfs=irfs, location=SITE
    )
    maker = SpectrumDatasetMaker(selection=["exposure", "edisp", "background"], containment_correction=True)
    return maker.run(SpectrumDataset.create(geom, energy_axis_true=true), observation)


@needs_data
@pytest.mark.parametrize(
    ("zenith", "hours", "radius", "steps"), [(20, 50, 0.1, 1), (31.5, 0.5, 0.2, 1), (52, 100, 0.12, 10)]
)
def test_sensitivity_at_a_fixed_radius(ctao, tmp_path, zenith, hours, radius, steps):
    """gammapy integrates the background from a bin's edges alone, so near the threshold it needs finer `steps`."""
    # Above 80 TeV we count with stand-ins for what was not simulated, and the exported tables have none.
    edges = 10 ** np.arange(-1.3, 2.0, 0.2)
    query = {"livetime": f"{hours}h", "on_radius": radius, "energy_edges": ",".join(map(str, edges))}
    ours = ctao.json("north/sensitivity", zenith=zenith, **query)
    irfs = load_irf_dict_from_file(ctao.save(tmp_path / "irfs.fits", "north/irfs", zenith=zenith))
    dataset = dataset_of(irfs, edges, radius, hours * u.h)
    if steps > 1:
        fine = dataset_of(irfs, np.geomspace(edges[0], edges[-1], steps * (len(edges) - 1) + 1), radius, hours * u.h)
        dataset.background.data = fine.background.data.reshape(-1, steps, 1, 1).sum(axis=1)
    on_off = SpectrumDatasetOnOff.from_spectrum_dataset(dataset=dataset, acceptance=1, acceptance_off=5)
    theirs = SensitivityEstimator().run(on_off)
    assert_allclose(ours["e2dnde"], theirs["e2dnde"].quantity.to_value("erg cm-2 s-1"), rtol=0.03)
    names = {"gamma": "events", "bkg": "background", "significance": "significance"}
    assert ours["limited_by"] == [names[criterion] for criterion in theirs["criterion"]]


@needs_data
def test_published_sensitivity(ctao):
    ours = ctao.json("north/sensitivity", zenith=20, livetime="50h")
    centres = np.sqrt(np.multiply(ours["energy_min"], ours["energy_max"]))
    for published, factor in (PUBLISHED, 1.15), (PUBLISHED_ENDS, 2.2):
        bins = [np.abs(np.log(centres / energy)).argmin() for energy in published]
        ratios = [ours["e2dnde"][at] / value for at, value in zip(bins, published.values(), strict=True)]
        assert np.abs(np.log(ratios)).max() < np.log(factor), ratios
    assert all(f"{ours['energy_min'][at]:.4g}" in " ".join(ours["warnings"]) for at in bins)


@needs_data
@pytest.mark.parametrize("grid", ["north", "lsts"])
def test_threshold_rises_steadily(ctao, grid):
    sweep = ctao.json(f"{grid}/performance/sweep", sweep_steps=81, components="aeff", energy=1)
    thresholds = np.array(sweep["energy_threshold_rate"])
    assert_allclose(thresholds[[0, -1]], [0.032, 0.1], rtol=0.1)
    assert (np.diff(thresholds) > 0).all()


def test_spectra(demo):
    cut_off = ExpCutoffPowerLawSpectralModel(index=2.2, amplitude="1e-11 cm-2 s-1 TeV-1", lambda_="0.2 TeV-1")
    for model, query in [
        (create_crab_spectral_model("magic_lp"), {"flux_crab": 1}),
        (cut_off, {"flux_amplitude": 1e-11, "spectral_index": 2.2, "cutoff_energy": 5}),
    ]:
        ours = demo.json("demo/sensitivity", zenith=20, livetime=3600, **query)
        energy = np.sqrt(np.multiply(ours["energy_min"], ours["energy_max"])) * u.TeV
        assert_allclose(ours["source_e2dnde"], (model(energy) * energy**2).to_value("erg cm-2 s-1"), rtol=1e-4)


def test_sun_and_moon(demo):
    ra, dec = TARGETS["Crab"]
    samples = demo.json("demo/track", ra=ra, dec=dec, start="2023-01-01T00:00Z", stop="2024-01-01T00:00Z", step="41h")[
        "samples"
    ]
    times = Time([sample["time"] for sample in samples])
    frame = AltAz(obstime=times, location=SITE)
    sun, moon = (get_body(body, times, SITE).transform_to(frame) for body in ("sun", "moon"))
    expected = {
        "sun_altitude": (sun.alt.deg, 0.01),
        "moon_altitude": (moon.alt.deg, 0.015),
        "moon_separation": (moon.separation(SkyCoord(ra * u.deg, dec * u.deg).transform_to(frame)).deg, 0.015),
        "moon_illumination": (astroplan.moon_illumination(times), 3e-4),
    }
    for name, (values, tolerance) in expected.items():
        assert_allclose([sample[name] for sample in samples], values, atol=tolerance, rtol=0, err_msg=name)


@pytest.mark.filterwarnings("ignore::astropy.coordinates.errors.NonRotationTransformationWarning")
@pytest.mark.parametrize("moonlit", [False, True])
def test_windows(demo, moonlit):
    """astroplan agrees 5 s either side of every edge, and every half hour. The Moon passes half in these nights."""
    start, stop = Time(["2024-01-15T12:00:00", "2024-01-20T12:00:00"])
    limits = {"moon_illumination_max": 0.55, "moon_separation_min": 70, "moon_altitude_max": 40} if moonlit else {}
    body = json.dumps([{"name": name, "ra": ra, "dec": dec} for name, (ra, dec) in TARGETS.items()]).encode()
    plan = demo.json("demo/plan", body=body, start=start.isot, stop=stop.isot, **limits)
    observer = astroplan.Observer(SITE)
    for target in plan["targets"]:
        edges = Time([window[end] for window in target["windows"] for end in ("start", "stop")]).unix
        regular = np.arange(start.unix, stop.unix, 1800)
        regular = regular[np.abs(regular[:, None] - edges).min(axis=1) > 5]
        times = Time(np.concatenate([edges - 5, edges + 5, regular]), format="unix")
        position = SkyCoord(*TARGETS[target["name"]], unit="deg")
        moon = observer.moon_altaz(times).alt.deg
        allowed = moon < 0
        if moonlit:
            lit = astroplan.MoonIlluminationConstraint(max=0.55)(observer, position, times)
            allowed |= (moon < 40) & lit & astroplan.MoonSeparationConstraint(70 * u.deg)(observer, position, times)
        allowed &= astroplan.AtNightConstraint.twilight_astronomical()(observer, position, times)
        allowed &= astroplan.AltitudeConstraint(30 * u.deg)(observer, position, times)
        assert (np.searchsorted(edges, times.unix) % 2 == 1).tolist() == allowed.tolist(), target["name"]
