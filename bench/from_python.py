"""irfserve.open beside pyirf, from Prod5's files to gammapy's AEFF, EDISP, PSF and background.

    python bench/from_python.py FILE FILE FILE      # at 20°, 40° and 60°

Each side runs in fresh processes, in turn. It needs the full package and pyirf.
"""

import itertools
import json
import statistics
import subprocess
import sys
import time

ROUNDS = 3
ZENITHS = [20, 40, 60]


def with_irfserve(files):
    import irfserve

    def start():
        grid = irfserve.open(files, progress=False)
        return lambda zenith: grid.irfs(zenith=zenith)

    return start


def with_pyirf(files):
    import astropy.units as u
    import numpy as np
    from gammapy.irf import PSF3D, Background3D, EffectiveAreaTable2D, EnergyDispersion2D, load_irf_dict_from_file
    from gammapy.maps import MapAxis
    from pyirf import interpolation

    def start():
        read = [load_irf_dict_from_file(file) for file in files[::-1]]
        points = np.cos(np.radians(ZENITHS[::-1]))
        # pyirf blends only tables, and Prod5's PSF is a triple Gauss.
        psfs = [irfs["psf"].to_psf3d(MapAxis.from_bounds(0, 1, 100, unit="deg", name="rad").edges) for irfs in read]
        stacked = {name: u.Quantity([irfs[name].quantity for irfs in read]) for name in ["aeff", "edisp", "bkg"]}
        axes = {name: irf.axes for name, irf in (read[0] | {"psf": psfs[0]}).items()}
        aeff = interpolation.EffectiveAreaEstimator(points, stacked["aeff"])
        edisp = interpolation.EnergyDispersionEstimator(
            points, axes["edisp"]["migra"].edges.value, stacked["edisp"].value
        )
        psf = interpolation.PSFTableEstimator(points, axes["psf"]["rad"].edges, u.Quantity([p.quantity for p in psfs]))
        bkg = interpolation.GridDataInterpolator(points, stacked["bkg"].value)

        def answer(zenith):
            point = np.cos(np.radians([zenith]))
            return {
                "aeff": EffectiveAreaTable2D(axes["aeff"], aeff(point)[0]),
                "edisp": EnergyDispersion2D(axes["edisp"], edisp(point)[0]),
                "psf": PSF3D(axes["psf"], psf(point)[0]),
                "bkg": Background3D(axes["bkg"], bkg(point)[0], unit=stacked["bkg"].unit),
            }

        return answer

    return start


def measure(side, files):
    """In ms: the imports, the first answer after them, and the median of further ones, each at a new zenith."""
    marks = [time.perf_counter()]
    start = SIDES[side](files)
    import gammapy.irf  # noqa: F401

    marks.append(time.perf_counter())
    answer = start()
    while len(marks) < 8 or (len(marks) < 60 and marks[-1] - marks[2] < 2):
        assert len(answer(21 + 0.61 * len(marks))) == 4
        marks.append(time.perf_counter())
    imports, first, *further = (1000 * (end - begin) for begin, end in itertools.pairwise(marks))
    return {"imports": imports, "first answer": first, "further answers": statistics.median(further)}


SIDES = {"irfserve": with_irfserve, "pyirf": with_pyirf}

if __name__ == "__main__" and sys.argv[1] in SIDES:
    print(json.dumps(measure(sys.argv[1], sys.argv[2:])))
elif __name__ == "__main__":
    command = [sys.executable, "-W", "ignore", __file__]
    rounds = [
        [json.loads(subprocess.check_output([*command, side, *sys.argv[1:]])) for side in SIDES] for _ in range(ROUNDS)
    ]
    for name in rounds[0][0]:
        ours, theirs = (statistics.median(pair[side][name] for pair in rounds) for side in (0, 1))
        print(f"{name:16} irfserve {ours:7.1f} ms   pyirf {theirs:7.1f} ms   {theirs / ours:5.1f}×")
