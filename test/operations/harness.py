"""Replicas as processes on loopback, and grids whose answers show which upload they came from."""

import contextlib
import hashlib
import io
import json
import os
import re
import shutil
import socket
import subprocess
import tarfile
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest
import requests
from astropy.io import fits

ROOT = Path(__file__).resolve().parents[2]
CLI = ["node", str(ROOT / "dist/cli/main.js")]
TOKEN = "a-write-token"
# IRFSERVE_PROOF=full gives the sizes of docs/operations.md.
FULL = os.environ.get("IRFSERVE_PROOF") == "full"
# Nothing of the user's own AWS or irfserve settings, and no look-up of instance metadata.
ENV = {key: value for key, value in os.environ.items() if not key.startswith(("AWS_", "IRFSERVE_"))} | {
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
}


def require(available, what):
    if not available:
        (pytest.fail if os.environ.get("IRFSERVE_TEST_ALL") else pytest.skip)(f"needs {what}")


def require_program(name):
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")
    require(path, name)
    return path


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def free_port():
    return free_ports(1)[0]


def listening(process):
    """The addresses and ports that this very process listens on: another may have taken a free port meanwhile."""
    files = set()
    with contextlib.suppress(FileNotFoundError):
        for file in Path(f"/proc/{process.pid}/fd").iterdir():
            with contextlib.suppress(FileNotFoundError):
                files.add(os.readlink(file))
    rows = (line.split() for table in Path("/proc/net").glob("tcp*") for line in table.read_text().splitlines())
    found = (row[1].split(":") for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in files)
    return {("127.0.0.1" if address == "0100007F" else address, int(port, 16)) for address, port in found}


def session():
    client = requests.Session()
    client.trust_env = False
    return client


def call(method, url, **options):
    with session() as client:
        return client.request(method, url, timeout=120, **options)


def wait_for(condition, seconds=60):
    """The time that it took."""
    start = time.monotonic()
    while True:
        with contextlib.suppress(requests.ConnectionError):
            if condition():
                return time.monotonic() - start
        assert time.monotonic() - start < seconds, "timed out"
        time.sleep(0.02)


def tar_of(files):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            tar.addfile(info, io.BytesIO(content))
    return archive.getvalue()


class FlatGrid:
    """Every template's effective area is `area` in every bin."""

    def __init__(self, area, nodes=30, bins=(100, 50)):
        energy, offset = np.geomspace(0.01, 100, bins[0] + 1), np.linspace(0, 5, bins[1] + 1)
        edges = {"ENERG_LO": energy[:-1], "ENERG_HI": energy[1:], "THETA_LO": offset[:-1], "THETA_HI": offset[1:]}
        columns = [
            fits.Column(name, f"{len(values)}E", "TeV" if name[0] == "E" else "deg", array=[values])
            for name, values in edges.items()
        ]
        table = [np.full(bins[::-1], area)]
        columns.append(fits.Column("EFFAREA", f"{bins[0] * bins[1]}E", "m2", dim=str(bins), array=table))
        hdu = fits.BinTableHDU.from_columns(columns, name="EFFECTIVE AREA")
        hdu.header.update(HDUCLAS1="RESPONSE", HDUCLAS2="EFF_AREA", HDUCLAS3="FULL-ENCLOSURE", HDUCLAS4="AEFF_2D")
        template = io.BytesIO()
        hdu.writeto(template)
        templates = [{"file": f"t{k}.fits", "point": {"zenith": 60 * k / (nodes - 1)}} for k in range(nodes)]
        manifest = json.dumps({"axes": [{"name": "zenith"}], "templates": templates}).encode()
        self.area = area
        self.files = {"grid.yaml": manifest} | dict.fromkeys(
            (entry["file"] for entry in templates), template.getvalue()
        )
        # As docs/store.md defines it.
        first, *rest = ([name, hashlib.sha256(content).hexdigest()] for name, content in self.files.items())
        self.revision = hashlib.sha256(json.dumps([first[1], *rest], separators=(",", ":")).encode()).hexdigest()[:16]

    @property
    def state(self):
        return self.revision, self.area


def event_file(mib=0):
    """A run at a zenith of 31 degrees, whose events take this much."""
    events = fits.BinTableHDU.from_columns([fits.Column("ENERGY", "D", "TeV", array=np.ones(1 + mib * 2**17))])
    events.header.update(EXTNAME="EVENTS", OBS_ID=7, ALT_PNT=59.0, AZ_PNT=0.0)
    file = io.BytesIO()
    events.writeto(file)
    return file.getvalue()


def state_of(answer):
    """The revision that an AEFF answer names, and the one area that it holds."""
    (area,) = np.unique(np.round(answer["values"]))
    return answer["revision"], area


@dataclass
class Store:
    location: str
    env: dict = field(default_factory=dict)


class Client:
    def __init__(self, url):
        self.url = url

    def get(self, path, **query):
        return call("GET", self.url + path, params=query)

    def put(self, name, body, **headers):
        body = tar_of(body.files) if isinstance(body, FlatGrid) else body
        headers["Authorization"] = f"Bearer {TOKEN}"
        return call("PUT", f"{self.url}/v1/grids/{name}", data=body, headers=headers)

    def state(self, name, **query):
        """A grid's `FlatGrid.state`, or the status of the refusal. Its revision is a hash of all files as loaded."""
        reply = self.get(f"/v1/grids/{name}/irfs/aeff", zenith=31, method="linear", **query)
        return state_of(reply.json()) if reply.ok else reply.status_code


class Replica(Client):
    def __init__(self, store, *flags, prefix=(), wait=True):
        self.port = free_port()
        super().__init__(f"http://127.0.0.1:{self.port}")
        self.command = [*prefix, *CLI, "serve", "--port", str(self.port), "--log-level", "error", *flags]
        self.env = ENV | {"IRFSERVE_GRIDS": store.location, "IRFSERVE_WRITE_TOKEN": TOKEN} | store.env
        self.start(wait)

    def start(self, wait=True):
        self.process = subprocess.Popen(self.command, env=self.env)
        try:
            if wait:
                wait_for(lambda: self.process.poll() is not None or (self.listens() and self.get("/readyz").ok))
                assert self.process.poll() is None, "the service ended"
        except BaseException:
            self.kill()
            raise

    def listens(self):
        return ("127.0.0.1", self.port) in listening(self.process)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def metric(self, name):
        return float(re.search(rf"^irfserve_{name} (\S+)", self.get("/metrics").text, re.MULTILINE)[1])

    def peak_mib(self):
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) // 1024
