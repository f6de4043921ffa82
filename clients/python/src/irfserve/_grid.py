"""One grid, from files or from a service."""

import functools
import inspect
import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, Self, TypeVar
from urllib.parse import unquote

from ._client import Client
from ._errors import InvalidRequestError
from ._local import Engines, LocalTransport
from ._observations import FilePath
from ._progress import Progress

P = ParamSpec("P")
R = TypeVar("R")


def _without_id(method: Callable[Concatenate[Client, str, P], R]) -> Callable[Concatenate["Grid", P], R]:
    @functools.wraps(method)
    def bound(self: "Grid", /, *args: P.args, **kwargs: P.kwargs) -> R:
        return method(self.client, self.id, *args, **kwargs)

    signature = inspect.signature(method)
    own, _, *others = signature.parameters.values()
    vars(bound)["__signature__"] = signature.replace(parameters=[own, *others])
    return bound


class Grid:
    """What `open` returns: the methods of a Client, without the grid's ID. `client` has those about data stores."""

    def __init__(self, client: Client, id: str) -> None:
        self.client, self.id = client, id

    def __repr__(self) -> str:
        return f"<irfserve.Grid {self.id!r}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the engine, or the connections to the service."""
        self.client.close()

    grid = describe = _without_id(Client.grid)
    revisions = _without_id(Client.revisions)
    validation = _without_id(Client.validation)
    irfs = _without_id(Client.irfs)
    irf = _without_id(Client.irf)
    fits = _without_id(Client.fits)
    performance = _without_id(Client.performance)
    sweep = _without_id(Client.sweep)
    evaluate = _without_id(Client.evaluate)
    counts = _without_id(Client.counts)
    arf = _without_id(Client.arf)
    rmf = _without_id(Client.rmf)
    sensitivity = _without_id(Client.sensitivity)
    detection = _without_id(Client.detection)
    plan = _without_id(Client.plan)
    track = _without_id(Client.track)
    runs = _without_id(Client.runs)
    intervals = _without_id(Client.intervals)
    data_store = _without_id(Client.data_store)
    interval_store = _without_id(Client.interval_store)
    dl3 = _without_id(Client.dl3)
    groups = _without_id(Client.groups)
    group_irfs = _without_id(Client.group_irfs)
    group_store = _without_id(Client.group_store)


def _served(url: str, **options: Any) -> Grid:
    found = re.fullmatch(r"([^?#]+)/v1/grids/([^/?#]+)/?", url)
    if not found:
        raise InvalidRequestError(f"a grid's URL is like http://localhost:8080/v1/grids/demo, not {url}")
    grid = Grid(Client(found[1], **options), unquote(found[2]))
    grid.describe()
    return grid


def _absolute(path: FilePath) -> str:
    """Another process may load it, in another working directory."""
    return str(Path(path).expanduser().absolute())


def _settings(source: FilePath | Iterable[FilePath]) -> dict[str, Any]:
    if isinstance(source, str | os.PathLike):
        path = _absolute(source)
        if not os.path.isfile(path):
            return {"id": Path(os.path.normpath(path)).name or "grid", "source": path}
        return _settings([path] if re.search(r"\.(fits?|fts)(\.gz)?$", path, re.I) else _folder_of(path))
    paths = sorted({_absolute(path) for path in source})
    if not paths:
        raise InvalidRequestError("the list of files is empty")
    return {"id": "files", "source": paths}


def _folder_of(manifest: str) -> Path:
    if not re.fullmatch(r"grid\.(ya?ml|json)", Path(manifest).name, re.I):
        raise InvalidRequestError(f"{manifest} is neither a grid's folder, its grid.yaml nor a FITS file")
    return Path(manifest).parent


def open(
    source: FilePath | Iterable[FilePath],
    *,
    data_stores: Mapping[str, FilePath] | None = None,
    token: str | None = None,
    timeout: float | None = None,
    progress: bool = True,
) -> Grid:
    """A grid: its folder, a list of its files, or its URL, such as http://localhost:8080/v1/grids/demo.

    >>> with irfserve.open("grids/north") as grid:
    ...     irfs = grid.irfs(zenith=31.5)

    Files are loaded once, by an engine that ends with the `with` block, or at the latest with this process.
    `data_stores` names the folders of GADF data stores for it. The other options are the Client's; an engine has no
    time-out unless one is given.
    """
    if isinstance(source, str) and re.match(r"https?://", source, re.I):
        if data_stores:
            raise InvalidRequestError("data_stores is for files; a service has those that its operator registers")
        return _served(source, token=token, progress=progress, **({"timeout": timeout} if timeout else {}))
    stores = [f"{name}={_absolute(folder)}" for name, folder in (data_stores or {}).items()]
    settings: dict[str, Any] = _settings(source) | {"dataStores": stores}
    engines = Engines(settings)
    with Progress(f"loading {settings['id']}" if progress else None):
        engines.own()
    return Grid(Client._over(LocalTransport(engines, timeout), progress), settings["id"])
