"""Clients that send much, stall or leave: the replica's memory and workers stay available to the others."""

import gzip
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from harness import CLI, FULL, TOKEN, FlatGrid, call, event_file, wait_for

MIB = 1 << 20


def opened(replica, line, length=0, body=b""):
    """A connection that has sent this much, and reads nothing."""
    client = socket.socket()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.connect(("127.0.0.1", replica.port))
    head = f"{line} HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: {length}\r\n\r\n"
    client.sendall(head.encode() + body)
    return client


def cpu_seconds(replica):
    return sum(map(int, Path(f"/proc/{replica.process.pid}/stat").read_text().split()[13:15])) / 100


@pytest.mark.parametrize("form", ["plain", "gzipped", "multipart"])
def test_five_event_files_at_once(folder, start, figure, form):
    mib = 250 if FULL else 60
    replica, events = start(folder, "--workers", "2"), event_file(mib)
    assert replica.put("g", FlatGrid(10, nodes=2)).ok
    body, headers = gzip.compress(events, 1) if form == "gzipped" else events, {}
    if form == "multipart":
        body = b'--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n' + events + b"\r\n--b--\r\n"
        headers = {"Content-Type": "multipart/form-data; boundary=b"}

    def comes_back(_):
        reply = call("POST", f"{replica.url}/v1/grids/g/dl3", data=body, headers=headers)
        return reply.ok and reply.content.startswith(events) and b"EFFAREA" in reply.content[len(events) :]

    before = replica.peak_mib()
    with ThreadPoolExecutor(5) as threads:
        assert all(threads.map(comes_back, range(5)))
    assert replica.peak_mib() < min(500, before + 4 * mib)
    wait_for(lambda: replica.metric("in_flight_bytes") == 0)
    figure(f"5 of {mib} MiB; peak {replica.peak_mib()} MiB")


def test_silent_senders_fill_the_budget_until_they_are_cut_off(folder, start):
    replica = start(folder, "--workers", "1", "--in-flight-mb", "10", "--silence", "4")
    assert replica.put("g", FlatGrid(10, nodes=2)).ok
    lines = ["PUT /v1/grids/g", "POST /v1/grids/g/dl3", "POST /v1/grids/g/runs", "POST /v1/grids/g/groups"]
    clients = [opened(replica, line, 9 * MIB, b" " * 100) for line in lines]
    wait_for(lambda: replica.metric("in_flight_bytes") >= 8 * MIB)

    def post():
        return call("POST", f"{replica.url}/v1/grids/g/dl3", data=event_file())

    refused = post()
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
    assert replica.get("/healthz").ok
    for client in clients:
        with client:
            client.settimeout(30)
            assert client.recv(1) == b""
    wait_for(lambda: replica.metric("in_flight_bytes") == 0)
    assert post().ok


def test_silent_readers_are_cut_off(folder, start):
    replica = start(folder, "--workers", "1", "--silence", "2")
    assert replica.put("g", FlatGrid(10, nodes=2, bins=(2000, 1000))).ok
    events = event_file(20)
    for request in ("GET /v1/grids/g/irfs?zenith=31&format=fits",), ("POST /v1/grids/g/dl3", len(events), events):
        with opened(replica, *request) as client:
            assert client.recv(12) == b"HTTP/1.1 200"
            assert replica.metric("in_flight_bytes") >= 4 * MIB
            wait_for(lambda: replica.metric("in_flight_bytes") == 0, seconds=20)


def test_work_ends_with_its_client(folder, start, figure):
    subprocess.run([*CLI, "demo", folder.location], check=True, capture_output=True)
    replica = start(folder, "--workers", "2")
    night = "ra=83.63&dec=22.01&start=2025-01-01T20:00Z&stop=2025-01-02T04:00Z"

    def short(zenith):
        began = time.monotonic()
        assert replica.get("/v1/grids/demo/irfs/edisp", zenith=zenith, format="fits").ok
        return time.monotonic() - began

    short(30)
    clients = [opened(replica, f"GET /v1/grids/demo/intervals?{night}&tolerance=0.00{k}") for k in (4, 5, 6)]
    wait_for(lambda: replica.metric("queue_depth") == 1)
    beside = short(31)
    assert replica.metric("queue_depth") == 1, "the short request has passed the long ones"
    for client in clients:
        client.close()
    after = short(32)
    time.sleep(1)
    spent = cpu_seconds(replica)
    time.sleep(1)
    assert cpu_seconds(replica) - spent < 0.2
    assert replica.metric("event_loop_delay_seconds_count") > 0
    figure(f"an EDISP takes {beside:.2f} s beside three long requests, and {after:.2f} s once their clients have left")
