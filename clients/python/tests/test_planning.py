"""Spectra, sensitivity, detection and plans."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable
from gammapy.modeling import models
from irfserve import InvalidRequestError, IrfserveWarning
from irfserve._spectra import table_of

from sky import CRAB, EVENING, zenith_at

DNDE = u.Unit("cm-2 s-1 TeV-1")
CUT_OFF = models.ExpCutoffPowerLawSpectralModel(amplitude=2e-12 * DNDE, index=2.2, lambda_="0.2 TeV-1")
PARAMETERS = {"flux_amplitude": 2e-15 * DNDE * u.TeV / u.GeV, "spectral_index": 2.2, "cutoff_energy": 5000 * u.GeV}
LINE = models.GaussianSpectralModel(amplitude="1e-12 cm-2 s-1", mean="2 TeV", sigma="0.04 TeV")
NIGHT = {"start": EVENING - 3 * u.h, "stop": EVENING + 12 * u.h}


@pytest.mark.parametrize(
    "model", [CUT_OFF, models.create_crab_spectral_model("meyer"), models.BrokenPowerLawSpectralModel(index1=1), LINE]
)
def test_a_table_holds_its_models_flux(model):
    energy, dnde = table_of(model)
    between = np.geomspace(0.05, 50, 100_001)
    joined = np.exp(np.interp(np.log(between), np.log(energy), np.log(np.maximum(dnde, 1e-300))))
    true = model(between * u.TeV).to_value(DNDE)
    matters = true * between > 1e-20
    assert joined[matters] == pytest.approx(true[matters], rel=0.004, abs=0)
    assert len(energy) <= 250


def test_a_model_counts_as_its_parameters_do(client):
    by_model = client.counts("demo", zenith=30, livetime=1 * u.h, spectrum=CUT_OFF, energy_max=30)
    by_name = client.counts("demo", zenith=30, livetime=3600, energy_max=30, **PARAMETERS)
    assert u.allclose(by_model["signal"], by_name["signal"], rtol=2e-3, equal_nan=True)
    assert by_model.meta["total"]["signal"] == pytest.approx(np.nansum(by_name["signal"]), rel=2e-3)
    assert by_model["energy_min"].unit == u.TeV


def test_a_lines_counts_are_its_flux_times_the_exposure(client):
    counts = client.counts("demo-point-like", zenith=30, livetime=1 * u.h, spectrum=LINE)
    area = client.performance("demo-point-like", zenith=30, energy=2)["aeff"][0]
    assert u.isclose(counts.meta["total"]["signal"], LINE.amplitude.quantity * area * u.h, rtol=0.01)


@pytest.mark.parametrize(
    ("spectrum", "message"),
    [
        (models.PowerLawNormSpectralModel(), "its unit"),
        (models.SkyModel(CUT_OFF), "not a SkyModel"),
        (models.PowerLawSpectralModel(amplitude=-1e-12 * DNDE), "no flux"),
    ],
)
def test_what_is_no_spectrum(client, spectrum, message):
    with pytest.raises(InvalidRequestError, match=message):
        client.counts("demo", zenith=30, livetime=1, spectrum=spectrum)


def test_a_model_with_too_much_detail_warns():
    energy = np.geomspace(0.01, 100, 1001) * u.TeV
    with pytest.warns(IrfserveWarning, match="more detail"):
        table_of(models.TemplateSpectralModel(energy, (1 + np.arange(1001) % 2) * 1e-12 * DNDE))


def test_detection_is_when_counts_reach_the_significance(client):
    livetime = client.detection("demo", zenith=30, spectrum=CUT_OFF, significance=7)["livetime"]
    total = client.counts("demo", zenith=30, spectrum=CUT_OFF, livetime=livetime).meta["total"]
    assert total["significance"] == pytest.approx(7, rel=1e-3)
    tracked = client.detection("demo", target=CRAB, start=EVENING, spectrum=CUT_OFF)
    assert tracked["stop"].isclose(EVENING + tracked["livetime"], atol=1 * u.s)
    never = client.detection("demo", target=CRAB, start=EVENING, flux_crab=1e-6)
    assert never["livetime"] == np.inf * u.s and never["reason"]


def test_sensitivity_has_units(client):
    table = client.sensitivity("demo", zenith=30, livetime=50 * u.h, energy_edges=[1, 2, 4] * u.TeV, spectrum=CUT_OFF)
    centre = np.sqrt(table["energy_min"] * table["energy_max"])
    assert u.allclose(table["source_e2dnde"], centre**2 * CUT_OFF(centre), rtol=2e-3)
    assert table["e2dnde"].unit == u.Unit("erg cm-2 s-1")
    assert set(table["limited_by"]) <= {"significance", "events", "background"}


def test_a_plan_is_ranked_and_keeps_every_target(client):
    targets = [
        {"name": "nowhere", "ra": 10, "dec": 100},
        {"name": "south", "ra": 0 * u.deg, "dec": -80 * u.deg},
        {"name": "faint", "target": CRAB, "flux_crab": 1 * u.percent},
        {"name": "bright", "target": CRAB.galactic, "flux_crab": 1},
    ]
    with pytest.warns(IrfserveWarning, match="1 of 4 targets were refused"):
        plan = client.plan("demo", targets, zenith_max=0.5 * u.rad, **NIGHT)
    assert list(plan["name"]) == ["bright", "faint", "south", "nowhere"]
    assert plan["rank"].tolist() == [1, 2, 3, None]
    assert [len(windows) for windows in plan["windows"]] == [1, 1, 0, 0]
    window = plan["windows"][0][0]
    assert u.allclose([zenith_at(window["start"]), zenith_at(window["stop"])], 0.5 * u.rad, atol=0.05 * u.deg)
    assert u.isclose(plan["duration"][0], (window["stop"] - window["start"]).to("s"), atol=1 * u.s)
    copy = pickle.loads(pickle.dumps(plan))
    assert list(copy["best_time"].mask) == [False, False, True, True]
    assert "bright" in str(copy)


def test_a_plan_from_a_table_with_one_model(client):
    targets = QTable({"name": ["Crab"], "position": SkyCoord([CRAB])})
    by_model, by_name = (client.plan("demo", targets, **NIGHT, **s) for s in [{"spectrum": CUT_OFF}, PARAMETERS])
    assert by_model["signal"][0] == pytest.approx(by_name["signal"][0], rel=2e-3)
    with pytest.raises(InvalidRequestError, match="cannot hold a model"):
        client.plan("demo", [{"name": "Crab", "target": CRAB, "spectrum": CUT_OFF}], **NIGHT)
