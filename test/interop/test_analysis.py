"""Values, curves, counts and OGIP files against gammapy, which reads the same interpolated IRF from our FITS."""

import csv
import io

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.io import fits
from gammapy.data import FixedPointingInfo, Observation
from gammapy.datasets import SpectrumDataset, SpectrumDatasetOnOff
from gammapy.irf import EDispKernel, load_irf_dict_from_file
from gammapy.makers import SafeMaskMaker, SpectrumDatasetMaker
from gammapy.maps import MapAxis, RegionGeom, RegionNDMap
from gammapy.modeling.models import LogParabolaSpectralModel, PowerLawSpectralModel, SkyModel
from gammapy.stats import WStatCountsStatistic
from numpy.testing import assert_allclose
from regions import CircleSkyRegion
from support import DATA, assert_fitsverify, hess_run, needs_data, prod5, serve, write_grid

pytestmark = needs_data

# Run: 68% PSF radius in deg and energy resolution at 1 TeV and 0.5 deg, from gammapy's tutorial on clustering.
PUBLISHED = {33787: (0.141500, 0.36834), 33794: (0.079436, 0.26273), 47829: (0.083286, 0.26866)}
ZENITH = {"prod5": 31.5, "hess": 1.5, "magic": 18, "king": 20, "fact": 20}
OFFSET = {"prod5": 0.8, "hess": 0.8, "magic": 0.4, "king": 0.8, "fact": 0.8}
ENERGIES = np.array([0.9, 1.0, 2.7, 6.0, 13.0])
POINTING = SkyCoord(83 * u.deg, 22 * u.deg)


def commas(values):
    return ",".join(repr(float(value)) for value in values)


def numbers(values):
    return np.array(values, dtype=float)


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    root = tmp_path_factory.mktemp("grids")
    grids = {
        "prod5": ([prod5(20), prod5(40)], [20, 40]),
        # The axis only numbers the runs here.
        "hess": ([hess_run(run) for run in PUBLISHED], [0, 1, 2]),
        "magic": (sorted((DATA / "magic").glob("2013*.fits")), [20.3, 15.7]),
        "king": ([DATA / "ctao-legacy/king_psf.fits.gz"], [20]),
        "fact": ([DATA / "fact/fact_irf.fits"], [20]),
    }
    for name, (paths, zeniths) in grids.items():
        write_grid(root / name, paths, [{"zenith": zenith} for zenith in zeniths])
    with serve(root) as running:
        yield running


@pytest.fixture(scope="module")
def irfs(service, tmp_path_factory):
    folder = tmp_path_factory.mktemp("irfs")
    return {
        grid: load_irf_dict_from_file(service.save(folder / f"{grid}.fits", f"{grid}/irfs", zenith=zenith))
        for grid, zenith in ZENITH.items()
    }


def performance(service, grid, **query):
    return service.json(f"{grid}/performance", zenith=ZENITH[grid], offset=OFFSET[grid], **query)


@pytest.mark.parametrize(("node", "run"), list(enumerate(PUBLISHED)))
def test_published_figures(service, node, run):
    answer = service.json("hess/performance", zenith=node, offset=0.5, energy=1)
    assert_allclose(answer["psf_r68"], PUBLISHED[run][0], rtol=0.02)
    assert_allclose(answer["energy_resolution"], PUBLISHED[run][1], rtol=0.05)


@pytest.mark.parametrize(
    ("grid", "component", "positions", "tolerance"),
    [
        # The outer positions lie between the last centre and the edge.
        ("prod5", "aeff", {"offset": [0, 0.8, 5.9], "energy": [0.013, 1, 190]}, 1e-5),
        ("hess", "aeff", {"offset": [0, 0.8, 2.7]}, 1e-5),
        ("magic", "aeff", {"offset": [0.395, 0.4]}, 1e-5),
        ("fact", "aeff", {"offset": [0.1, 2]}, 1e-5),
        ("prod5", "edisp", {"migra": [0.8, 1, 1.234], "offset": [0.2, 1.7]}, 1e-4),
        ("hess", "edisp", {"migra": [0.8, 1, 1.234], "offset": [0.2, 1.7]}, 1e-4),
        ("magic", "edisp", {"migra": [0.8, 1, 1.234], "offset": [0.4]}, 1e-4),
        ("hess", "psf", {"offset": [0.2, 1.7], "rad": [0, 0.05, 0.3]}, 1e-4),
        ("king", "psf", {"offset": [0.3, 1.7], "rad": [0, 0.05, 0.3]}, 1e-4),
        ("magic", "rad_max", {"offset": [0.4], "energy": [0.02, 0.07, 0.3, 30]}, 1e-5),
        ("prod5", "bkg", {"fov_lon": [-1.3, 0.4], "fov_lat": [0, 2.1]}, 1e-4),
        ("hess", "bkg", {"fov_lon": [-1.3, 0.4], "fov_lat": [0, 1.1]}, 1e-4),
    ],
)
def test_evaluation(service, irfs, grid, component, positions, tolerance):
    query = {name: commas(values) for name, values in {"energy": ENERGIES, **positions}.items()}
    answer = service.json(f"{grid}/evaluate/{component}", zenith=ZENITH[grid], **query)
    mesh = np.meshgrid(*(axis["values"] for axis in answer["axes"]), indexing="ij")
    coordinates = {
        axis["name"]: values * u.Unit(axis["unit"]) for axis, values in zip(answer["axes"], mesh, strict=True)
    }
    expected = irfs[grid][component].evaluate(**coordinates).to_value(answer["unit"])
    assert expected.max() > 0
    assert_allclose(numbers(answer["values"]), expected, rtol=tolerance, atol=1e-7 * expected.max())


def test_triple_gauss_density(service, irfs):
    """At bin centres: between them gammapy blends SCALE too, and its profile then no longer integrates to 1."""
    psf = irfs["prod5"]["psf"]
    energy, rad = psf.axes["energy_true"].center[8:14], np.array([0, 0.05, 0.1])
    answer = service.json("prod5/evaluate/psf", zenith=31.5, energy=commas(energy.value), offset=1.5, rad=commas(rad))
    expected = [
        [psf.evaluate(energy_true=e, offset=1.5 * u.deg, rad=r * u.deg).to_value("sr-1") for r in rad] for e in energy
    ]
    assert_allclose(numbers(answer["values"])[:, 0], np.squeeze(expected), rtol=1e-4)


def test_outside_is_null_where_gammapy_gives_zero(service, irfs):
    answer = service.json("magic/evaluate/aeff", zenith=18, energy="1,1000", offset="0.4,0.5")
    energy, offset = np.meshgrid([1, 1000] * u.TeV, [0.4, 0.5] * u.deg, indexing="ij")
    theirs = irfs["magic"]["aeff"].evaluate(energy_true=energy, offset=offset)
    assert (np.isnan(numbers(answer["values"])) == (theirs == 0)).all()
    assert sum("outside its" in warning for warning in answer["warnings"]) == 2


@pytest.mark.parametrize("grid", ["hess", "prod5", "king"])
def test_containment(service, irfs, grid):
    answer = performance(service, grid, energy=commas(ENERGIES), psf_fraction=0.8, on_radius=0.11)
    psf, offset = irfs[grid]["psf"], OFFSET[grid] * u.deg

    def within(radii):
        pairs = zip(ENERGIES, radii, strict=True)
        return np.squeeze([psf.containment(rad=r * u.deg, energy_true=e * u.TeV, offset=offset) for e, r in pairs])

    assert_allclose(answer["psf_containment"], within([0.11] * len(ENERGIES)), rtol=1e-3)
    for name, fraction in {"psf_r68": 0.68, "psf_radius": 0.8, "psf_r95": 0.95}.items():
        assert_allclose(within(answer[name]), fraction, rtol=1e-3)
        # gammapy picks its radius from a list of trial radii.
        trial = [psf.containment_radius(fraction, energy_true=e * u.TeV, offset=offset).value for e in ENERGIES]
        assert_allclose(answer[name], np.squeeze(trial), rtol=0.01)


@pytest.mark.parametrize("grid", ["hess", "prod5", "magic", "fact"])
def test_bias_and_resolution(service, irfs, grid):
    true = MapAxis.from_energy_bounds("0.8 TeV", "14 TeV", 5, name="energy_true")
    fine = MapAxis.from_energy_bounds("1e-4 TeV", "300 TeV", 4000)
    kernel = irfs[grid]["edisp"].to_edisp_kernel(OFFSET[grid] * u.deg, energy_axis_true=true, energy_axis=fine)
    answer = performance(service, grid, energy=commas(true.center.value))
    resolution = np.squeeze([kernel.get_resolution(energy) for energy in true.center])
    assert_allclose(answer["energy_resolution"], resolution, rtol=5e-3)
    assert_allclose(answer["energy_bias"], np.squeeze([kernel.get_bias(energy) for energy in true.center]), atol=3e-3)
    bounds = [np.interp([0.158655, 0.841345], row.cumsum() / row.sum(), fine.edges[1:].value) for row in kernel.data]
    assert_allclose(answer["energy_half_width_68"], np.diff(bounds)[:, 0] / 2 / true.center.value, rtol=5e-3)


def test_area_cut_and_background_curves(service, irfs):
    energy = ENERGIES * u.TeV
    magic = performance(service, "magic", energy=commas(ENERGIES))
    assert_allclose(magic["aeff"], irfs["magic"]["aeff"].evaluate(energy_true=energy, offset=0.4 * u.deg).value, 1e-5)
    assert_allclose(magic["rad_max"], irfs["magic"]["rad_max"].evaluate(energy=energy, offset=0.4 * u.deg).value, 1e-5)
    angle = np.linspace(0, 2 * np.pi, 360, endpoint=False)[:, None]
    lon, lat = 0.8 * u.deg * np.cos(angle), 0.8 * u.deg * np.sin(angle)
    ring = irfs["hess"]["bkg"].evaluate(energy=energy, fov_lon=lon, fov_lat=lat).mean(axis=0)
    assert_allclose(performance(service, "hess", energy=commas(ENERGIES))["bkg_rate"], ring.value, rtol=5e-3)


def make_dataset(irfs, energy, true, offset, contained=True, angle=30):
    observation = Observation.create(
        pointing=FixedPointingInfo(fixed_icrs=POINTING),
        livetime=2 * u.h,
        irfs=irfs,
        location=EarthLocation(lon=0 * u.deg, lat=0 * u.deg),
    )
    region = CircleSkyRegion(POINTING.directional_offset_by(angle * u.deg, offset * u.deg), 0.11 * u.deg)
    empty = SpectrumDataset.create(RegionGeom.create(region, axes=[energy]), energy_axis_true=true)
    maker = SpectrumDatasetMaker(selection=["exposure", "edisp", "background"], containment_correction=contained)
    return maker.run(empty, observation), observation


@pytest.mark.parametrize("grid", ["hess", "prod5"])
def test_thresholds(service, irfs, grid):
    """gammapy masks whole bins, so ours lies within a bin of its first safe edge."""
    answer = performance(service, grid)
    fine = MapAxis.from_energy_bounds("0.02 TeV", "100 TeV", 100, per_decade=True)
    true = irfs[grid]["aeff"].axes["energy_true"]
    dataset, observation = make_dataset(irfs[grid], fine, true, OFFSET[grid], contained=False)
    masked = SafeMaskMaker(methods=["aeff-max"], aeff_percent=10).run(dataset, observation)
    assert_allclose(answer["energy_threshold"], masked.energy_range_total[0].to_value("TeV"), rtol=0.04)
    kernel = irfs[grid]["edisp"].to_edisp_kernel(OFFSET[grid] * u.deg)
    near = answer["energy_threshold"] * u.TeV
    by_bias = kernel.get_bias_energy(0.1, energy_min=near / (1.5 if grid == "hess" else 4), energy_max=10 * near)
    assert_allclose(answer["energy_threshold_bias"], by_bias.to_value("TeV"), rtol=0.02)


SPECTRA = [
    (PowerLawSpectralModel(amplitude="3e-12 cm-2 s-1 TeV-1", index=2.6), {"spectral_index": 2.6}),
    (
        LogParabolaSpectralModel(amplitude="3e-12 cm-2 s-1 TeV-1", reference="2 TeV", alpha=2.3, beta=0.2),
        {"spectral_index": 2.3, "spectral_curvature": 0.2, "reference_energy": 2},
    ),
]


@pytest.mark.parametrize("grid", ["hess", "prod5"])
@pytest.mark.parametrize(("model", "spectrum"), SPECTRA)
def test_counts(service, irfs, grid, model, spectrum):
    # gammapy integrates the background from a bin's two edges alone, so it gets narrow bins, which are then summed.
    energy = MapAxis.from_energy_bounds("0.5 TeV", "20 TeV", 80)
    true = MapAxis.from_energy_bounds("0.05 TeV", "100 TeV", 300, name="energy_true")
    dataset, _ = make_dataset(irfs[grid], energy, true, 0.8)
    dataset.models = SkyModel(spectral_model=model)
    signal = dataset.npred_signal().data.reshape(8, 10).sum(axis=1)
    # Ours is the mean around the ring at the offset, and the H.E.S.S. model is not round.
    one_bin = true.squash()
    ring = [make_dataset(irfs[grid], energy, one_bin, 0.8, angle=angle)[0].background for angle in range(0, 360, 45)]
    dataset.background.data = np.mean([counts.data for counts in ring], axis=0)
    background = dataset.background.data.reshape(8, 10).sum(axis=1)
    query = {"livetime": 7200, "flux_amplitude": 3e-12, "offset": 0.8, "on_radius": 0.11, "on_off_ratio": 0.25}
    answer = service.json(
        f"{grid}/counts", zenith=ZENITH[grid], energy_edges=commas(energy.edges[::10].value), **query, **spectrum
    )
    assert_allclose(answer["signal"], signal, rtol=5e-3)
    assert_allclose(answer["background"], background, rtol=5e-3)
    ours = [numbers([*answer[name], answer["total"][name]]) for name in ("signal", "background", "significance")]
    assert_allclose(ours[2], WStatCountsStatistic(ours[0] + ours[1], ours[1] / 0.25, 0.25).sqrt_ts, rtol=1e-5)

    simulated = SpectrumDatasetOnOff.from_spectrum_dataset(dataset=dataset, acceptance=1, acceptance_off=4)
    significances = []
    for seed in range(60):
        simulated.fake(npred_background=dataset.npred_background(), random_state=seed)
        significances.append(
            WStatCountsStatistic(simulated.counts.data.sum(), simulated.counts_off.data.sum(), 0.25).sqrt_ts
        )
    # A significance scatters by about 1, so the mean of 60 by 0.13.
    assert_allclose(answer["total"]["significance"], np.mean(significances), atol=0.4)


@pytest.mark.parametrize("grid", ["hess", "prod5", "magic", "fact"])
def test_default_ogip_files(service, irfs, grid, tmp_path):
    query = {"zenith": ZENITH[grid], "offset": OFFSET[grid]}
    arf, rmf = (service.save(tmp_path / f"{kind}.fits", f"{grid}/ogip/{kind}", **query) for kind in ("arf", "rmf"))
    for path in arf, rmf:
        assert_fitsverify(path)
    area, kernel = RegionNDMap.read(arf, format="ogip-arf"), EDispKernel.read(rmf)
    true, offset = area.geom.axes["energy_true"], OFFSET[grid] * u.deg
    assert kernel.axes["energy_true"] == true
    aeff = irfs[grid]["aeff"]
    expected = aeff.evaluate(energy_true=true.center, offset=offset).to_value("cm2")
    if grid == "magic":
        # Its simulation ends within the axis. gammapy runs on into the zeros above; the last bin holds to its edge.
        axis, last = aeff.axes["energy_true"], np.flatnonzero(aeff.data.any(axis=1))[-1]
        held = aeff.evaluate(energy_true=axis.center[last], offset=offset).to_value("cm2").item()
        beyond = np.where(true.center < axis.edges[last + 1], held, 0)
        expected = np.where(true.center > axis.center[last], beyond, expected)
    assert_allclose(area.quantity.to_value("cm2").squeeze(), expected, rtol=1e-4, atol=1e-6 * expected.max())
    theirs = irfs[grid]["edisp"].to_edisp_kernel(offset, energy_axis_true=true, energy_axis=kernel.axes["energy"])
    # Within the first migra bin gammapy extrapolates the cumulative sum of the next two.
    beyond = kernel.axes["energy"].edges[:-1] / true.center[:, None] >= irfs[grid]["edisp"].axes["migra"].edges[1]
    assert_allclose(kernel.data[beyond], theirs.data[beyond], atol=2e-4)
    assert kernel.data.sum(axis=1).max() == pytest.approx(1, abs=1e-5)


def test_ogip_files_with_chosen_bins_and_containment(service, irfs, tmp_path):
    query = {
        "zenith": 1.5,
        "offset": 0.8,
        "energy_true_min": 0.5,
        "energy_true_max": 50,
        "energy_true_bins_per_decade": 7,
    }
    arf = service.save(tmp_path / "arf.fits", "hess/ogip/arf", on_radius=0.11, **query)
    rmf = service.save(tmp_path / "rmf.fits", "hess/ogip/rmf", energy_edges="1,4", **query)
    for path in arf, rmf:
        assert_fitsverify(path)
    true = MapAxis.from_energy_bounds("0.5 TeV", "50 TeV", 14, name="energy_true")
    dataset, _ = make_dataset(irfs["hess"], MapAxis.from_energy_edges([1, 4] * u.TeV), true, 0.8)
    area = RegionNDMap.read(arf, format="ogip-arf").quantity
    assert_allclose(area.to_value("m2"), (dataset.exposure.quantity / (2 * u.h)).to_value("m2"), rtol=1e-3)
    assert_allclose(EDispKernel.read(rmf).data, dataset.edisp.get_edisp_kernel().data, atol=2e-4)
    assert fits.getval(arf, "RAD_MAX", "SPECRESP") == 0.11


def test_csv_holds_the_json(service):
    answer = service.json("prod5/performance/sweep", sweep_values="20,33", energy="0.01,1")
    text = service.request("prod5/performance/sweep", sweep_values="20,33", energy="0.01,1", format="csv").decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["zenith"] for row in rows] == ["20", "20", "33", "33"]
    for name in "aeff", "psf_r68", "energy_resolution", "bkg_rate":
        assert_allclose([float(row[name] or "nan") for row in rows], numbers(answer[name]).ravel())
