"""Time-outs, retries and tokens. A scripted server on loopback plays the service that is busy or broken."""

import contextlib
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from irfserve import AuthorizationError, Client, IrfserveError, UnavailableError
from support import serve

PROBLEM = {"Content-Type": "application/problem+json"}
BUSY = 503, PROBLEM | {"Retry-After": "1"}, json.dumps({"title": "Unavailable for now", "detail": "the queue is full"})
CATALOGUE = 200, {"Content-Type": "application/json"}, '{"grids": [{"id": "north", "status": "loading"}]}'
SILENCE, HANG_UP = None, "hang up"


@contextlib.contextmanager
def scripted(*replies):
    """Gives its address and the list of the bodies that it has received."""
    bodies, done = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            bodies.append(self.rfile.read(int(self.headers.get("Content-Length", 0))))
            if replies[len(bodies) - 1] is SILENCE:
                done.wait()
                return
            if replies[len(bodies) - 1] is HANG_UP:
                return
            status, headers, text = replies[len(bodies) - 1]
            self.send_response(status)
            for header in ({"Content-Length": len(text)} | headers).items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(text.encode())

        do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", bodies
        finally:
            done.set()
            server.shutdown()


@pytest.fixture
def waits(monkeypatch):
    seconds = []
    monkeypatch.setattr("urllib3.util.retry.time.sleep", seconds.append)
    return seconds


def test_it_waits_as_long_as_a_busy_service_asks(waits):
    with scripted(BUSY, BUSY, CATALOGUE) as (url, _):
        assert Client(url).grids() == [{"id": "north", "status": "loading"}]
    assert waits == [1, 1]


def test_a_post_is_repeated_whole_and_retries_end(waits):
    with scripted(BUSY, BUSY, BUSY) as (url, bodies), pytest.raises(UnavailableError, match="the queue is full"):
        Client(url, retries=2).runs("north", [{"zenith": 20}])
    assert bodies == [b'[{"zenith": 20}]'] * 3


def test_a_connection_that_closes_before_any_answer_is_tried_again(waits):
    with scripted(HANG_UP, CATALOGUE) as (url, bodies):
        assert Client(url).grids()[0]["id"] == "north"
    assert len(bodies) == 2


def test_a_time_out_is_not_repeated():
    with scripted(SILENCE) as (url, bodies), pytest.raises(UnavailableError, match=r"timeout= is 0\.5 s"):
        Client(url, timeout=0.5).grids()
    assert len(bodies) == 1


def test_nothing_listens(waits):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(UnavailableError, match="is the service running"):
            Client(f"http://127.0.0.1:{unused.getsockname()[1]}").grids()


@pytest.mark.parametrize("status", [200, 500])
def test_a_page_from_something_else(status):
    page = status, {"Content-Type": "text/html"}, "<h1>Sign in</h1>"
    with scripted(page) as (url, _), pytest.raises(IrfserveError, match="irfserve"):
        Client(url).irfs("north", zenith=20)


def test_an_answer_that_breaks_off_leaves_no_file(event_file, tmp_path):
    cut = 200, {"Content-Type": "application/fits", "Content-Length": 2880}, "SIMPLE  ="
    with scripted(cut) as (url, _), pytest.raises(UnavailableError, match="no whole answer"):
        Client(url).dl3("north", event_file, tmp_path / "out.fits")
    assert list(tmp_path.iterdir()) == [event_file]


def test_an_address_without_a_scheme():
    with pytest.raises(ValueError, match="http://"):
        Client("localhost:8080")


def test_a_read_token(monkeypatch, tmp_path):
    (tmp_path / "netrc").write_text("default login someone password other")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    token = "a-read-token-for-this-test"
    with serve(None, "--read-token", token) as service:
        with pytest.raises(AuthorizationError, match="IRFSERVE_READ_TOKEN"):
            Client(service.url).grids()
        assert Client(service.url, token=token).grid("demo")["id"] == "demo"
        monkeypatch.setenv("IRFSERVE_READ_TOKEN", token)
        assert Client(service.url + "/").grid("demo")["id"] == "demo"
