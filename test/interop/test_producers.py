"""Files that the pipelines' own code writes, from toy events (docs/producers.md)."""

import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import QTable
from gammapy.irf import EDispKernelMap, PSFMap, RadMax2D, load_irf_dict_from_file
from gammapy.maps import MapAxis
from pyirf.io import create_rad_max_hdu
from pyirf.simulations import SimulatedEventsInfo
from support import CLI, assert_fitsverify, serve

LST_PYTHON = os.environ.get("IRFSERVE_LST_PYTHON")
needs_lst = pytest.mark.skipif(not LST_PYTHON, reason="needs IRFSERVE_LST_PYTHON (docs/producers.md)")


def save(path, hdus):
    path.parent.mkdir(parents=True, exist_ok=True)
    fits.HDUList([fits.PrimaryHDU(), *hdus]).writeto(path)


def run_producer(script, folder):
    subprocess.run([LST_PYTHON, Path(__file__).parent / "producers" / script, folder], check=True)


def table(path, hdu, column):
    """In gammapy's axis order."""
    return fits.getdata(path, hdu)[column][0].T


def test_ctapipe(tmp_path, monkeypatch):
    # On import, ctapipe would spend half a minute compiling its image analysis, which makes no IRF.
    monkeypatch.setattr("numba.core.config.DISABLE_JIT", True)
    for decorator in "vectorize", "guvectorize":
        monkeypatch.setattr(f"numba.{decorator}", lambda *_, **__: lambda function: function)
    from ctapipe import irf

    random, count = np.random.default_rng(1), 20_000
    energy = 10 ** random.uniform(-1.5, 2, count) * u.TeV
    offset = 5 * np.sqrt(random.uniform(size=count)) * u.deg
    events = QTable({"true_energy": energy, "reco_energy": energy * random.lognormal(0, 0.2, count)})
    events["true_source_fov_offset"] = events["reco_source_fov_offset"] = offset
    events["theta"], events["weight"] = random.rayleigh(0.1, count) * u.deg, 1.0
    simulated = SimulatedEventsInfo(10**6, 0.01 * u.TeV, 200 * u.TeV, 1 * u.km, -1.1, 0 * u.deg, 5 * u.deg)
    area = irf.EffectiveArea2dMaker()
    path = tmp_path / "ctapipe/gamma_20deg_180deg.fits.gz"
    # As ctapipe-compute-irf puts them together; its cut optimiser gives offsets up to infinity.
    hdus = [
        area(events, True, False, simulated),
        irf.EnergyDispersion2dMaker()(events, True),
        irf.PSF3DMaker()(events),
        create_rad_max_hdu([[0.2], [0.1]] * u.deg, [0.01, 1, 200] * u.TeV, [0, np.inf] * u.deg),
        irf.BackgroundRate2dMaker()(events, 50 * u.h),
        area(events[:100], True, False, simulated, extname="EFFECTIVE AREA PROTONS"),
    ]
    save(path, hdus)
    with serve(tmp_path) as service:
        answer = service.json("ctapipe/irfs", zenith=20)
        served = service.save(tmp_path / "served.fits", "ctapipe/irfs", zenith=20)
    assert set(answer["components"]) == {"aeff", "edisp", "psf", "rad_max", "bkg"}
    for component, hdu, column in [("aeff", "EFFECTIVE AREA", "EFFAREA"), ("bkg", "BACKGROUND", "BKG")]:
        np.testing.assert_allclose(answer["components"][component]["values"], table(path, hdu, column), rtol=1e-6)
    assert not [warning for warning in answer["warnings"] if "PROTONS" in warning]
    cuts = u.Quantity([RadMax2D.read(served).evaluate(energy=0.1 * u.TeV, offset=at * u.deg) for at in (0, 0.4, 3)])
    np.testing.assert_allclose(cuts.to_value("deg"), 0.2, rtol=1e-6)
    assert_fitsverify(served)


def test_v2dl3(tmp_path):
    from pyV2DL3.eventdisplay.fillRESPONSE import fill_energy_migration, find_camera_offsets
    from pyV2DL3.fillRESPONSE import fill_bintablehdu

    # The first migra bin is centred on 0, and holds a tenth of the events.
    shares, migra, log_energy = np.array([0.1, 0.2, 0.5, 0.2]), np.arange(4) / 2, np.array([-0.5, 0, 0.5])
    histograms = SimpleNamespace(
        set_irf=lambda _: None, interpolate=lambda _: (np.outer(shares, np.ones(3)), [log_energy, migra])
    )
    offsets = [0.5, 1.0]
    edisp = fill_energy_migration("", histograms, offsets, 5, 20, *find_camera_offsets(offsets))
    axes = ["ENERG_LO", "ENERG_HI", "THETA_LO", "THETA_HI"]
    king = np.zeros(
        1, [*((name, edisp.dtype[name]) for name in axes), ("GAMMA", "f4", (2, 3)), ("SIGMA", "f4", (2, 3))]
    )
    for name in axes:
        king[name] = edisp[name]
    king["GAMMA"], king["SIGMA"] = 2.5, [0.1, 0.08, 0.06]
    kinds = [("ENERGY DISPERSION", "EDISP", "EDISP_2D", edisp), ("PSF", "PSF", "PSF_KING", king)]
    hdus = [
        fill_bintablehdu(name, name, kind, "FULL-ENCLOSURE", layout, {name: data}, {"OBS_ID": 1}, "Epoch V6")
        for name, kind, layout, data in kinds
    ]
    save(tmp_path / "veritas/ze20deg.fits", hdus)
    with serve(tmp_path) as service:
        served = service.json("veritas/irfs", zenith=20)["components"]
    edges = served["edisp"]["axes"][1]["edges"]
    assert edges == [0, 0.25, 0.75, 1.25, 1.75]
    np.testing.assert_allclose(np.array(served["edisp"]["values"])[1, :, 1] * np.diff(edges), shares, rtol=1e-5)
    np.testing.assert_allclose(served["psf"]["parameters"]["sigma"]["values"], king["SIGMA"][0].T, rtol=1e-6)


def test_map_irfs_are_named(tmp_path):
    true = MapAxis.from_energy_bounds("1 TeV", "10 TeV", 2, name="energy_true")
    PSFMap.from_gauss(true).write(tmp_path / "psf.fits")
    EDispKernelMap.from_diagonal_response(true.copy(name="energy"), true).write(tmp_path / "edisp.fits")
    said = subprocess.run([*CLI, "check", tmp_path], capture_output=True, text=True, check=False).stdout
    assert said.count("map IRFs, such as HAWC's, are not supported") == 2


@needs_lst
def test_lstchain(tmp_path):
    run_producer("run_lstchain.py", tmp_path)
    events = tmp_path / "dl3/dl3_LST-1.Run00001.fits"
    own = fits.getheader(events, "EFFECTIVE AREA")
    point = {"zenith": own["ZEN_PNT"], "azimuth": own["AZ_PNT"], "b_delta": own["B_DELTA"]}
    with serve(tmp_path) as service:
        linear = service.json("point-like/irfs", method="linear", **point)["components"]
        served = service.save(tmp_path / "served.fits", "point-like/irfs", **point)
        background = service.json(
            "full/irfs/bkg", zenith=20, b_delta=fits.getval(tmp_path / "full/irf.fits.gz", "B_DELTA", 1)
        )
    np.testing.assert_allclose(np.ravel(linear["gh_cuts"]["values"]), fits.getdata(events, "GH_CUTS")["cut"], rtol=1e-3)
    np.testing.assert_allclose(linear["rad_max"]["values"], table(events, "RAD_MAX", "RAD_MAX"), rtol=1e-3)
    stored = table(tmp_path / "full/irf.fits.gz", "BACKGROUND", "BKG")
    np.testing.assert_allclose(background["values"], stored.T, rtol=1e-6)
    assert load_irf_dict_from_file(served)["aeff"].meta["ETRUE_SCALE"] == 1
    assert_fitsverify(served)


@needs_lst
def test_magic_cta_pipe(tmp_path):
    run_producer("run_magic_cta_pipe.py", tmp_path)
    with serve(tmp_path) as service:
        same, mixed = (service.json(f"{grid}/irfs", zenith=20) for grid in ("same", "mixed"))
    (path,) = (tmp_path / "same").glob("irf_zd_20*")
    for component, hdu, column in [("aeff", "EFFECTIVE AREA", "EFFAREA"), ("gh_cuts", "GH_CUTS", "GH_CUTS")]:
        # It leaves NaN above the simulated energies.
        stored = np.nan_to_num(table(path, hdu, column))
        np.testing.assert_allclose(same["components"][component]["values"], stored, rtol=1e-6)
    assert same["components"]["aeff"]["keywords"]["QUAL_CUT"] == "disp_diff_mean < 0.22"
    assert ["TH_EFF" in str(answer["warnings"]) for answer in (same, mixed)] == [False, True]
