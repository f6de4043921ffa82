"""Start the built service on loopback and read its answers."""

import contextlib
import io
import json
import os
import re
import shutil
import subprocess
import urllib.parse
import urllib.request
from pathlib import Path

import pytest
from astropy.io import fits

ROOT = Path(__file__).resolve().parents[2]
CLI = ["node", str(ROOT / "dist/cli/main.js")]
# As in test/support/data-folder.js.
SHARED_DATA = ROOT.parent / "shared/data"
DATA = Path(os.environ.get("IRFSERVE_TEST_DATA") or (SHARED_DATA if SHARED_DATA.is_dir() else ROOT / ".data"))
RUN_ALL = bool(os.environ.get("IRFSERVE_TEST_ALL"))

needs_data = pytest.mark.skipif(not DATA.is_dir() and not RUN_ALL, reason="needs the real IRF files (npm run data)")

NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def prod5(zenith, azimuth="Average"):
    return DATA / f"ctao-prod5/Prod5-North-{zenith}deg-{azimuth}Az-4LSTs09MSTs.180000s-v0.1.fits.gz"


def hess_run(obs_id):
    return DATA / f"hess-dl3-dr1/data/hess_dl3_dr1_obs_id_{obs_id:06}.fits.gz"


def write_grid(folder, paths, points=None, **manifest):
    """Copy templates into a grid folder. With `points`, one for each path, it also gets a manifest."""
    folder.mkdir(parents=True)
    for path in paths:
        shutil.copyfile(path, folder / path.name)
    if points:
        templates = [{"file": path.name, "point": point} for path, point in zip(paths, points, strict=True)]
        axes = [{"name": name} for name in points[0]]
        (folder / "grid.yaml").write_text(json.dumps({"axes": axes, "templates": templates, **manifest}))


class Service:
    def __init__(self, url):
        self.url = url

    def request(self, path, body=None, content_type=None, **query):
        """The bytes of the answer to a GET, or with a body a POST, of /v1/grids/<path>."""
        headers = {"Content-Type": content_type} if content_type else {}
        request = urllib.request.Request(f"{self.url}/v1/grids/{path}?{urllib.parse.urlencode(query)}", body, headers)
        with NO_PROXY.open(request, timeout=300) as reply:
            return reply.read()

    def json(self, path, **query):
        return json.loads(self.request(path, **query))

    def fits(self, path, **query):
        return fits.open(io.BytesIO(self.request(path, format="fits", **query)))

    def save(self, target, path, **query):
        target.write_bytes(self.request(path, format="fits", **query))
        return target


@contextlib.contextmanager
def serve(grids=None, *flags):
    """Serve a folder of grids, or the demo grids."""
    source = ["--grids", str(grids)] if grids else []
    command = [*CLI, "serve", "--host", "127.0.0.1", "--port", "0", "--log-level", "error", *source, *flags]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            banner = ""
            while not (found := re.search(r"(http://\S+)/docs", banner)):
                line = process.stderr.readline()
                assert line, f"the service ended: {banner}"
                banner += line
            yield Service(found[1])
        finally:
            process.terminate()


def assert_fitsverify(path):
    """Debian's fitsverify finds neither an error nor a warning."""
    if not shutil.which("fitsverify") and not RUN_ALL:
        pytest.skip("needs fitsverify")
    report = subprocess.run(["fitsverify", str(path)], capture_output=True, text=True, check=False)
    assert "0 warning(s) and 0 error(s)" in report.stdout, report.stdout + report.stderr
