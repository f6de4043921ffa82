"""What `open` is given, as the engine's settings. Templates in memory go to it through a pipe, not through files."""

import base64
import io
import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.io import fits

from ._errors import InvalidRequestError
from ._observations import FilePath

#: A point, and its IRFs: a dict or list of gammapy IRFs, an HDUList or a path.
Template = tuple[Mapping[str, Any], Any]

_KINDS = "a folder, a list of FITS files, a list of (point, IRFs), a gammapy DataStore or a URL"
#: Under this name a DataStore is registered.
_STORE = "runs"


def absolute(path: FilePath) -> str:
    """Another process may load it, in another working directory."""
    return str(Path(path).expanduser().absolute())


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _folder_of(manifest: str) -> Path:
    if not re.fullmatch(r"grid\.(ya?ml|json)", Path(manifest).name, re.I):
        raise InvalidRequestError(f"{manifest} is neither a grid's folder, its grid.yaml nor a FITS file")
    return Path(manifest).parent


def _plain(value: Any) -> Any:
    """For JSON. A manifest takes a number with its unit as text."""
    if isinstance(value, EarthLocation):
        return {"latitude": value.lat.deg, "longitude": value.lon.deg, "height": value.height.to_value("m")}
    if isinstance(value, u.Quantity):
        return f"{float(value.value)!r} {value.unit}" if value.unit != u.one else float(value.value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise InvalidRequestError(f"a manifest cannot hold a {type(value).__name__}")


def _fits_bytes(irfs: Any) -> bytes:
    if _is_path(irfs):
        return Path(absolute(irfs)).read_bytes()
    parts = irfs.values() if isinstance(irfs, Mapping) else irfs if isinstance(irfs, list | tuple) else [irfs]
    hdus = fits.HDUList()
    for part in (part for part in parts if part is not None):
        if not isinstance(part, fits.BinTableHDU | fits.PrimaryHDU | fits.ImageHDU) and not hasattr(
            part, "to_table_hdu"
        ):
            raise InvalidRequestError(f"a template holds gammapy IRFs or FITS tables, not a {type(part).__name__}")
        hdus.append(part.to_table_hdu() if hasattr(part, "to_table_hdu") else part.copy())
    if not hdus:
        raise InvalidRequestError("a template has no IRFs")
    content = io.BytesIO()
    hdus.writeto(content, output_verify="silentfix+ignore")
    return content.getvalue()


def _in_memory(manifest: Mapping[str, Any], files: Mapping[str, bytes]) -> dict[str, Any]:
    axes = [{"name": axis} if isinstance(axis, str) else axis for axis in manifest["axes"]]
    stated = {"grid.json": json.dumps({**manifest, "axes": axes}, default=_plain).encode()}
    return {"files": {name: base64.b64encode(content).decode() for name, content in {**files, **stated}.items()}}


def _of_templates(templates: list[Any], manifest: Mapping[str, Any]) -> dict[str, Any]:
    pairs: list[Any] = [({}, item) if _is_path(item) else item for item in templates]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], Mapping) for pair in pairs):
        raise InvalidRequestError('each template is a point with its IRFs, such as ({"zenith": 20}, {"aeff": aeff})')
    axes = manifest.get("axes") or list(dict.fromkeys(name for point, _ in pairs for name in point))
    if not axes:
        raise InvalidRequestError('name the axes, such as axes=["zenith"], or give each template its point')
    names = [
        f"{at + 1}/{Path(irfs).name}" if _is_path(irfs) else f"template-{at + 1}.fits"
        for at, (_, irfs) in enumerate(pairs)
    ]
    entries = [{"file": name, "point": dict(point)} for name, (point, _) in zip(names, pairs, strict=True)]
    files = {name: _fits_bytes(irfs) for name, (_, irfs) in zip(names, pairs, strict=True)}
    return {"id": "templates", "source": _in_memory({**manifest, "axes": axes, "templates": entries}, files)}


def _of_data_store(store: Any, obs_ids: Iterable[int] | None, manifest: Mapping[str, Any]) -> dict[str, Any]:
    ids = [int(run) for run in (store.obs_ids if obs_ids is None else obs_ids)]
    if not ids or "axes" not in manifest:
        raise InvalidRequestError('a DataStore needs its runs and its axes: obs_ids=[...], axes=["zenith", "muoneff"]')
    site = {} if "site" in manifest else {"site": store.obs(ids[0], required_irf=[]).observatory_earth_location}
    stated = {key: value for key, value in site.items() if value is not None}
    source = _in_memory({**stated, **manifest, "runs": [{"store": _STORE, "obs_ids": ids}]}, {})
    return {"id": _STORE, "source": source, "dataStores": [f"{_STORE}={absolute(store.hdu_table.base_dir)}"]}


def settings_of(source: Any, obs_ids: Iterable[int] | None, manifest: Mapping[str, Any]) -> dict[str, Any]:
    if hasattr(source, "hdu_table"):
        return _of_data_store(source, obs_ids, manifest)
    if obs_ids is not None:
        raise InvalidRequestError("obs_ids is for a gammapy DataStore")
    if _is_path(source):
        path = absolute(source)
        if os.path.isfile(path):
            return settings_of(
                [path] if re.search(r"\.(fits?|fts)(\.gz)?$", path, re.I) else _folder_of(path), None, manifest
            )
        if manifest:
            raise InvalidRequestError(f"{', '.join(manifest)}: a folder takes a manifest's keys from its grid.yaml")
        return {"id": Path(os.path.normpath(path)).name or "grid", "source": path}
    if not isinstance(source, Iterable) or isinstance(source, Mapping | fits.HDUList):
        raise InvalidRequestError(f"a grid is {_KINDS}, not a {type(source).__name__}")
    items = list(source)
    if not items:
        raise InvalidRequestError("the list of files is empty")
    if manifest or not all(map(_is_path, items)):
        return _of_templates(items, manifest)
    return {"id": "files", "source": sorted(set(map(absolute, items)))}
