"""The service's FITS answers as gammapy objects.

astropy's header and column objects and gammapy's axes take many times as long to build as the service takes to answer.
So the columns are taken straight from the bytes, and gammapy reads a table only the first time that its layout and axes
are seen: those are the same at every point of a grid.
"""

import copy
import functools
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import astropy.units as u
import numpy as np
from astropy.io import fits
from astropy.table import Column, QTable, Table

_BLOCK = 2880
#: By HDUCLAS2. The cuts on gammaness and alpha have no class in gammapy, and no place in an Observation.
_GAMMAPY_KEYS = {"EFF_AREA": "aeff", "EDISP": "edisp", "PSF": "psf", "BKG": "bkg", "RAD_MAX": "rad_max"}
_FLOATS = {"E": ">f4", "D": ">f8"}
_CARD_WITH_CONTINUATIONS = re.compile(rb".{80}(?:CONTINUE.{72})*", re.DOTALL)
_LAYOUT_KEY = re.compile(r"XTENSION|BITPIX|NAXIS\d?|[PG]COUNT|TFIELDS|T(TYPE|FORM|UNIT|DIM)\d+")
_MOST_MODELS = 64

_models: dict[tuple[Any, ...], tuple[Any, ...]] = {}


@dataclass
class Hdu:
    """`layout` has the keywords that describe the table and `meta` the others, as astropy's Table has them."""

    layout: dict[str, Any]
    meta: dict[str, Any]
    whole: memoryview
    data: memoryview


@functools.lru_cache(maxsize=4096)
def _card(image: bytes) -> tuple[str, Any, bool]:
    card = fits.Card.fromstring(image.decode("ascii"))
    return card.keyword, card.value, bool(_LAYOUT_KEY.fullmatch(card.keyword))


def hdus_of(content: bytes) -> Iterator[Hdu]:
    """The tables of a file that the service has written, which has no image."""
    view, start = memoryview(content), 0
    while start < len(content):
        layout: dict[str, Any] = {}
        meta: dict[str, Any] = {}
        for card in _CARD_WITH_CONTINUATIONS.finditer(content, start):
            if card[0].startswith(b"END     "):
                break
            key, value, is_layout = _card(card[0])
            if key in ("COMMENT", "HISTORY"):
                meta.setdefault("comments" if key == "COMMENT" else key, []).append(value)
            else:
                (layout if is_layout else meta)[key] = value
        size = layout.get("NAXIS1", 0) * layout.get("NAXIS2", 0) + layout.get("PCOUNT", 0)
        data = card.end() + -card.end() % _BLOCK
        end = data + size + -size % _BLOCK
        if "XTENSION" in layout:
            yield Hdu(layout, meta, view[start:end], view[data : data + size])
        start = end


def header_warnings(headers: Any) -> list[str]:
    ours = [header for header in headers if header.get("CREATOR") == "irfserve"]
    return [text for header in ours for key, text in header.items() if key.startswith("WARN")]


def _by_astropy(hdu: Hdu) -> fits.BinTableHDU:
    return fits.open(io.BytesIO(fits.PrimaryHDU().header.tostring().encode() + hdu.whole), lazy_load_hdus=False)[1]


def _cells(hdu: Hdu) -> dict[str, Any] | None:
    """The one row's arrays, in gammapy's axis order. None for a table that is not one row of floats."""
    cells, start = {}, 0
    for column in range(1, hdu.layout["TFIELDS"] + 1):
        form = hdu.layout[f"TFORM{column}"]
        if form[-1] not in _FLOATS or hdu.layout["NAXIS2"] != 1:
            return None
        values = np.frombuffer(hdu.data, _FLOATS[form[-1]], int(form[:-1] or 1), start)
        shape = [int(length) for length in hdu.layout.get(f"TDIM{column}", "-1").strip("()").split(",")]
        cells[hdu.layout[f"TTYPE{column}"]] = values.astype(values.dtype.newbyteorder("=")).reshape(shape, order="F")
        start += values.nbytes
    return cells


def _table(hdu: Hdu, cells: dict[str, Any]) -> Table:
    units = [
        u.Unit(hdu.layout.get(f"TUNIT{at + 1}", ""), format="fits", parse_strict="warn") for at in range(len(cells))
    ]
    columns = [Column(cell.T[None], name, unit=unit) for (name, cell), unit in zip(cells.items(), units, strict=True)]
    return Table(columns, meta=hdu.meta, copy=False)


def _data(cells: dict[str, Any], columns: str | dict[str, str], dtype: Any) -> Any:
    """One array, or for a parametric PSF a record of parameters, where gammapy has 1 for a width of 0."""
    if isinstance(columns, str):
        return cells[columns]
    data = np.empty(cells[columns[dtype.names[0]]].shape, dtype)
    for name in dtype.names:
        values = cells[columns[name]]
        data[name] = np.where(values == 0, 1, values) if "sigma" in name else values
    return data


def component_of(hdu: Hdu) -> Any:
    if hdu.meta["HDUCLAS2"] not in _GAMMAPY_KEYS:
        return QTable.read(_by_astropy(hdu))
    # Importing gammapy takes seconds, which a script that wants only curves need not spend.
    from gammapy.irf import IRF_REGISTRY
    from gammapy.irf.io import IRF_DL3_HDU_SPECIFICATION

    kind, cells = IRF_REGISTRY.get_cls(hdu.meta["HDUCLAS4"].lower()), _cells(hdu)
    if cells is None:
        return kind.from_table(Table.read(_by_astropy(hdu)))
    columns = IRF_DL3_HDU_SPECIFICATION[kind.tag]["column_name"]
    edges = [cell.tobytes() for name, cell in cells.items() if name.endswith(("_LO", "_HI"))]
    key = (kind, *edges, *hdu.layout.items(), hdu.meta.get("HDUCLAS3"), hdu.meta.get("FOVALIGN"))
    if model := _models.get(key):
        axes, dtype, unit, options = model
        return kind(axes, _data(cells, columns, dtype), unit=copy.copy(unit), meta=hdu.meta, **options)
    irf = kind.from_table(_table(hdu, cells))
    # Only where gammapy has taken the values as they are.
    if _data(cells, columns, irf.data.dtype).tobytes() == irf.data.tobytes():
        if len(_models) >= _MOST_MODELS:
            _models.clear()
        options = {"is_pointlike": irf.is_pointlike, "fov_alignment": irf.fov_alignment}
        _models[key] = list(irf.axes), irf.data.dtype, copy.copy(irf.unit), options
    return irf


def irfs_of(hdus: list[Hdu]) -> dict[str, Any]:
    known = [hdu for hdu in hdus if hdu.meta.get("HDUCLAS2") in _GAMMAPY_KEYS]
    return {_GAMMAPY_KEYS[hdu.meta["HDUCLAS2"]]: component_of(hdu) for hdu in known}
