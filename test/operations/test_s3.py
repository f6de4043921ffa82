import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

from harness import CLI, ENV, FlatGrid, Store, wait_for
from radosgw import PAGE_KEYS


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
    assert s3.client.list_objects_v2(Bucket=s3.bucket, MaxKeys=1000)["IsTruncated"]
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


def test_full_bucket(s3, start):
    replica = start(s3.new_store(""))
    old = FlatGrid(10, nodes=3)
    assert replica.put("g", old).ok
    for action in "set", "enable":
        s3.admin("quota", action, "--quota-scope=bucket", f"--bucket={s3.bucket}", "--max-objects=10")
    assert replica.put("g", FlatGrid(20)).status_code == 507
    assert replica.state("g") == old.state


def test_wrong_key(s3, start):
    store = s3.new_store()
    replica = start(Store(store.location, store.env | {"AWS_SECRET_ACCESS_KEY": "wrong"}), wait=False)
    wait_for(lambda: replica.get("/healthz").json()["store"] == "down")
    assert replica.get("/readyz").status_code == replica.get("/v1/grids").status_code == 503


def test_missing_bucket(s3):
    command = [*CLI, "serve", "--port", "0", "--grids", "s3://no-such-bucket"]
    ended = subprocess.run(command, env=ENV | s3.new_store().env, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 1
    assert "(NoSuchBucket): the bucket does not exist" in ended.stderr


def test_upload_is_found_by_a_replica_that_does_not_poll(s3, start):
    store, grid = s3.new_store(), FlatGrid(10, nodes=2)
    writer, reader = start(store), start(store, "--poll", "0")
    assert reader.state("g") == 404
    assert writer.put("g", grid).ok
    assert reader.state("g") == grid.state


def test_store_goes_away(s3, start, figure):
    store = s3.new_store()
    replica = start(store)
    grid = FlatGrid(10, nodes=3)
    assert replica.put("g", grid).ok

    def degraded():
        assert replica.state("g") == grid.state
        return replica.get("/readyz").json() == {"status": "degraded", "store": "down"}

    s3.gateway.send_signal(signal.SIGSTOP)
    try:
        figure(f"a store that hangs is noticed after {wait_for(degraded):.1f} s")
    finally:
        s3.gateway.send_signal(signal.SIGCONT)
    wait_for(lambda: not degraded())
    s3.gateway.kill()
    try:
        figure(f"a store that is killed is noticed after {wait_for(degraded):.1f} s")
        assert replica.metric("store_up") == 0
        assert replica.put("g", FlatGrid(20)).status_code == 503
        late = start(store, wait=False)
        wait_for(lambda: late.get("/healthz").ok)
        assert late.get("/readyz").status_code == 503
    finally:
        s3.start_gateway()
    wait_for(lambda: replica.metric("store_up") == 1 and late.get("/readyz").ok)
    assert late.state("g") == grid.state
