"""The OpenAPI documents, as a linter and a generated client read them."""

import importlib
import io
import os
import shutil
import subprocess
import sys

import pytest
from astropy.io import fits
from support import ROOT, RUN_ALL

REDOCLY = os.environ.get("IRFSERVE_TEST_REDOCLY") or shutil.which("redocly")
QUIET = {"REDOCLY_TELEMETRY": "off", "REDOCLY_SUPPRESS_UPDATE_NOTICE": "true"}


@pytest.fixture(scope="module")
def documents(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("openapi")
    (folder / "grid.json").write_bytes(demo.request("demo/openapi.json"))
    return folder


@pytest.mark.skipif(not REDOCLY and not RUN_ALL, reason="needs Redocly's command line")
def test_redocly_finds_no_error(documents):
    command = [REDOCLY, "lint", "--format=stylish", documents / "grid.json", ROOT / "openapi/openapi.json"]
    report = subprocess.run(command, env=os.environ | QUIET, capture_output=True, text=True, check=False)
    assert report.returncode == 0, report.stdout + report.stderr


def test_a_generated_client(demo, documents, event_file, monkeypatch):
    (documents / "config.json").write_text('{"post_hooks": []}')
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--path=grid.json", "--config=config.json"]
    subprocess.run([*command, "--meta=none", "--output-path=made"], cwd=documents, check=True, capture_output=True)
    monkeypatch.syspath_prepend(documents)
    made, models, types = (importlib.import_module(f"made{part}") for part in ["", ".models", ".types"])
    get_file, post_plan, post_dl3 = (
        importlib.import_module(f"made.api.{name}")
        for name in ["irfs.get_irfs_file", "planning.post_plan", "runs.post_dl_3"]
    )
    client = made.Client(demo.url, httpx_args={"trust_env": False})

    run = {"ra": 83.633, "dec": 22.014, "start": "2025-01-01T22:00Z", "stop": "2025-01-01T22:28Z"}
    with fits.open(get_file.sync(client=client, **run).payload) as hdus:
        assert hdus["EFFECTIVE AREA"].header["ONTIME"] == 28 * 60

    rows = models.PostPlanJsonBodyType1.from_dict({"targets": [{"name": "Crab", "ra": 83.633, "dec": 22.014}]})
    plan = post_plan.sync(client=client, body=rows, start="2025-01-01T12:00Z", stop="2025-01-02T12:00Z")
    assert [(target.name, target.rank) for target in plan.targets] == [("Crab", 1)]

    with fits.open(post_dl3.sync(client=client, body=types.File(io.BytesIO(event_file))).payload) as hdus:
        assert {"EVENTS", "EFFECTIVE AREA"} <= {hdu.name for hdu in hdus}


@pytest.fixture
def event_file():
    header = fits.Header({"EXTNAME": "EVENTS", "OBS_ID": 1, "ZEN_PNT": 30.0})
    content = io.BytesIO()
    fits.BinTableHDU.from_columns([fits.Column("ENERGY", "E", "TeV", array=[1.0])], header).writeto(content)
    return content.getvalue()
