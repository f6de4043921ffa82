"""gammapy, as a user would script it, on one IRF file that is already loaded. Times what each line asks for."""

import json
import statistics
import sys
import time

import astropy.units as u
import gammapy
from astropy.coordinates import EarthLocation, SkyCoord
from gammapy.data import FixedPointingInfo, Observation
from gammapy.datasets import SpectrumDataset, SpectrumDatasetOnOff
from gammapy.estimators import SensitivityEstimator
from gammapy.irf import load_irf_dict_from_file
from gammapy.makers import SpectrumDatasetMaker
from gammapy.maps import MapAxis, RegionGeom
from gammapy.modeling.models import SkyModel, create_crab_spectral_model
from gammapy.stats import WStatCountsStatistic
from regions import CircleSkyRegion

SITE = EarthLocation(lat=28.7622 * u.deg, lon=-17.892 * u.deg, height=2200 * u.m)
POINTING = SkyCoord(83 * u.deg, 22 * u.deg)
REGION = CircleSkyRegion(POINTING.directional_offset_by(0 * u.deg, 0.5 * u.deg), 0.1 * u.deg)
BINS = MapAxis.from_energy_bounds(0.0126 * u.TeV, 199 * u.TeV, 21)
TRUE_BINS = MapAxis.from_energy_bounds(0.0126 * u.TeV, 199 * u.TeV, 30, per_decade=True, name="energy_true")
MAKER = SpectrumDatasetMaker(selection=["exposure", "edisp", "background"], containment_correction=True)
CRAB = create_crab_spectral_model("magic_lp")


def dataset_of(irfs, livetime):
    pointing = FixedPointingInfo(fixed_icrs=POINTING)
    observation = Observation.create(pointing, livetime=livetime, irfs=irfs, location=SITE)
    empty = SpectrumDataset.create(RegionGeom.create(REGION, axes=[BINS]), energy_axis_true=TRUE_BINS)
    return MAKER.run(empty, observation)


def sensitivity(irfs):
    dataset = dataset_of(irfs, 50 * u.h)
    on_off = SpectrumDatasetOnOff.from_spectrum_dataset(dataset=dataset, acceptance=1, acceptance_off=5)
    return SensitivityEstimator().run(on_off)


def window(irfs):
    dataset = dataset_of(irfs, 3 * u.h)
    dataset.models = SkyModel(spectral_model=CRAB)
    signal, background = dataset.npred_signal().data.sum(), dataset.background.data.sum()
    return WStatCountsStatistic(signal + background, 5 * background, 0.2).sqrt_ts


def median_ms(work, irfs, seconds):
    times, end = [], time.perf_counter() + seconds
    while time.perf_counter() < end or not times:
        start = time.perf_counter()
        work(irfs)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


if __name__ == "__main__":
    loaded = load_irf_dict_from_file(sys.argv[1])
    works = {work.__name__: work for work in (sensitivity, window)}
    for work in works.values():
        work(loaded)
    print(json.dumps(gammapy.__version__), flush=True)
    for line in sys.stdin:
        name, seconds = json.loads(line)
        print(json.dumps(median_ms(works[name], loaded, seconds)), flush=True)
