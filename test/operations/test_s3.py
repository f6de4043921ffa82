import itertools
import os
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

from harness import CLI, ENV, FlatGrid, Store, wait_for

PAGE_KEYS = 1000


def put_objects(s3, objects):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda key: s3.client.put_object(Bucket=s3.bucket, Key=key, Body=objects[key]), objects))


def under(prefix, grid):
    return {prefix + name: content for name, content in grid.files.items()}


def test_hand_made_grids_beyond_the_first_page(s3, start):
    """The first page ends among the revisions, which are skipped, and the second inside a grid."""
    store = s3.new_store("p/")
    first, edited, uploaded = (FlatGrid(area, nodes=2) for area in (10, 20, 30))
    put_objects(s3, {f"p/.irfserve/revisions/x/y/{k}": b"" for k in range(PAGE_KEYS + 1)})
    put_objects(
        s3, {f"p/cénit a+b/notes/{k}": b"" for k in range(PAGE_KEYS + 1)} | {"p/z/": b"", "p2/other/grid.yaml": b""}
    )
    put_objects(s3, under("p/cénit a+b/", first) | under("p/z/", first))
    assert s3.client.list_objects_v2(Bucket=s3.bucket, MaxKeys=PAGE_KEYS)["IsTruncated"]
    replica = start(store, "--poll", "1")
    assert [grid["id"] for grid in replica.get("/v1/grids").json()["grids"]] == ["cénit a+b", "z"]
    assert replica.state("cénit a+b") == replica.state("z") == first.state
    put_objects(s3, under("p/z/", edited))
    wait_for(lambda: replica.state("z") == edited.state)
    assert replica.put("z", uploaded).status_code == 200
    assert [replica.state("z"), replica.state("z", revision=edited.revision)] == [uploaded.state, edited.state]

    subprocess.run([*CLI, "prune", "--grids", store.location], env=ENV | store.env, check=True)
    wait_for(lambda: replica.state("z", revision=edited.revision) == 404)
    kept = s3.client.list_objects_v2(Bucket=s3.bucket, Prefix="p/.irfserve/revisions/z/")["Contents"]
    assert len(kept) == len(uploaded.files)


def test_full_bucket(seaweedfs, start):
    replica = start(seaweedfs.new_store(""))
    old = FlatGrid(10, nodes=2)
    assert replica.put("g", old).ok
    put_objects(seaweedfs, {".filler": os.urandom(2 << 20)})
    seaweedfs.shell(f"s3.bucket.quota -name={seaweedfs.bucket} -op=set -sizeMB=1")

    areas = itertools.count(1)

    def refused():
        """The quota is held against sizes that the volume server reports now and then."""
        seaweedfs.shell("lock", "s3.bucket.quota.enforce -apply", "unlock")
        return not replica.put("other", FlatGrid(next(areas), nodes=2)).ok

    wait_for(refused, 20)
    reply = replica.put("g", FlatGrid(20))
    # SeaweedFS does not say that it is the quota, as MinIO and Ceph do; its own words are passed on.
    assert (reply.status_code, "InternalError" in reply.text) == (503, True), reply.text
    assert replica.state("g") == old.state


def test_bucket_with_object_lock(seaweedfs, start):
    store = seaweedfs.new_store(ObjectLockEnabledForBucket=True)
    rule = {"DefaultRetention": {"Mode": "GOVERNANCE", "Days": 1}}
    seaweedfs.client.put_object_lock_configuration(
        Bucket=seaweedfs.bucket, ObjectLockConfiguration={"ObjectLockEnabled": "Enabled", "Rule": rule}
    )
    replica, grids = start(store), [FlatGrid(area, nodes=2) for area in (10, 20)]
    assert [replica.put("g", grid).status_code for grid in grids] == [201, 200]
    assert [replica.state("g", revision=grid.revision) for grid in grids] == [grid.state for grid in grids]


def test_wrong_key(s3, start):
    store = s3.new_store()
    replica = start(Store(store.location, store.env | {"AWS_SECRET_ACCESS_KEY": "wrong"}), wait=False)
    wait_for(lambda: replica.listens() and replica.get("/healthz").json()["store"] == "down")
    assert replica.get("/readyz").status_code == replica.get("/v1/grids").status_code == 503


def test_missing_bucket(s3):
    command = [*CLI, "serve", "--port", "0", "--grids", "s3://no-such-bucket"]
    ended = subprocess.run(command, env=ENV | s3.new_store().env, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 1
    assert re.search(r"\(NoSuchBucket.*\): the bucket does not exist", ended.stderr)


def test_upload_is_found_by_a_replica_that_does_not_poll(s3, start):
    store, grid = s3.new_store(), FlatGrid(10, nodes=2)
    writer, reader = start(store), start(store, "--poll", "0")
    assert reader.state("g") == 404
    assert writer.put("g", grid).ok
    assert reader.state("g") == grid.state


def test_store_goes_away(seaweedfs, start, figure):
    store = seaweedfs.new_store()
    replica = start(store)
    grid = FlatGrid(10, nodes=3)
    assert replica.put("g", grid).ok

    def degraded():
        assert replica.state("g") == grid.state
        return replica.get("/readyz").json().items() >= {"status": "degraded", "store": "down"}.items()

    seaweedfs.process.send_signal(signal.SIGSTOP)
    try:
        figure(f"a store that hangs is noticed after {wait_for(degraded):.1f} s")
    finally:
        seaweedfs.process.send_signal(signal.SIGCONT)
    wait_for(lambda: not degraded())
    seaweedfs.close()
    try:
        figure(f"a store that is killed is noticed after {wait_for(degraded):.1f} s")
        assert replica.metric("store_up") == 0
        assert replica.put("g", FlatGrid(20)).status_code == 503
        late = start(store, wait=False)
        wait_for(lambda: late.listens() and late.get("/healthz").ok)
        assert late.get("/readyz").status_code == 503
    finally:
        seaweedfs.start()
    wait_for(lambda: replica.metric("store_up") == 1 and late.get("/readyz").ok)
    assert late.state("g") == grid.state
