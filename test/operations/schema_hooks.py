"""Hooks for schemathesis. Its own requests mostly end at an unknown grid; with AIMED set they reach the answers."""

import os
import random

import schemathesis
from harness import FlatGrid, event_file, tar_of

AIMED = bool(os.environ.get("AIMED"))
NAMES = {"grid": "demo", "component": "aeff", "store": "runs", "obs_id": 1}
TARGET = {"ra": 83.63, "dec": 22.01, "start": "2026-01-15T22:00:00Z", "stop": "2026-01-15T22:20:00Z"}
# A query that is answered, by the end of the route; the first that fits counts.
QUERIES = {
    "{store}/runs": {},
    "{obs_id}/irfs": {},
    "/runs": {"store": "runs"},
    "{store}/groups": {"bins": "zenith:0:30:60"},
    "/groups": {"store": "runs", "bins": "zenith:0:30:60"},
    "/track": TARGET,
    "/detection": TARGET | {"flux_crab": 1},
    "/sensitivity": {"zenith": 31.5, "livetime": 3600},
    "/intervals": TARGET | {"step": 600},
    "/sweep": {"sweep_axis": "zenith"},
    "/counts": {"zenith": 31.5, "livetime": 3600, "flux_amplitude": 3e-11, "spectral_index": 2.5},
    **{end: {"zenith": 31.5} for end in ("/irfs", "{component}", "/performance", "/arf", "/rmf")},
}
UPLOAD = tar_of(FlatGrid(10, nodes=2, bins=(4, 2)).files)
EVENTS = event_file()
rng = random.Random(1)


@schemathesis.serializer("application/fits", "application/x-tar", "application/gzip", "application/zip")
def as_bytes(_context, value):
    value = getattr(value, "data", value)
    return value if isinstance(value, bytes) else str(value).encode(errors="replace")


@schemathesis.hook
def before_call(_context, case, _arguments):
    """Name things that exist, and keep at most two of the generated parameters."""
    if not AIMED:
        return
    case.path_parameters = {name: NAMES.get(name, value) for name, value in (case.path_parameters or {}).items()}
    generated = list((case.query or {}).items())
    kept = dict(rng.sample(generated, min(len(generated), rng.randint(0, 2))))
    fitting = next((query for end, query in QUERIES.items() if case.path.endswith(end)), {})
    case.query = kept | (fitting if case.method == "GET" else {}) | (kept if rng.random() < 0.5 else {})
    if case.path.endswith("/dl3") and rng.random() < 0.7:
        case.body, case.media_type = EVENTS, "application/fits"
        case.query = kept if rng.random() < 0.3 else {}
    if case.path.endswith("/plan") and rng.random() < 0.7:
        case.query = kept | {"start": TARGET["start"], "stop": TARGET["stop"]}
    if case.method in ("PUT", "DELETE"):
        case.path_parameters["grid"] = "spare"
    if case.method == "PUT" and rng.random() < 0.5:
        case.body, case.media_type = UPLOAD, "application/x-tar"
        for condition in "if-match", "if-none-match":
            case.headers.pop(condition, None)
