"""Data stores come as tar archives, and grids go as such."""

import io
import tarfile
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from ._errors import IrfserveError


def unpack_into(folder: Path, chunks: Iterable[bytes]) -> None:
    """Only a whole archive is unpacked, so a broken connection leaves no half of a data store."""
    if folder.exists() and any(folder.iterdir()):
        raise FileExistsError(f"{folder} is not empty")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryFile(dir=folder) as archive:
        archive.writelines(chunks)
        archive.seek(0)
        _unpack(archive, folder)


def _unpack(archive: IO[bytes], folder: Path) -> None:
    """Plain files, and only into the folder. tarfile has a filter for that only from Python 3.11.4 on."""
    with tarfile.open(fileobj=archive) as files:
        for member in files:
            path = (folder / member.name).resolve()
            content = files.extractfile(member) if member.isfile() else None
            if content is None or not path.is_relative_to(folder.resolve()):
                raise IrfserveError(f"the archive holds {member.name}, which has no place in a data store")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.read())


def packed(folder: Path) -> bytes:
    """A folder's files, without the hidden ones."""
    if not folder.is_dir():
        raise NotADirectoryError(f"{folder} is not a folder")
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w", dereference=True) as files:
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder)
            if path.is_file() and not any(part.startswith(".") for part in name.parts):
                files.add(path, name.as_posix())
    return archive.getvalue()
