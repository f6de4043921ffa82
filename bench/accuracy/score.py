"""Reads the rows of ../accuracy.js on standard input, and writes the service's and pyirf's mean errors for each."""

import functools
import io
import json
import sys
import urllib.parse
import urllib.request
from dataclasses import replace

import astropy.units as u
import numpy as np
import pyirf
from measure import error, read_table
from pyirf import interpolation as peer

# The first of each table makes the untuned column.
ZENITH_SCALES = {"cos": np.cos, "sec": lambda zenith: 1 / np.cos(zenith)}
AREA_METHODS = {
    "linear": {"interpolator_cls": peer.GridDataInterpolator},
    "cubic": {"interpolator_cls": peer.GridDataInterpolator, "interpolator_kwargs": {"method": "cubic"}},
    "nearest": {"interpolator_cls": peer.ParametrizedNearestNeighborSearcher},
}
PDF_METHODS = {
    "quantile": {"interpolator_cls": peer.QuantileInterpolator},
    "moment-morph": {"interpolator_cls": peer.MomentMorphInterpolator},
    "nearest": {"interpolator_cls": peer.DiscretePDFNearestNeighborSearcher},
}

NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))
read_file = functools.cache(read_table)


def table_of(node, row, component=None):
    component = component or row["component"]
    return read_file(node["path"], component, row.get("hdus", {}).get(component))


def service_estimator(url, options, row, trial):
    def estimate(point):
        query = urllib.parse.urlencode(point | options | {"format": "fits"})
        with NO_PROXY.open(f"{url}/v1/grids/{trial['grid']}/irfs/{row['component']}?{query}") as reply:
            return read_table(io.BytesIO(reply.read()), row["component"])

    return estimate


def pyirf_estimator(scale, options, row, trial):
    def coordinates(point):
        return [scale(np.radians(point[axis])) if axis == "zenith" else point[axis] for axis in row["axes"]]

    nodes = sorted(trial["templates"], key=lambda node: coordinates(node["point"]))
    points = np.array([coordinates(node["point"]) for node in nodes])
    first, values = table_of(nodes[0], row), np.array([table_of(node, row).values for node in nodes])
    if first.component == "aeff":
        estimator = peer.EffectiveAreaEstimator(points, values * u.m**2, **options)
    elif first.component == "edisp":
        estimator = peer.EnergyDispersionEstimator(points, first.bins, values, axis=-1, **options)
    else:
        # PSFTableEstimator fails with any method but its default, so its base class stands in.
        if options is not PDF_METHODS["nearest"]:
            options = options | {"interpolator_kwargs": {"normalization": peer.PDFNormalization.CONE_SOLID_ANGLE}}
        estimator = peer.DiscretePDFComponentEstimator(points, np.radians(first.bins), values, **options)

    def estimate(point):
        return replace(first, values=np.asarray(estimator(np.array(coordinates(point)))).reshape(first.values.shape))

    return estimate


def mean_error(make_estimator, row):
    errors = []
    for trial in row["trials"]:
        estimate = make_estimator(row, trial)
        errors += [error(estimate(t["point"]), table_of(t, row), table_of(t, row, "aeff")) for t in trial["truths"]]
    return float(np.mean(errors))


def pyirf_errors(row):
    """By tuning; None where pyirf raises, as a cubic does on fewer than four nodes."""
    errors = {}
    for method, options in (AREA_METHODS if row["component"] == "aeff" else PDF_METHODS).items():
        for name, scale in ZENITH_SCALES.items():
            try:
                errors[f"{method} on {name}"] = mean_error(functools.partial(pyirf_estimator, scale, options), row)
            except (ValueError, IndexError):
                errors[f"{method} on {name}"] = None
    return errors


def score_beyond(url, row):
    """The peers are the named methods that reproduce pyirf's two extrapolators, as the interop tests check."""
    queries = {
        "ours": {"extrapolation": "auto"},
        "simplex": {"extrapolation": "simplex", "method": "linear" if row["component"] == "aeff" else "moment-morph"},
        "nearest": {"extrapolation": "nearest", "method": "nearest"},
    }
    return {name: mean_error(functools.partial(service_estimator, url, query), row) for name, query in queries.items()}


def score(url, row):
    if row.get("beyond"):
        return score_beyond(url, row)
    errors = pyirf_errors(row)
    tuning = min((name for name in errors if errors[name] is not None), key=errors.get, default=None)
    ours = mean_error(functools.partial(service_estimator, url, {}), row)
    return {"ours": ours, "pyirf": next(iter(errors.values())), "tuned": errors.get(tuning), "tuning": tuning}


if __name__ == "__main__":
    task = json.load(sys.stdin)
    scores = [score(task["url"], row) for row in task["rows"]]
    json.dump({"version": pyirf.__version__, "scores": scores}, sys.stdout, allow_nan=False)
