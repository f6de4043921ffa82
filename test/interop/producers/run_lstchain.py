"""Run lstchain's own IRF, DL3 and index tools on toy DL2 events. Needs a Python that has lstchain.

usage: python run_lstchain.py FOLDER
"""

import sys
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd
from astropy.coordinates import AltAz, SkyCoord
from astropy.time import Time
from astropy.utils import iers
from ctapipe.containers import SimulationConfigContainer
from ctapipe.core import run_tool
from ctapipe.io import HDF5TableWriter
from ctapipe_io_lst.constants import LST1_LOCATION
from lstchain.io.io import dl2_params_lstcam_key
from lstchain.tools.lstchain_create_dl3_file import DataReductionFITSWriter
from lstchain.tools.lstchain_create_dl3_index_files import FITSIndexWriter
from lstchain.tools.lstchain_create_irf_files import IRFFITSWriter

iers.conf.auto_download = False
iers.conf.auto_max_age = None
# Zenith and azimuth of nodes along the Crab's track; most pairs share their angle to the field.
NODES = [(10, 102.199), (10, 248.117), (23.63, 100.758), (23.63, 259.265), (32.059, 102.217), (32.059, 248.099)]
NODES += [(43.197, 87.604), (43.197, 262.712)]
SHOWERS = 1_000_000


def scattered(random, directions, offsets):
    return directions.directional_offset_by(random.uniform(0, 360, len(offsets)) * u.deg, offsets * u.deg)


def reconstructed(random, count):
    """Columns that pass lstchain's default quality cuts."""
    return {"intensity": 500.0, "width": 0.1, "length": 0.2, "r": 0.5, "wl": 0.5, "leakage_intensity_width_2": 0.0} | {
        "tel_id": 1,
        "obs_id": 1,
        "event_id": np.arange(count),
        "event_type": 32,
        "gammaness": random.beta(4, 1.5, count),
    }


def write_simulation(path, zenith, azimuth, cone=0.0):
    altitude, azimuth = (90 - zenith) * u.deg, azimuth * u.deg
    config = SimulationConfigContainer(
        n_showers=SHOWERS,
        shower_reuse=1,
        spectral_index=-1.1,
        energy_range_min=0.005 * u.TeV,
        energy_range_max=500 * u.TeV,
        max_scatter_range=1000 * u.m,
        min_viewcone_radius=(0 if cone else 0.4) * u.deg,
        max_viewcone_radius=(cone or 0.4) * u.deg,
        min_alt=altitude.to(u.rad),
        min_az=azimuth.to(u.rad),
        prod_site_B_total=38.59 * u.uT,
        prod_site_B_declination=(-4.84 * u.deg).to(u.rad),
        prod_site_B_inclination=(37.3527 * u.deg).to(u.rad),
    )
    for key, value in config.items():
        if value is None or np.isnan(getattr(value, "value", value)):
            config[key] = 0 * (config.fields[key].unit or 1)
    with HDF5TableWriter(path, group_name="simulation") as writer:
        writer.write("run_config", config)
    # Twins get the same showers, as lstchain does not always take the one that is nearer in azimuth.
    random = np.random.default_rng(int(zenith))
    count = int(20_000 / np.cos(np.radians(zenith)))
    energy = 10 ** random.uniform(-1.7, 2, count)
    offsets = cone * np.sqrt(random.uniform(size=count)) if cone else np.full(count, 0.4)
    true = scattered(random, SkyCoord(azimuth, altitude), offsets)
    reco = scattered(random, true, random.rayleigh(0.1, count))
    events = reconstructed(random, count) | {
        "mc_energy": energy,
        "reco_energy": energy * random.lognormal(0, 0.2, count),
        "mc_alt": true.dec.rad,
        "mc_az": true.ra.rad,
        "reco_alt": reco.dec.rad,
        "reco_az": reco.ra.rad,
        "mc_alt_tel": altitude.to_value(u.rad),
        "mc_az_tel": azimuth.to_value(u.rad),
    }
    pd.DataFrame(events).to_hdf(path, key=dl2_params_lstcam_key)
    return path


def write_run(path):
    """A minute on the Crab, at a zenith angle of about 28 degrees."""
    random, count = np.random.default_rng(1), 20_000
    steps = random.exponential(0.003, count) + 1e-5
    times = Time("2021-11-30T00:00:00").unix + np.cumsum(steps)
    frame = AltAz(obstime=Time(times[[0, -1]], format="unix"), location=LST1_LOCATION)
    ends = SkyCoord(83.633, 22.414, unit="deg").transform_to(frame)
    altitude, azimuth = (np.interp(times, times[[0, -1]], angle.rad) for angle in (ends.alt, ends.az))
    reco = scattered(random, SkyCoord(azimuth, altitude, unit="rad"), random.rayleigh(0.7, count))
    events = reconstructed(random, count) | {
        "dragon_time": times,
        "delta_t": steps,
        "reco_energy": 10 ** random.uniform(-1.5, 1.5, count),
        "reco_alt": reco.dec.rad,
        "reco_az": reco.ra.rad,
        "alt_tel": altitude,
        "az_tel": azimuth,
    }
    pd.DataFrame(events).to_hdf(path, key=dl2_params_lstcam_key)
    return path


def main(folder):
    def run(tool, *words):
        assert run_tool(tool(), [str(word) for word in words], cwd=folder) == 0

    for name in ("dl2", "point-like", "full", "dl3"):
        (folder / name).mkdir(parents=True)
    for zenith, azimuth in NODES:
        node = f"node_theta_{zenith}_az_{azimuth}_"
        gammas = write_simulation(folder / f"dl2/{node}.h5", zenith, azimuth)
        cuts = ["--point-like", "--energy-dependent-gh", "--energy-dependent-theta"]
        run(IRFFITSWriter, "-g", gammas, "-o", folder / f"point-like/irf_{node}.fits.gz", *cuts)
    diffuse = write_simulation(folder / "dl2/diffuse.h5", 20, 180, cone=2.5)
    run(IRFFITSWriter, "-g", diffuse, "-p", diffuse, "-e", diffuse, "-o", folder / "full/irf.fits.gz")
    events = write_run(folder / "dl2/dl2_LST-1.Run00001.h5")
    source = ["--source-name=Crab", "--source-ra=83.633deg", "--source-dec=22.014deg"]
    irfs = ["-i", folder / "point-like", "--irf-file-pattern=irf_*.fits.gz"]
    run(DataReductionFITSWriter, "-d", events, "-o", folder / "dl3", *irfs, *source)
    run(FITSIndexWriter, "-d", folder / "dl3")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
