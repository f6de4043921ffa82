"""schemathesis against the OpenAPI description: no 5xx, and no answer off its schema."""

import io
import re
import subprocess
import sys
import tarfile

from harness import CLI, ENV, FULL, ROOT, TOKEN, call

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_schemathesis(folder, start, tmp_path, figure):
    subprocess.run([*CLI, "demo", folder.location], check=True, capture_output=True)
    crab = {
        "obs_id": 1,
        "ra_pnt": 83.63,
        "dec_pnt": 22.01,
        "tstart": "2026-01-15T22:00:00Z",
        "tstop": "2026-01-15T22:20:00Z",
    }
    archive = call("POST", f"{start(folder).url}/v1/grids/demo/runs?format=datastore", json=[crab]).content
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(tmp_path / "runs", filter="data")
    replica = start(folder, "--data-store", f"runs={tmp_path / 'runs'}")
    # The aimed pass goes first, since the other deletes the grids.
    for aimed in ["yes", ""] if FULL else ["yes"]:
        options = {
            "--checks": CHECKS,
            "--phases": "examples,coverage,fuzzing" if FULL else "examples,fuzzing",
            "--max-examples": "50" if FULL else "5",
            "--seed": "1",
            "--header": f"Authorization: Bearer {TOKEN}",
            "--suppress-health-check": "all",
            "--request-timeout": "120",
            "--max-redirects": "0",
        }
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{replica.url}/openapi.json", "--no-color"]
        command += [word for option in options.items() for word in option]
        env = ENV | {
            "NO_PROXY": "127.0.0.1",
            "SCHEMATHESIS_HOOKS": "schema_hooks",
            "PYTHONPATH": str(ROOT / "test/operations"),
            "AIMED": aimed,
        }
        run = subprocess.run(command, cwd=tmp_path, env=env, check=False, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        operations, cases = (
            int(re.search(pattern, run.stdout)[1]) for pattern in (r"Tested: (\d+)", r"(\d+) generated")
        )
        assert cases > operations > 10
        figure(f"{'aimed' if aimed else 'as generated'}: {operations} operations, {cases} cases, no failure")
    answered = re.findall(r'_count\{method="(\w+)",route="(/v1/.+)",status="2', replica.get("/metrics").text)
    figure(f"{len(set(answered))} operations under /v1 were answered with 2xx")
    assert len(set(answered)) > 15
    assert ("POST", "/v1/grids/:grid/dl3") in answered
