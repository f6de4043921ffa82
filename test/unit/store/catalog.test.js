import { mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { demoGridFiles } from "../../../dist/index.js";
import { FolderStore } from "../../../dist/store/folder-store.js";
import { isProblem } from "../../support/app.js";
import { nested, writeFolder } from "../../support/grids.js";
import { eventually, flatGrid, replica } from "./support.js";

function writeGrid(root, id, files) {
  mkdirSync(join(root, id), { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(root, id, name), content);
}

/** The budget that holds `count` flat grids and no more. */
async function budgetFor(t, count) {
  const { area, metric } = await replica(t, writeFolder(t, nested({ g: flatGrid(10) })));
  await area("g");
  return (count + 0.5) * (await metric("grid_memory_bytes"));
}

t.test("a replica follows uploads and deletions", async (t) => {
  const root = writeFolder(t);
  const [writer, polling, idle] = [
    await replica(t, root),
    await replica(t, root, { pollMs: 20 }),
    await replica(t, root),
  ];
  t.same([await polling.area("g"), await idle.area("g")], ["status 404", "status 404"]);
  await writer.upload("g", 10);
  t.same([await polling.area("g"), await idle.area("g")], [10, 10], "a new grid is found at once");
  const revision = await writer.upload("g", 20);
  t.equal(await idle.area("g", revision), 20, "so is a new revision that is asked for");
  await eventually(t, () => polling.area("g"), 20, "the others follow");
  await writer.remove("g");
  await eventually(t, () => polling.area("g"), "status 404", "and see the deletion");
});

t.test("edits of a hand-made folder are picked up, and nothing is written to it", async (t) => {
  const root = writeFolder(t, nested({ g: flatGrid(10) }));
  const { area, get, metric } = await replica(t, root, { pollMs: 20 });
  t.equal(await area("g"), 10);
  writeGrid(root, "g", flatGrid(20));
  await eventually(t, () => area("g"), 20, "new templates");
  writeGrid(root, "g", { "t1.fits": "broken" });
  await eventually(t, () => metric("grids_stale"), 1, "a broken one");
  const { revision, ...described } = (await get("/v1/grids/g")).json();
  t.same([await area("g"), await area("g", revision)], [20, 20], "the last good revision is served, also by name");
  const warned = { warnings: [/t1.fits: not a FITS file/], warning_codes: ["stale-revision"] };
  t.match([described, ...(await get("/v1/grids")).json().grids], [warned, { status: "ready", ...warned }]);
  t.equal(await metric("grid_load_failures_total"), 1);
  writeGrid(root, "g", flatGrid(30));
  await eventually(t, () => area("g"), 30, "repaired");
  t.equal(await metric("grids_stale"), 0);
  t.same(readdirSync(root), ["g"]);
  rmSync(join(root, "g"), { recursive: true });
  await eventually(t, () => area("g"), "status 404", "removed");
  t.equal(await metric("grid_memory_bytes"), 0);
});

t.test("a folder that changes while it is read is read again", async (t) => {
  const root = writeFolder(t, nested({ g: flatGrid(10) }));
  const store = new FolderStore(root);
  const scan = store.scan.bind(store);
  let edits = 1;
  store.scan = async (only) => {
    const grids = await scan(only);
    const { current } = grids.get("g");
    const { names, read } = await current.open();
    const slowRead = async (name) => {
      if (name !== "t1.fits" || edits-- <= 0) return read(name);
      await new Promise((resolve) => setTimeout(resolve, 50));
      writeGrid(root, "g", flatGrid(1000));
      return read(name);
    };
    current.open = () => Promise.resolve({ names, read: slowRead });
    return grids;
  };
  t.equal(await (await replica(t, store)).area("g"), 1000, "not a blend of the old t0.fits and the new t1.fits");
});

t.test("a grid that is loaded on a thread gives the same bytes and the same refusals", async (t) => {
  const root = writeFolder(t);
  const [inline, threaded] = [await replica(t, root), await replica(t, root, { workers: 1 })];
  await threaded.get("/v1/grids");
  writeGrid(root, "g", demoGridFiles("demo-2d"));
  writeGrid(root, "bad", { ...flatGrid(10), "t1.fits": "broken" });
  for (const path of ["g", "g/irfs?zenith=31&azimuth=140&format=fits", "g/irfs/aeff?zenith=31&azimuth=140"]) {
    const [expected, found] = [await inline.get(`/v1/grids/${path}`), await threaded.get(`/v1/grids/${path}`)];
    t.same([found.statusCode, found.rawPayload.equals(expected.rawPayload)], [200, true], path);
  }
  isProblem(t, await threaded.get("/v1/grids/bad"), 422, /t1.fits: not a FITS file/);
});

t.test("a link that leaves a grid's folder is not followed", async (t) => {
  const { "t1.fits": outside, ...rest } = flatGrid(10);
  const root = writeFolder(t, { ...nested({ "grids/g": rest }), "outside.fits": outside });
  symlinkSync(join(root, "outside.fits"), join(root, "grids/g/t1.fits"));
  isProblem(t, await (await replica(t, join(root, "grids"))).get("/v1/grids/g"), 422, /link that leads out/);
});

t.test("a store larger than the budget", async (t) => {
  const values = [10, 20, 30, 40, 50, 60];
  const grids = {
    ...Object.fromEntries(values.map((value) => [`g${value}`, flatGrid(value)])),
    z: { "grid.yaml": "[" },
  };
  const gridBytes = await budgetFor(t, 2);
  const { area, get, metric, service } = await replica(t, writeFolder(t, nested(grids)), { gridBytes });
  t.equal((await get("/readyz")).statusCode, 503);
  await service.catalog.load();
  t.equal((await get("/readyz")).statusCode, 200);
  const statuses = async () =>
    (await get("/v1/grids"))
      .json()
      .grids.map(({ status }) => status)
      .join();
  await eventually(t, statuses, `${"ready,".repeat(6)}error`, "every grid is described in the end");
  t.equal(await metric("grid_evictions_total"), 0, "without pushing any out");
  t.same(await Promise.all([...values, ...values].map((value) => area(`g${value}`))), [...values, ...values]);
  t.equal(await metric("grids_in_memory"), 2);
  t.ok((await metric("grid_memory_bytes")) <= gridBytes);

  for (const id of ["g10", "g20"]) await area(id);
  const loads = await metric("grid_loads_total");
  await area("g10");
  await Promise.all([area("g30"), area("g30"), area("g30")]);
  await area("g10");
  t.equal(await metric("grid_loads_total"), loads + 1, "one load for all who wait, and the least recently used goes");
});

t.test("a grid larger than the whole budget is still served", async (t) => {
  const root = writeFolder(t, nested({ a: flatGrid(10), b: flatGrid(20) }));
  const { area, metric } = await replica(t, root, { gridBytes: 0 });
  t.same([await area("a"), await area("b"), await area("a"), await metric("grids_in_memory")], [10, 20, 10, 1]);
});

t.test("while the store is away, loaded grids are served and health says so", async (t) => {
  const parent = writeFolder(t, nested({ "grids/a": flatGrid(10), "grids/b": flatGrid(20) }));
  const root = join(parent, "grids");
  const { area, get, metric, remove } = await replica(t, root, { pollMs: 20, gridBytes: await budgetFor(t, 1) });
  t.same([await area("a"), await metric("store_up")], [10, 1]);
  renameSync(root, join(parent, "away"));
  await eventually(t, () => metric("store_up"), 0, "the metric");
  for (const probe of ["/healthz", "/readyz"]) {
    const reply = await get(probe);
    t.has([reply.statusCode, reply.json()], [200, { status: "degraded", store: "down" }]);
  }
  t.equal(await area("a"), 10);
  isProblem(t, await get("/v1/grids/b"), 503, /the store cannot be reached/);
  isProblem(t, await remove("a"), 503, /the store cannot be reached/);
  t.equal((await get("/v1/grids")).json().grids.length, 2);
  renameSync(join(parent, "away"), root);
  await eventually(t, () => area("b"), 20, "and all is served again when it is back");
  t.has((await get("/healthz")).json(), { status: "ok", store: "up" });
});

t.test("a service that does not poll recovers from an outage", async (t) => {
  const parent = writeFolder(t, nested({ "grids/a": flatGrid(10) }));
  const { area } = await replica(t, join(parent, "grids"));
  await area("a");
  renameSync(join(parent, "grids"), join(parent, "away"));
  t.equal(await area("b"), "status 503");
  writeGrid(parent, "grids/b", flatGrid(20));
  await eventually(t, () => area("b"), 20, "once the store is back");
});
