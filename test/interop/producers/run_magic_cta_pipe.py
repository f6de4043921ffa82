"""Run magic-cta-pipe's own IRF script on toy DL2 events. Needs a Python that has magic-cta-pipe.

usage: python run_magic_cta_pipe.py FOLDER
"""

import copy
import sys
from importlib.resources import files
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd
import yaml
from astropy.coordinates import SkyCoord
from magicctapipe.scripts.lst1_magic.lst1_magic_create_irf import create_irf

RANDOM = np.random.default_rng(1)
EVENTS = 3000


def write_simulation(path, zenith):
    true = SkyCoord(90, 90 - zenith, unit="deg").directional_offset_by(0 * u.deg, 0.4 * u.deg)
    reco = true.directional_offset_by(RANDOM.uniform(0, 360, EVENTS) * u.deg, RANDOM.rayleigh(0.1, EVENTS) * u.deg)
    energy = 10 ** RANDOM.uniform(-1.5, 2, EVENTS)
    events = {
        "obs_id": 1,
        "event_id": np.arange(EVENTS),
        "true_energy": energy,
        "reco_energy": energy * RANDOM.lognormal(0, 0.2, EVENTS),
        "true_alt": true.dec.deg,
        "true_az": true.ra.deg,
        "reco_alt": reco.dec.deg,
        "reco_az": reco.ra.deg,
        "pointing_alt": np.radians(90 - zenith),
        "pointing_az": np.radians(90),
        "gammaness": RANDOM.beta(4, 1.5, EVENTS),
        "intensity": 500.0,
        "disp_diff_mean": 0.1,
        "magic_stereo": True,
    }
    pd.concat(pd.DataFrame(events | {"tel_id": tel}) for tel in (1, 2, 3)).to_hdf(path, key="events/parameters")
    config = {"n_showers": 1e5, "shower_reuse": 1, "spectral_index": -1.1, "max_scatter_range": 1000.0}
    config |= {"energy_range_min": 0.01, "energy_range_max": 200, "min_viewcone_radius": 0, "max_viewcone_radius": 0}
    pd.DataFrame([config]).to_hdf(path, key="simulation/config")
    return path


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    config = yaml.safe_load((files("magicctapipe") / "resources/config.yaml").read_text())
    for zenith, efficiency, grids in [(20, 0.75, ["same", "mixed"]), (40, 0.75, ["same"]), (40, 0.4, ["mixed"])]:
        gammas = write_simulation(folder / "dl2.h5", zenith)
        config["create_irf"]["theta"]["efficiency"] = efficiency
        for grid in grids:
            create_irf(str(gammas), None, None, str(folder / grid), copy.deepcopy(config))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
