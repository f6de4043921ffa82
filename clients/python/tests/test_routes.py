"""The client against the API's description."""

import inspect
import json
import re

import astropy.units as u
import pytest
from irfserve import AuthorizationError, Client, Grid, InvalidRequestError
from irfserve._transport import Transport
from irfserve._values import _UNITS
from support import ROOT, serve

from sky import CRAB, EVENING

PATHS = json.loads((ROOT / "openapi/openapi.json").read_text())["paths"]
METHODS = {name: method for name, method in inspect.getmembers(Client, inspect.isfunction) if name[0] != "_"}


class Sent(Exception):
    """In place of an answer."""


def test_every_route_has_a_method(monkeypatch, event_file, tmp_path):
    """Calls each method, with and without a list and a grid, and notes the request that it would send."""
    sent = set()

    def note(self, path, query, media_type, body=None, *, method=None, headers=None):
        sent.add((method or ("POST" if body else "GET"), path))
        raise Sent

    monkeypatch.setattr(Transport, "open", note)
    (tmp_path / "empty").mkdir()
    given = {"events": event_file, "out": tmp_path / "out.fits", "folder": tmp_path / "empty", "targets": []}
    for variant in [{"observations": []}, {"observations": None}, {"observations": None, "grid": None}]:
        for name, method in METHODS.items():
            _, *parameters = inspect.signature(method).parameters.values()
            arguments = [(given | variant).get(p.name, "x") for p in parameters if p.kind is p.POSITIONAL_ONLY]
            if name == "close" or ("grid" in variant and name != "groups"):
                continue
            options = {"groups": {"store": "x"}, "group_irfs": {"group_id": 0}}.get(name, {})
            with pytest.raises(Sent):
                method(Client("http://service.invalid"), *arguments, **options)
    routes = {(verb.upper(), re.sub(r"{\w+}", "x", path)) for path, verbs in PATHS.items() for verb in verbs}
    assert sent == routes


def test_a_grid_has_every_method_that_takes_an_id():
    with_id = {name for name, method in METHODS.items() if "grid" in inspect.signature(method).parameters}
    assert with_id - set(dir(Grid)) == {"upload", "delete"}


def test_every_parameter_with_a_unit_takes_a_quantity():
    operations = [operation for verbs in PATHS.values() for operation in verbs.values()]
    parameters = [parameter for operation in operations for parameter in operation.get("parameters", [])]
    stated = {(p["name"], unit) for p in parameters if (unit := p.get("x-unit") or p["schema"].get("x-unit"))}
    assert len(stated) > 10
    assert {(name, unit) for name, unit in stated if u.Unit(_UNITS.get(name, "")) != u.Unit(unit)} == set()


def test_probes_and_metrics(client):
    assert client.is_alive() and client.is_ready()
    assert "# TYPE" in client.metrics()


def test_upload_revisions_and_delete(grids, tmp_path):
    token = "a-write-token-for-this-test"
    with serve(tmp_path, "--write-token", token) as service, Client(service.url, token=token) as client:
        with pytest.raises(AuthorizationError):
            Client(service.url).upload("north", grids / "demo")
        revision = client.upload("north", grids / "demo")["revision"]
        assert [known["revision"] for known in client.revisions("north")] == [revision]
        assert client.performance("north", target=CRAB, time=EVENING).meta["revision"] == revision
        with pytest.raises(InvalidRequestError):
            client.delete("north", if_match="0" * 16)
        client.delete("north", if_match=revision)
        assert client.grids() == []
