"""The sdist, its wheel and the light client, installed in a venv with no Node on the PATH.

The venv borrows this one's packages, so nothing is downloaded but what npm fetches for the build.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.parse
import urllib.request
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
OPEN = "import irfserve; print(irfserve.open('grids/demo').performance(zenith=31.5).meta['point'])"


class Venv:
    def __init__(self, folder):
        self.folder = folder
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)
        self.bin = folder / "venv/bin"
        packages = Path(sysconfig.get_path("purelib", vars={"base": folder / "venv"}))
        (packages / "borrowed.pth").write_text("\n".join(path for path in sys.path if path.endswith("-packages")))

    def run(self, program, *arguments, check=True, **options):
        environment = os.environ | {"PATH": str(self.bin), "PYTHONPATH": ""}
        options = {"cwd": self.folder, "env": environment, "capture_output": True, "text": True} | options
        done = subprocess.run([self.bin / program, *arguments], check=False, **options)
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def pip(self, *arguments):
        self.run("python", "-m", "pip", "-q", "--disable-pip-version-check", *arguments)

    def install(self, what):
        self.pip("install", "--no-deps", "--no-index", "--no-compile", "--ignore-installed", what)


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    venv = Venv(tmp_path_factory.mktemp("pip"))
    venv.run("python", "-m", "hatchling", "build", "-t", "sdist", "-d", venv.folder, cwd=ROOT)
    # The sdist has no sources for npm to build.
    light = shutil.copytree(ROOT / "clients/python", venv.folder / "light")
    venv.pip("wheel", "--no-deps", "--no-build-isolation", "--no-cache-dir", *venv.folder.glob("*.tar.gz"), light)
    (venv.full,), (venv.light,) = venv.folder.glob("irfserve-*.whl"), venv.folder.glob("irfserve_client-*.whl")
    venv.install(venv.full)
    return venv


def test_every_command(venv):
    script = f"""
        import t from "tap";
        import {{ runEveryCommand }} from "./test/package/commands.js";
        await runEveryCommand(t, {json.dumps(str(venv.folder))}, {json.dumps(str(venv.bin / "irfserve"))});"""
    environment = os.environ | {"TAP_TIMEOUT": "600"}
    subprocess.run(["node", "--input-type=module", "-e", script], cwd=ROOT, env=environment, check=True)


def test_the_service_has_its_pages_and_threads(venv):
    command = [venv.bin / "irfserve", "serve", "--port", "0", "--workers", "1", "--log-level", "error"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env={"PATH": ""}) as service:
        try:
            url = next(found[1] for line in service.stderr if (found := re.search(r"(http://\S+)/docs", line)))
            get = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            for page in ["/", "/docs"]:
                links = re.findall(r'(?:src|href)="([^":#]+\.(?:js|css))"', get(url + page).read().decode())
                assert links and all(get(urllib.parse.urljoin(url + page, link)).read() for link in links)
            runs = json.dumps([{"zenith": zenith} for zenith in [20, 21, 50]]).encode()
            groups = json.load(get(f"{url}/v1/grids/demo/groups?clusters=2", runs))["groups"]
            assert [group["obs_ids"] for group in groups] == [[1, 2], [3]]
        finally:
            service.terminate()


def test_the_wheel_holds_what_runs_and_its_notices(venv):
    with zipfile.ZipFile(venv.full) as full, zipfile.ZipFile(venv.light) as light:
        assert not set(full.namelist()) & set(light.namelist())
        assert not [name for name in full.namelist() if name.endswith((".ts", ".map", ".node"))]
        notices = full.read("irfserve_engine/js/NOTICES.txt").decode()
        dashboard = full.read("irfserve_engine/js/dist/ui/app.js").decode()
    dependencies = json.loads((ROOT / "package.json").read_text())["dependencies"]
    for name in [*dependencies, "swagger-ui-dist", "assemblyscript", "uplot"]:
        assert name.startswith("@types/") or f"\n{name} " in notices
    assert "\nuplot " in dashboard


def test_either_package_can_come_and_go(venv):
    if not (venv.folder / "grids").exists():
        venv.run("irfserve", "demo", "grids")
    venv.install(venv.light)
    venv.pip("uninstall", "-y", "irfserve")
    assert (
        "UnavailableError: opening files needs irfserve's engine" in venv.run("python", "-c", OPEN, check=False).stderr
    )
    venv.install(venv.full)
    assert "31.5" in venv.run("python", "-c", OPEN).stdout
    venv.pip("uninstall", "-y", "irfserve-client")
    assert "31.5" in venv.run("python", "-c", OPEN).stdout
