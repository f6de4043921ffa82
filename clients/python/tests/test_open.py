"""irfserve.open, and the life of its engine."""

import asyncio
import functools
import multiprocessing
import os
import pickle
import select
import shutil
import signal
import stat
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import irfserve
import pytest
import requests
from irfserve import InvalidRequestError, NotFoundError, OutsideGridError, UnavailableError
from numpy.testing import assert_array_equal

ZENITHS = [22, 31.5, 44, 58]


def engine_of(grid):
    return grid.client._http.engines.own()[0]


def area(grid, zenith):
    return list(grid.performance(zenith=zenith, energy=[0.1, 1])["aeff"].value)


def area_and_engine(grid, zenith):
    return area(grid, zenith), os.getpid(), engine_of(grid).process.pid


def ends(pid):
    """Whether the process is gone, or a zombie, within some seconds."""
    for _ in range(200):
        try:
            if Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z":
                return True
        except (FileNotFoundError, ProcessLookupError):
            return True
        time.sleep(0.05)
    return False


@pytest.fixture(scope="module")
def grid(grids):
    with irfserve.open(grids / "demo") as grid:
        yield grid


@pytest.fixture(scope="module")
def served(demo):
    return irfserve.open(f"{demo.url}/v1/grids/demo")


def test_a_folder_answers_as_the_service(grid, served):
    ours, theirs = grid.irfs(zenith=31.5), served.irfs(zenith=31.5)
    assert ours.keys() == theirs.keys() == {"aeff", "edisp", "psf", "bkg"}
    for name in ours:
        assert_array_equal(ours[name].data, theirs[name].data)
    with pytest.raises(OutsideGridError):
        grid.irfs(zenith=80)


def test_files_with_one_name_and_a_link(grids, served, tmp_path):
    for zenith in [20, 35]:
        (tmp_path / f"é {zenith}").mkdir()
        (tmp_path / f"é {zenith}/irf.fits").symlink_to(grids / f"demo/zenith_{zenith}.fits")
    with irfserve.open(tmp_path.glob("*/irf.fits")) as grid:
        ours, theirs = (one.irf("aeff", zenith=30, method="linear").data for one in [grid, served])
        assert_array_equal(ours, theirs)
        engine = engine_of(grid)
    assert engine.process.poll() is not None
    assert not Path(engine.socket).parent.exists()
    with pytest.raises(UnavailableError, match="closed"):
        grid.describe()


def test_what_cannot_be_opened(demo, tmp_path):
    (tmp_path / "a.fits").write_text("no FITS")
    (tmp_path / "notes.txt").touch()
    for source, error, message in [
        (tmp_path / "gone", NotFoundError, "gone.*does not exist"),
        (tmp_path, InvalidRequestError, r"a\.fits"),
        ([tmp_path / "a.fits", tmp_path / "notes.txt"], InvalidRequestError, r"notes\.txt is neither"),
        ([], InvalidRequestError, "empty"),
        (demo.url, InvalidRequestError, "/v1/grids/"),
        (f"{demo.url}/v1/grids/south", NotFoundError, "south"),
    ]:
        with pytest.raises(error, match=message):
            irfserve.open(source)


def test_only_this_user_reaches_the_engine(grid):
    assert stat.S_IMODE(Path(engine_of(grid).socket).parent.stat().st_mode) == 0o700


def test_a_temporary_folder_too_long_for_a_socket(grids, served, tmp_path, monkeypatch):
    (long := tmp_path / ("x" * 120)).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(long))
    monkeypatch.setenv("http_proxy", "http://proxy.invalid")
    with irfserve.open(grids / "demo/grid.yaml") as grid:
        assert area(grid, 30) == area(served, 30)
        assert engine_of(grid).socket
        assert list(long.iterdir()) == []


def test_without_unix_sockets_the_port_needs_the_token(grids, served, monkeypatch):
    monkeypatch.setattr("irfserve._engine._private_socket", lambda: None)
    with irfserve.open(grids / "demo") as grid:
        assert area(grid, 30) == area(served, 30)
        assert requests.get(f"{engine_of(grid).url}/v1/grids", timeout=10).status_code == 401


def test_threads_and_an_event_loop(grid, served):
    async def in_a_loop():
        return area(grid, 30)

    assert asyncio.run(in_a_loop()) == area(served, 30)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(functools.partial(area, grid), ZENITHS * 4)) == [area(served, z) for z in ZENITHS] * 4


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_pool_has_one_engine_for_each_worker(grid, served, start):
    expected, own = [area(served, zenith) for zenith in ZENITHS], engine_of(grid).process.pid
    with multiprocessing.get_context(start).Pool(1) as pool:
        areas, _, engines = zip(*pool.map(functools.partial(area_and_engine, grid), ZENITHS, 1), strict=True)
        assert pool.apply(area, [served, ZENITHS[0]]) == expected[0]
        with pytest.raises(OutsideGridError):
            pool.apply(grid.performance, [], {"zenith": 80})
    assert list(areas) == expected
    assert len(set(engines) - {own}) == 1
    assert ends(engines[0])
    assert engine_of(grid).process.pid == own


def test_a_forked_child_leaves_its_parents_engine_alone(grid):
    expected, own = area(grid, 30), engine_of(grid).process.pid

    def use_and_close():
        with grid:
            assert area(grid, 30) == expected

    child = multiprocessing.get_context("fork").Process(target=use_and_close)
    child.start()
    child.join()
    assert (child.exitcode, area(grid, 30), engine_of(grid).process.pid) == (0, expected, own)


def test_a_lost_engine_is_replaced_but_not_from_other_files(grids, tmp_path):
    folder = shutil.copytree(grids / "demo", tmp_path / "demo")
    with irfserve.open(folder) as grid:
        before = area(grid, 30)
        lost = engine_of(grid).process
        lost.kill()
        lost.wait()
        assert area(grid, 30) == before
        shutil.copy(folder / "zenith_20.fits", folder / "zenith_35.fits")
        assert area(grid, 31) != before
        with pytest.raises(UnavailableError, match="have changed since they were opened"):
            area(pickle.loads(pickle.dumps(grid)), 30)


INTERRUPTED_THEN_KILLED = """
import irfserve, os, signal, sys, time
grid = irfserve.open(sys.argv[1])
engine = grid.client._http.engines.own()[0]
try:
    os.killpg(0, signal.SIGINT)  # as Ctrl-C and Jupyter do
    time.sleep(30)
except KeyboardInterrupt:
    grid.describe()
assert grid.client._http.engines.own()[0] is engine
if os.fork():  # the child holds every pipe
    print(engine.process.pid, engine.socket, flush=True)
sys.stdin.read()
os._exit(0)
"""


def test_the_engine_survives_an_interrupt_but_not_kill_9(grids):
    command = [sys.executable, "-c", INTERRUPTED_THEN_KILLED, grids / "demo"]
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    restore = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background job ignores it
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(command, env=environment, preexec_fn=restore, **options) as python:
        engine, socket = python.stdout.readline().split()
        python.kill()
        assert ends(engine)
        assert not Path(socket).parent.exists()
        assert not select.select([python.stdout], [], [], 0)[0], "the forked child is still there"
