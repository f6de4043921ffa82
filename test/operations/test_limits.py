"""Past each limit comes a clear refusal, from a process that the kernel holds to little memory."""

import gzip
import io
import json
import random
import tarfile
import time
import zipfile
from pathlib import Path

from harness import FULL, TOKEN, FlatGrid, call, require_program, tar_of

MIB = 1 << 20
CAP_MIB = 768
# gzip members can be joined, so a gigabyte of zeros is quick to make.
ZEROS = gzip.compress(bytes(MIB))


def capped():
    return [require_program("prlimit"), f"--data={CAP_MIB * MIB}"]


def tar_gz_of_zeros(count, mib):
    def member(name):
        info = tarfile.TarInfo(name)
        info.size = mib * MIB
        return gzip.compress(info.tobuf()) + ZEROS * mib

    return b"".join(member(f".z{k}") for k in range(count))


def zip_of_zeros(mib):
    archive = io.BytesIO()
    with (
        zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file,
        file.open("z.fits", "w") as entry,
    ):
        for _ in range(mib):
            entry.write(bytes(MIB))
    return archive.getvalue()


def test_refusals(folder, start, figure):
    flags = [] if FULL else ["--max-unpacked-mb", "512"]
    replica = start(folder, "--workers", "1", *flags, prefix=capped())
    grid = FlatGrid(10, nodes=2)
    assert replica.put("g", grid).ok

    def manifest(text):
        return tar_of(grid.files | {"grid.yaml": text.encode()})

    axes = [{"name": f"a{k}"} for k in range(7)]
    aliases = "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [{', '.join([f'*a{k - 1}'] * 9)}]\n" for k in range(1, 12))
    folder_entry = tarfile.TarInfo("d")
    folder_entry.type = tarfile.DIRTYPE
    uploads = {
        "file size": (tar_gz_of_zeros(1, 2048), 413, "limit of 268435456 bytes"),
        "file size in a zip": (zip_of_zeros(257), 413, "limit of 268435456 bytes"),
        "file size after gunzip": (tar_of({"z.fits.gz": ZEROS * 2048}), 413, "limit of 268435456 bytes"),
        "unpacked size": (tar_gz_of_zeros(25, 200), 413, "--max-unpacked-mb"),
        "entries": (gzip.compress(folder_entry.tobuf() * 40_000), 413, "30000 entries"),
        "nodes": (manifest(json.dumps({"axes": axes[:1], "templates": [{"file": "t"}] * 10_001})), 422, "10000"),
        "dimensions": (manifest(json.dumps({"axes": axes})), 422, "more than 6"),
        "YAML aliases": (manifest(aliases), 422, "alias"),
        "YAML size": (manifest("#" * 5 * MIB), 413, "limit is 4194304"),
    }
    seconds = {}

    def expect(limit, status, words, send, *arguments, **options):
        began = time.monotonic()
        reply = send(*arguments, **options)
        seconds[limit] = round(time.monotonic() - began, 2)
        assert (reply.status_code, words in reply.json()["detail"]) == (status, True), (limit, reply.text)

    for limit, (body, status, words) in uploads.items():
        expect(limit, status, words, replica.put, "g", body)
    url = f"{replica.url}/v1/grids/g"
    announced = {"Authorization": f"Bearer {TOKEN}", "Content-Length": str(1025 * MIB)}
    expect("upload size", 413, "--max-upload-mb", call, "PUT", url, headers=announced)
    rows = "obs_id,zenith\n" + "".join(f"{k},30\n" for k in range(50_001))
    expect("batch length", 413, "limit", call, "POST", f"{url}/runs", data=rows)
    lists = {
        "empty JSON rows": (b"[" + b"{}," * 11_000_000 + b"{}]", "50000 rows"),
        "JSON cells": (b'[{"zenith": [' + b"[]," * 11_000_000 + b"[]]}]", "5000000 cells"),
        "wide rows": (b"zenith" + b",c" * 999 + b"\n" + (b"30" + b",1" * 999 + b"\n") * 16_000, "5000000 cells"),
    }
    for limit, (text, words) in lists.items():
        expect(limit, 413, words, call, "POST", f"{url}/runs", data=gzip.compress(text, 1))
    expect("event file", 413, "unpacks to more", call, "POST", f"{url}/dl3", data=ZEROS * 2048)
    assert replica.state("g") == grid.state
    figure(f"{seconds}; peak {replica.peak_mib()} MiB")


def test_refusal_reaches_a_client_that_is_still_sending(folder, start):
    replica = start(folder, "--max-upload-mb", "1")
    body = tar_of({"big.fits": bytes(30 * MIB)})
    for sent in body, iter([body]):
        assert replica.put("g", sent).status_code == 413
    assert call("PUT", f"{replica.url}/v1/grids/g", data=body).status_code == 401


def test_store_larger_than_memory(folder, start, figure):
    count, files = 50 if FULL else 5, FlatGrid(10, nodes=10, bins=(1000, 300)).files
    for k in range(count):
        Path(folder.location, f"g{k}").mkdir()
        for name, content in files.items():
            path = Path(folder.location, f"g{k}", name)
            path.hardlink_to(Path(folder.location, "g0", name)) if k else path.write_bytes(content)
    replica = start(folder, "--workers", "1", "--grid-memory-mb", "128", "--cache-mb", "16", prefix=capped())
    each = replica.metric("grid_memory_bytes") / replica.metric("grids_in_memory") / MIB
    assert count * each > (CAP_MIB if FULL else 128)
    for k in random.Random(3).sample(range(count), count):
        assert replica.state(f"g{k}", offset=1)[1] == 10
    assert replica.metric("grid_memory_bytes") <= 128 * MIB
    figure(f"{count} grids of {each:.0f} MiB under a budget of 128 MiB; peak {replica.peak_mib()} MiB")
