"""What can be checked of the container files without a container engine."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import yaml
from harness import CLI, ENV, FULL, ROOT, Client, call, free_port, listening, require_program, wait_for

KUBERNETES = ROOT / "deploy/kubernetes/irfserve.yaml"


def test_files_fit_their_schemas():
    compose = ["check_jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    for arguments in compose, ["kubernetes_validate", "--strict", KUBERNETES]:
        subprocess.run([sys.executable, "-m", *arguments], check=True)


def test_every_variable_is_a_flag_of_serve():
    usage = subprocess.run([*CLI, "serve", "--help"], check=True, capture_output=True, text=True).stdout
    text = "".join(path.read_text() for path in (ROOT / "Dockerfile", ROOT / "docker-compose.yml", KUBERNETES))
    assert set(re.findall(r"IRFSERVE_\w+", text)) <= set(re.findall(r"IRFSERVE_\w+", usage))


def test_the_memory_sum_fits_the_pod():
    usage = subprocess.run([*CLI, "serve", "--help"], check=True, capture_output=True, text=True).stdout
    settings, deployment, *_ = yaml.safe_load_all(KUBERNETES.read_text())
    limit = deployment["spec"]["template"]["spec"]["containers"][0]["resources"]["limits"]["memory"]
    table = (ROOT / "docs/operations.md").read_text().split("\n| MiB |")[1].split("\n\n")[0]
    *rows, (_, *sums) = re.findall(r"\| (.+) \| (\d+) \| (\d+) \|", table)
    for name, default, configured in rows[:3]:
        flag = name.strip("`")
        assert default == re.search(rf"{flag} <.*?default:\s+(\d+)", usage, re.DOTALL)[1]
        assert configured == settings["data"].get("IRFSERVE" + flag[1:].upper().replace("-", "_"), default)
    for column, stated in enumerate(sums, 1):
        assert sum(int(row[column]) for row in rows) == int(stated) <= int(limit.removesuffix("Gi")) * 1024


def test_prometheus_scrapes_a_replica_with_our_settings(folder, start, tmp_path):
    """Only the finding of pods is replaced, which needs Kubernetes, and which Debian's build leaves out."""
    replica, port = start(folder, "--read-token", "a-read-token"), free_port()
    settings = yaml.safe_load((ROOT / "deploy/prometheus.yml").read_text())
    (job,) = settings["scrape_configs"]
    (tmp_path / "token").write_text("a-read-token")
    job["authorization"]["credentials_file"] = str(tmp_path / "token")
    del job["kubernetes_sd_configs"]
    job |= {"scrape_interval": "1s", "static_configs": [{"targets": [replica.url.removeprefix("http://")]}]}
    (tmp_path / "local.yml").write_text(yaml.safe_dump(settings))
    flags = ["--config.file=local.yml", "--storage.tsdb.path=data", f"--web.listen-address=127.0.0.1:{port}"]
    with subprocess.Popen([require_program("prometheus"), *flags], cwd=tmp_path, env=ENV) as prometheus:
        try:
            wait_for(lambda: ("127.0.0.1", port) in listening(prometheus))
            url = f"http://127.0.0.1:{port}/api/v1/query?query=irfserve_store_up"
            wait_for(lambda: (reply := call("GET", url)).ok and reply.json()["data"]["result"])
            assert call("GET", url).json()["data"]["result"][0]["value"][1] == "1"
        finally:
            prometheus.kill()


def test_probes_and_scrapes_pass_a_read_token(folder, start):
    secret = {"IRFSERVE_READ_TOKEN": "a-read-token"}
    folder.env |= secret
    replica = start(folder)
    (pod,) = (
        each["spec"]["template"] for each in yaml.safe_load_all(KUBERNETES.read_text()) if each["kind"] == "Deployment"
    )
    (container,) = pod["spec"]["containers"]
    for probe in "startupProbe", "livenessProbe", "readinessProbe":
        assert replica.get(container[probe]["httpGet"]["path"]).ok

    monitor = yaml.safe_load(KUBERNETES.with_name("pod-monitor.yaml").read_text())["spec"]
    (endpoint,) = monitor["podMetricsEndpoints"]
    credentials = endpoint["authorization"]["credentials"]
    assert monitor["selector"]["matchLabels"].items() <= pod["metadata"]["labels"].items()
    assert endpoint["port"] in [port["name"] for port in container["ports"]]
    assert {"secretRef": {"name": credentials["name"]}} in container["envFrom"]
    assert replica.get(endpoint["path"]).status_code == 401
    (job,) = yaml.safe_load((ROOT / "deploy/prometheus.yml").read_text())["scrape_configs"]
    for key in credentials["key"], Path(job["authorization"]["credentials_file"]).name:
        assert call("GET", replica.url + endpoint["path"], headers={"Authorization": f"Bearer {secret[key]}"}).ok


def test_compose_seeds_its_store(s3, start, tmp_path):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    store = s3.new_store("")
    script = services["demo"]["command"][0].replace("$$", "$").replace("s3://grids", store.location)
    env = ENV | store.env | {"TMPDIR": str(tmp_path)}
    subprocess.run([*services["demo"]["entrypoint"], script], cwd=ROOT, env=env, check=True)
    replica = start(store, "--trust-proxy", services["replica"]["environment"]["IRFSERVE_TRUST_PROXY"])
    assert replica.get("/v1/grids/demo/irfs", zenith=31.5).ok


def replay_dockerfile(base):
    """Run each stage in a folder of its own. Gives the last folder, and the last value of each other instruction."""
    allowed = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    settings = {}
    for instruction, rest in re.findall(r"^([A-Z]+) (.+)", (ROOT / "Dockerfile").read_text().replace("\\\n", ""), re.M):
        words = rest.split()
        if instruction == "FROM":
            stage = base / (words[2] if len(words) > 1 else "image")
            stage.mkdir()
        elif instruction == "RUN":
            subprocess.run(rest, shell=True, cwd=stage, env=ENV, check=True)
        elif instruction == "COPY":
            origin = base / words.pop(0).removeprefix("--from=") if words[0].startswith("--from=") else ROOT
            for name in words[:-1]:
                assert origin != ROOT or name in allowed
                source = origin / name.removeprefix("/app/")
                if source.is_dir():
                    shutil.copytree(source, stage / words[-1], symlinks=True)
                else:
                    shutil.copy(source, stage / words[-1])
        else:
            settings[instruction] = rest
    return stage, settings


@pytest.mark.skipif(not FULL, reason="installs all packages again; IRFSERVE_PROOF=full runs it")
def test_dockerfile_steps(figure):
    with tempfile.TemporaryDirectory() as base:
        Path(base).chmod(0o755)
        image, settings = replay_dockerfile(Path(base))
        assert not (image / "node_modules/typescript").exists()
        port = free_port()
        env = dict(pair.split("=") for pair in settings["ENV"].split())
        env |= {"PATH": ENV["PATH"], "IRFSERVE_HOST": "127.0.0.1", "IRFSERVE_PORT": str(port)}
        user, group = map(int, settings["USER"].split(":"))
        inside = {"cwd": image, "env": env, "user": user, "group": group}
        check = json.loads(settings["HEALTHCHECK"].split("CMD", 1)[1])

        def healthy():
            return subprocess.run(check, check=False, capture_output=True, **inside).returncode == 0

        assert not healthy()
        with subprocess.Popen(json.loads(settings["ENTRYPOINT"]) + json.loads(settings["CMD"]), **inside) as service:
            try:
                wait_for(healthy)
                client = Client(f"http://127.0.0.1:{port}")
                for path in "/", "/docs", "/metrics", "/v1/grids/demo/irfs?zenith=31.5&format=fits":
                    assert client.get(path).ok, path
            finally:
                service.terminate()
        assert service.returncode == 0
        figure(subprocess.run(["node", "--version"], check=True, capture_output=True, text=True).stdout.strip())
