"""The topology of docker-compose.yml as processes: nginx, two replicas and the S3 store, under load."""

import contextlib
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import FULL, FlatGrid, session, state_of, wait_for
from nginx import nginx_before

CLIENTS = 8
ROUNDS = 20 if FULL else 2


@pytest.fixture
def cluster(s3, start, tmp_path):
    store = s3.new_store()
    replicas = [start(store) for _ in range(2)]
    with nginx_before([replica.port for replica in replicas], tmp_path) as front:
        yield front, replicas


@contextlib.contextmanager
def load(front, grids):
    """Clients that never retry. Each answer must be a 200, and hold the values of the revision that it names.

    Yields their totals, and a function that waits until every request now under way has been answered.
    """
    stop = threading.Event()
    finished = [0] * CLIENTS

    def settle():
        before = finished.copy()
        wait_for(lambda: all(now > then for now, then in zip(finished, before, strict=True)))

    def ask(seed):
        rng, outcomes = random.Random(seed), Counter()
        with session() as client:
            while not stop.is_set():
                zenith = rng.uniform(0, 60)
                try:
                    if rng.random() < 0.2:
                        reply = client.post(f"{front.url}/v1/grids/g/runs", json=[{"obs_id": 1, "zenith": zenith}])
                        right = reply.ok and reply.json()["runs"][0]["point"] == {"zenith": zenith}
                    else:
                        reply = client.get(f"{front.url}/v1/grids/g/irfs/aeff?method=linear&zenith={zenith}")
                        right = reply.ok and state_of(reply.json()) in [grid.state for grid in grids]
                    outcomes["right" if right else f"{reply.status_code} {reply.text[:200]}"] += 1
                except (OSError, ValueError) as error:
                    outcomes[repr(error)] += 1
                finished[seed] += 1
        return outcomes

    total = Counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(ask, seed) for seed in range(CLIENTS)]
        try:
            yield total, settle
        finally:
            stop.set()
    for client in clients:
        total.update(client.result())
    assert list(total) == ["right"], total


@pytest.mark.parametrize("fault", ["kill", "restart"])
def test_no_request_fails(cluster, fault, figure):
    front, replicas = cluster
    grid = FlatGrid(10)
    assert front.put("g", grid).status_code == 201
    with load(front, [grid]) as (total, settle):
        for turn in range(ROUNDS):
            # One fault at a time: nginx tries each replica once, so no request can outlive the deaths of both.
            settle()
            time.sleep(0.5)
            replica = replicas[turn % 2]
            if fault == "kill":
                replica.kill()
            else:
                replica.process.terminate()
                assert replica.process.wait() == 0
            replica.start()
    figure(f"{ROUNDS} times, {total['right']} requests, none failed")


def test_uploads_reach_every_replica_unmixed(cluster, figure):
    front, replicas = cluster
    grids = [FlatGrid(10 * (k + 1)) for k in range(ROUNDS + 1)]
    assert front.put("g", grids[0]).status_code == 201
    delays = []
    with load(front, grids) as (total, _):
        for grid in grids[1:]:
            assert front.put("g", grid).status_code == 200
            delays.append(wait_for(lambda grid=grid: all(each.state("g") == grid.state for each in replicas)))
    assert front.get("/metrics").status_code == 404
    figure(f"{ROUNDS} uploads, {total['right']} requests, none failed or mixed; followed within {max(delays):.1f} s")
