"""One grid, from files or from a service."""

import functools
import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, Self, TypeVar
from urllib.parse import unquote

from ._client import Client
from ._errors import InvalidRequestError
from ._local import Engines, LocalTransport
from ._observations import FilePath
from ._progress import Progress
from ._sources import Template, absolute, settings_of

if TYPE_CHECKING:
    from gammapy.data import DataStore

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
    openapi = _without_id(Client.openapi)
    revisions = _without_id(Client.revisions)
    validation = _without_id(Client.validation)
    next_points = _without_id(Client.next_points)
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
    dl3_store = _without_id(Client.dl3_store)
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


def open(
    source: "FilePath | Iterable[FilePath] | Iterable[Template] | DataStore",
    *,
    obs_ids: Iterable[int] | None = None,
    ebl: Mapping[str, FilePath] | None = None,
    data_stores: Mapping[str, FilePath] | None = None,
    token: str | None = None,
    timeout: float | None = None,
    progress: bool = True,
    **manifest: Any,
) -> Grid:
    """A grid: its folder, a list of its files, or its URL, such as http://localhost:8080/v1/grids/demo.

    >>> with irfserve.open("grids/north") as grid:
    ...     irfs = grid.irfs(zenith=31.5)

    It can also be a list of templates in memory, each a point with a dict of gammapy IRFs, an HDUList or a path; or a
    gammapy DataStore with the `obs_ids` that serve as templates. Other keywords are then the keys of a manifest.

    >>> irfserve.open([({"zenith": 20}, low), ({"zenith": 40}, high)], extrapolation="auto")

    Files are loaded once, by an engine that ends with the `with` block, or at the latest with this process.
    `data_stores` names the folders of GADF data stores for it, and `ebl` the files of EBL tables. `token`, `timeout`
    and `progress` are the Client's; an engine has no time-out unless one is given.
    """
    if isinstance(source, str) and re.match(r"https?://", source, re.I):
        for name, given in {"data_stores": data_stores, "ebl": ebl, "obs_ids": obs_ids, **manifest}.items():
            if given is not None:
                raise InvalidRequestError(f"{name} is for files; a service has those that its operator registers")
        return _served(source, token=token, progress=progress, **({"timeout": timeout} if timeout else {}))
    stores, tables = (
        [f"{name}={absolute(path)}" for name, path in (named or {}).items()] for named in (data_stores, ebl)
    )
    settings = settings_of(source, obs_ids, manifest)
    settings |= {"dataStores": [*settings.get("dataStores", []), *stores], "ebl": tables}
    engines = Engines(settings)
    with Progress(f"loading {settings['id']}" if progress else None):
        engines.own()
    return Grid(Client._over(LocalTransport(engines, timeout), progress), settings["id"])
