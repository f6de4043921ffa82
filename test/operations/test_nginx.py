import http.client
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from harness import TOKEN, FlatGrid, call
from nginx import nginx_before

READ_TOKEN = "a-read-token"


@pytest.fixture
def front(folder, start, tmp_path):
    with nginx_before([start(folder, "--read-token", READ_TOKEN).port], tmp_path) as client:
        yield client


def test_request_id(front):
    kept = call("GET", f"{front.url}/healthz", headers={"X-Request-Id": "night-42"})
    assert kept.headers["X-Request-Id"] == "night-42"
    assert len(front.get("/healthz").headers["X-Request-Id"]) == 32


@pytest.mark.parametrize("length", [("Content-Length", 30_000_000), ("Transfer-Encoding", "chunked")])
@pytest.mark.parametrize("route", ["POST /v1/grids/g/dl3", "POST /v1/grids/g/runs", "PUT /v1/grids/g"])
def test_token_is_checked_before_a_large_body_is_read(front, route, length):
    connection = http.client.HTTPConnection(front.url.removeprefix("http://"), timeout=30)
    connection.putrequest(*route.split())
    connection.putheader(*length)
    connection.endheaders(b"4\r\nsome\r\n")
    assert connection.getresponse().status == 401
    connection.close()


def test_large_bodies_arrive_with_their_path_and_query(front):
    assert front.put("a%2Bb", FlatGrid(10)).status_code == 201
    runs = "OBS_ID,ZEN_PNT,NOTE\n" + "".join(f"{k},30,{'x' * 500}\n" for k in range(1, 301))
    url, headers = f"{front.url}/v1/grids/a%2Bb/runs?format=ndjson&offset=1", {"Authorization": f"Bearer {TOKEN}"}
    for body in runs, iter([runs.encode()]):
        reply = call("POST", url, data=body, headers=headers)
        assert (reply.status_code, reply.headers["Content-Type"].split(";")[0]) == (200, "application/x-ndjson")
    assert call("POST", url, data=bytes(20_000_000)).status_code == 401


@pytest.fixture
def failing_replicas():
    """Two servers that read a body and then, as its path says, answer 503 or hang up. Gives the sizes they read."""
    sizes = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            sizes.append(len(self.rfile.read(int(self.headers["Content-Length"]))))
            if self.path == "/busy":
                self.send_error(503)

    servers = [ThreadingHTTPServer(("127.0.0.1", 0), Handler) for _ in range(2)]
    for server in servers:
        threading.Thread(target=server.serve_forever).start()
    yield [server.server_port for server in servers], sizes
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.mark.parametrize(("size", "tries"), [(99_999, 2), (100_000, 1), (5_000_000, 1)])
@pytest.mark.parametrize(("path", "status"), [("/busy", 503), ("/dies", 502)])
def test_only_small_posts_are_replayed(failing_replicas, tmp_path, size, tries, path, status):
    ports, sizes = failing_replicas
    with nginx_before(ports, tmp_path) as front:
        assert call("POST", front.url + path, data=bytes(size)).status_code == status
    assert sizes == [size] * tries


def test_a_large_post_passes_over_a_replica_that_is_down(failing_replicas, tmp_path):
    ports, sizes = failing_replicas
    # Bound, so that it is ours, but not listening.
    with socket.socket() as down:
        down.bind(("127.0.0.1", 0))
        with nginx_before([down.getsockname()[1], ports[0]], tmp_path) as front:
            for _ in range(2):
                assert call("POST", f"{front.url}/busy", data=bytes(500_000)).status_code == 503
    assert sizes == [500_000] * 2
