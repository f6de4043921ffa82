"""gammapy, astropy and fitsverify read what the service makes of real files."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.io import fits
from gammapy.data import FixedPointingInfo, Observation, observatory_locations
from gammapy.datasets import MapDataset
from gammapy.irf import Background2D, load_irf_dict_from_file
from gammapy.makers import MapDatasetMaker
from gammapy.maps import MapAxis, WcsGeom
from gammapy.modeling.models import PointSpatialModel, PowerLawSpectralModel, SkyModel
from support import DATA, assert_fitsverify, hess_run, needs_data, prod5, serve, write_grid

pytestmark = needs_data

# Grid: a point between its nodes, and what gammapy must find in the answer.
CASES = {
    "prod5": (31.5, "aeff edisp psf bkg"),
    "hess": (31.5, "aeff edisp psf bkg"),
    "lst1": (31.5, "aeff rad_max"),
    "magic": (18, "aeff edisp rad_max"),
    "fact": (20, "aeff edisp rad_max"),
    "legacy": (20, "aeff edisp psf rad_max bkg"),
    "1dc": (20, "aeff edisp psf bkg"),
    "king": (20, "aeff psf bkg"),
}


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    root = tmp_path_factory.mktemp("grids")
    write_grid(root / "prod5", [prod5(zenith) for zenith in (20, 40, 60)])
    write_grid(root / "sparse", [prod5(zenith) for zenith in (20, 60)])
    write_grid(root / "hess", [hess_run(run) for run in (33787, 33790, 33793)])
    write_grid(root / "lst1", list(DATA.glob("lst1/*0.7.fits.gz")))
    write_grid(root / "magic", list(DATA.glob("magic/*.fits")))
    write_grid(root / "1dc", [DATA / "ctao-legacy/1dc_south_z20_50h.fits.gz"])
    for name, pattern in {"fact": "fact/*irf*", "legacy": "hess-legacy/*", "king": "ctao-legacy/king*"}.items():
        paths = list(DATA.glob(pattern))
        write_grid(root / name, paths, [{"zenith": 20}] * len(paths))
    with serve(root) as service:
        yield service


@pytest.mark.parametrize("grid", CASES)
def test_gammapy_opens_the_answer_and_json_is_its_table(real, tmp_path, grid):
    zenith, components = CASES[grid]
    path = real.save(tmp_path / "irfs.fits", f"{grid}/irfs", zenith=zenith)
    irfs = load_irf_dict_from_file(path)
    assert set(irfs) == set(components.split())
    documents = real.json(f"{grid}/irfs", zenith=zenith)["components"]
    for name, irf in irfs.items():
        document = documents[name]
        assert [axis["name"] for axis in document["axes"]] == irf.axes.names
        for parameter, table in document.get("parameters", {None: document}).items():
            theirs = irf.quantity[parameter] if parameter else irf.quantity
            ours = np.nan_to_num(np.array(table["values"], "f4"), nan=np.inf)
            # gammapy reads the σ = 0 of an empty cell as 1 deg.
            stated = ours != 0 if parameter and parameter.startswith("sigma") else ...
            np.testing.assert_array_equal(ours[stated], theirs.to_value(table["unit"])[stated])
    with fits.open(path) as hdus:
        assert all(hdu.verify_checksum() == 1 and hdu.verify_datasum() == 1 for hdu in hdus)
    assert_fitsverify(path)


@pytest.mark.parametrize(("grid", "node", "source"), [("prod5", 1, prod5(40)), ("hess", 1, hess_run(33790))])
def test_at_a_node_gammapy_sees_the_template(real, tmp_path, grid, node, source):
    point = real.json(grid)["nodes"][node]["point"]
    ours = load_irf_dict_from_file(real.save(tmp_path / "irfs.fits", f"{grid}/irfs", **point))
    theirs = load_irf_dict_from_file(source)
    if grid == "hess":
        # gammapy knows from the events that this table runs against GADF's fov_lon.
        assert Observation.read(source).bkg.fov_alignment.name == "REVERSE_LON_RADEC"
        theirs["bkg"].data = np.flip(theirs["bkg"].data, theirs["bkg"].axes.index("fov_lon"))
    for name in ("aeff", "bkg"):
        assert ours[name].axes == theirs[name].axes
        np.testing.assert_array_equal(ours[name].quantity, theirs[name].quantity)
    assert ours["bkg"].fov_alignment == theirs["bkg"].fov_alignment
    theirs["edisp"].normalize()
    np.testing.assert_allclose(ours["edisp"].data, theirs["edisp"].data, rtol=1e-4, atol=1e-6)
    where = {"energy_true": [1, 10] * u.TeV, "offset": 0.5 * u.deg}
    radii = [irfs["psf"].containment_radius(0.68, **where) for irfs in (ours, theirs)]
    np.testing.assert_allclose(*radii, rtol=0.01)


def test_a_background_without_classes_is_read_as_gammapy_reads_it(real):
    theirs = Background2D.read(DATA / "hess-legacy/irf_hess_bkg2.fits.gz", hdu="BKG")
    np.testing.assert_allclose(real.json("legacy/irfs/bkg", zenith=20)["values"], theirs.data, rtol=2e-7)


@pytest.mark.parametrize("grid", ["prod5", "king"])
def test_a_parametric_psf_as_a_table(real, tmp_path, grid):
    native, table = (
        load_irf_dict_from_file(real.save(tmp_path / f"{form}.fits", f"{grid}/irfs/psf", zenith=20, psf_class=form))
        for form in ("native", "table")
    )
    assert table["psf"].tag == "psf_table"
    axes = native["psf"].axes
    where = {"energy_true": axes["energy_true"].center[5:15], "offset": axes["offset"].center[0], "rad": 0.07 * u.deg}
    np.testing.assert_allclose(table["psf"].containment(**where), native["psf"].containment(**where), atol=0.005)


def test_keywords_are_kept(real):
    magic = real.fits("magic/irfs/aeff", zenith=18)[1].header
    assert (magic["TELESCOP"], magic["HDUCLAS3"]) == ("MAGIC", "POINT-LIKE")
    thresholds = [fits.getval(path, "LO_THRES", "EFFECTIVE AREA") for path in DATA.glob("magic/*.fits")]
    assert min(thresholds) <= magic["LO_THRES"] <= max(thresholds)
    assert real.fits("fact/irfs/aeff", zenith=20)[1].header["RAD_MAX"] == pytest.approx(0.03**0.5)


def simulate(irfs):
    """Predicted counts of a Crab-like source and of the background, by energy, and one realisation."""
    centre = SkyCoord(83.6, 22.0, unit="deg")
    pointing = FixedPointingInfo(fixed_icrs=centre.directional_offset_by(0 * u.deg, 0.5 * u.deg))
    location = observatory_locations["ctao_north"]
    observation = Observation.create(pointing=pointing, livetime=1 * u.h, irfs=irfs, location=location)
    geom = WcsGeom.create(skydir=centre, width=2, binsz=0.05, axes=[MapAxis.from_energy_bounds("0.3 TeV", "10 TeV", 3)])
    true = MapAxis.from_energy_bounds("0.1 TeV", "30 TeV", 25, name="energy_true")
    maker = MapDatasetMaker(selection=["exposure", "background", "psf", "edisp"])
    dataset = maker.run(MapDataset.create(geom, energy_axis_true=true), observation)
    spectrum = PowerLawSpectralModel(index=2.6, amplitude="3.5e-11 cm-2 s-1 TeV-1")
    dataset.models = [SkyModel(spectrum, PointSpatialModel.from_position(centre))]
    dataset.fake(random_state=1)
    return [counts.data.sum((1, 2)) for counts in (dataset.npred_signal(), dataset.npred_background(), dataset.counts)]


def test_gammapy_simulates_an_observation_like_that_of_the_left_out_file(real, tmp_path):
    signal, background, counts = simulate(
        load_irf_dict_from_file(real.save(tmp_path / "a.fits", "sparse/irfs", zenith=40))
    )
    truth = load_irf_dict_from_file(prod5(40))
    truth["edisp"].normalize()
    true_signal, true_background, _ = simulate(truth)
    np.testing.assert_allclose(signal, true_signal, rtol=0.15)
    np.testing.assert_allclose(background, true_background, rtol=0.5)
    assert np.all(np.abs(counts - signal - background) < 5 * np.sqrt(signal + background))
