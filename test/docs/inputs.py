"""The files that each page takes its reader to have."""

import shutil

import numpy as np
from astropy.io import fits
from astropy.table import QTable
from support import DATA, hess_run, prod5, write_grid

ZENITHS = [20, 40, 60]


def downloads(folder):
    for zenith in ZENITHS:
        shutil.copyfile(prod5(zenith), folder / prod5(zenith).name)


def north(folder):
    """What the README makes."""
    site = {"latitude": 28.7622, "longitude": -17.892, "height": 2200}
    points = [{"zenith": zenith} for zenith in ZENITHS]
    write_grid(folder / "grids/north", [prod5(zenith) for zenith in ZENITHS], points, site=site, extrapolation="auto")


def folder_to_push(folder):
    north(folder)
    (folder / "grids/north").rename(folder / "north")


def manifest_templates(folder):
    write_grid(folder / "grids/north", [prod5(zenith) for zenith in ZENITHS])
    (folder / "mine").mkdir()
    for zenith in [20, 40]:
        for side in ["North", "South"]:
            shutil.copyfile(prod5(zenith, side), folder / f"mine/z{zenith}_{side.lower()}.fits.gz")


def stores(folder):
    for name in ["hess-dl3-dr1", "magic"]:
        (folder / name).symlink_to(DATA / name)


def catalogues(folder):
    for name in ["ebl_dominguez11.fits.gz", "gll_psch_v13.fit.gz"]:
        (folder / name).symlink_to(DATA / "sources" / name)


def lists(folder):
    runs = ["1,83.633,22.014,2025-01-01T21:00Z,1680", "2,83.633,22.014,2025-01-01T23:00Z,1680"]
    (folder / "runs.csv").write_text("\n".join(["OBS_ID,RA,DEC,START,DURATION", *runs]))
    QTable({"OBS_ID": [1, 2], "ZEN_PNT": [25.0, 45.0]}).write(folder / "obs-index.fits.gz")
    (folder / "ebl.csv").write_text("energy [TeV],tau\n0.01,0\n0.1,0.05\n1,0.4\n10,1.5\n200,30\n")


def hess_events(folder):
    """A Crab run, and a grid of other runs that surround its zenith angle."""
    shutil.copyfile(hess_run(23523), folder / "events.fits.gz")
    write_grid(folder / "grids/hess", [hess_run(33787), hess_run(33794)])


def lst_events(folder):
    """LST-1's IRFs for one cut efficiency, and ten minutes of events at a zenith angle of about 25°."""
    (folder / "lst-irfs").mkdir()
    for path in DATA.glob("lst1/*gh-eff_0.7*"):
        with fits.open(path) as hdus:
            # These files' cuts are binned in true energy; lstchain's are in reconstructed energy, under these names.
            for column in [*hdus["GH_CUTS"].columns, *hdus["THETA_CUTS"].columns]:
                column.name = column.name.removeprefix("true_energy_")
            hdus.writeto(folder / "lst-irfs" / path.name)
    random, start = np.random.default_rng(1), 22.5 * 3600
    header = {"EXTNAME": "EVENTS", "HDUCLAS1": "EVENTS", "MJDREFI": 60676, "MJDREFF": 0.0, "TIMESYS": "UTC"}
    header |= {"TSTART": start, "TSTOP": start + 600, "RA_PNT": 83.633, "DEC_PNT": 22.414}
    header |= {"GEOLAT": 28.7615, "GEOLON": -17.8915}
    columns = {"ENERGY": 10 ** random.uniform(-1, 1, 2000), "GAMMANESS": random.random(2000)}
    QTable(columns, units={"ENERGY": "TeV"}, meta=header).write(folder / "dl3_LST-1.Run01234.fits")


def simulated_events(folder):
    """In pyirf's columns, and in those that the page's `columns` names."""
    random, count = np.random.default_rng(1), 20_000
    energy = random.uniform(50**-1.7, 0.2**-1.7, count) ** (-1 / 1.7)
    columns = {"true_energy": energy, "reco_energy": energy * random.lognormal(0, 0.2, count)}
    columns |= {"theta": random.rayleigh(0.1, count), "gh_score": random.random(count)}
    events = QTable(columns, units={"true_energy": "TeV", "reco_energy": "TeV", "theta": "deg"})
    for zenith in [20, 40]:
        events.write(folder / f"gamma_z{zenith}.fits")
    others = {"corsika_event_header_total_energy": energy * 1000, "reco_energy": columns["reco_energy"] * 1000}
    QTable(others | {"theta": events["theta"], "gamma_prediction": columns["gh_score"]}).write(folder / "other.fits")


INPUTS = {
    "README.md": [downloads],
    "docs/accuracy.md": [north, lists],
    "docs/analysis.md": [north],
    "docs/cli.md": [north],
    "docs/data-stores.md": [north, stores, lists],
    "docs/dl3.md": [hess_events, lst_events, stores],
    "docs/grids.md": [manifest_templates],
    "docs/groups.md": [north, stores, lists],
    "docs/lists.md": [north, lists],
    "docs/planning.md": [north],
    "docs/runs.md": [north],
    "docs/sensitivity.md": [north],
    "docs/sources.md": [north, lists, catalogues],
    "docs/store.md": [folder_to_push],
    "docs/tables.md": [lists],
    "docs/templates.md": [simulated_events],
    "docs/tutorial.md": [downloads, stores],
}
