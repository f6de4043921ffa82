import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { IrfError } from "../../../dist/index.js";
import { FolderStore } from "../../../dist/store/folder-store.js";
import { prune } from "../../../dist/store/prune.js";
import { isProblem } from "../../support/app.js";
import { gridFrom, nested, writeFolder } from "../../support/grids.js";
import { flatGrid, replica, tar } from "./support.js";

const revisionOf = async (area) => (await gridFrom(flatGrid(area))).revision;
const foldersOf = (root, id) => readdirSync(join(root, ".irfserve/revisions", id));
const pruneAll = (root, options) =>
  prune(new FolderStore(root).backend, { keep: 0, storedBefore: Date.now(), dryRun: false, ...options });

t.test("old revisions stay reachable after uploads, a deletion and a restart", async (t) => {
  const root = writeFolder(t, nested({ g: flatGrid(10) }));
  const first = await replica(t, root);
  const [handMade, second, third] = [await revisionOf(10), await first.upload("g", 20), await first.upload("g", 30)];
  t.equal(await first.area("g"), 30);
  t.match((await first.get("/v1/grids/g")).headers.etag, new RegExp(`^"${third}-`));
  t.same(
    (await first.get("/v1/grids/g/revisions")).json().revisions.map(({ revision, current }) => [revision, current]),
    [
      [third, true],
      [second, false],
      [handMade, false],
    ],
  );
  t.match((await first.get("/v1/grids")).json().grids[0].notes, [/replaced the hand-made folder/]);
  t.equal(await first.upload("g", 30), third);
  t.equal(foldersOf(root, "g").length, 3, "the same upload again stores nothing");

  t.equal((await first.remove("g", { "content-type": "application/json" })).statusCode, 204);
  isProblem(t, await first.remove("g"), 404, /no grid "g"/);
  // A copy has other time stamps, and must still hide the folder.
  const copy = writeFolder(t);
  cpSync(root, copy, { recursive: true });
  for (const { area, get } of [first, await replica(t, copy)]) {
    t.same((await get("/v1/grids")).json().grids, []);
    t.same([await area("g"), await area("g", handMade), await area("g", second)], ["status 404", 10, 20]);
    t.equal(await area("g", "0123456789abcdef"), "status 404");
  }
  t.equal(readFileSync(join(root, "g/grid.yaml"), "utf8"), flatGrid(10)["grid.yaml"], "the folder is untouched");
  t.equal((await first.put("g", await tar(flatGrid(20)))).statusCode, 201);
  t.equal(await first.area("g"), 20);
});

t.test("an edit of a replaced folder is the later change", async (t) => {
  const root = writeFolder(t, nested({ g: flatGrid(10) }));
  const uploaded = await (await replica(t, root)).upload("g", 20);
  const served = async (revision) => (await replica(t, root)).area("g", revision);
  writeFileSync(join(root, "g/notes.txt"), "not part of the grid");
  t.equal(await served(), 20);
  for (const [name, content] of Object.entries(flatGrid(30))) writeFileSync(join(root, "g", name), content);
  t.same([await served(), await served(uploaded)], [30, 20]);
  for (const name of readdirSync(join(root, "g"))) rmSync(join(root, "g", name));
  t.equal(await served(), 20, "an emptied folder is no grid");
});

t.test("conditions", async (t) => {
  const { put, remove, area } = await replica(
    t,
    writeFolder(t, nested({ g: flatGrid(10), bad: { "grid.yaml": "[" } })),
  );
  const [old, body] = [await revisionOf(10), await tar(flatGrid(20))];
  isProblem(t, await put("g", body, { "if-match": '"other"' }), 412, new RegExp(`at revision ${old}`));
  isProblem(t, await put("g", body, { "if-match": "" }), 412, /nothing was changed/);
  isProblem(t, await put("g", body, { "if-none-match": "*" }), 412, /nothing was changed/);
  isProblem(t, await put("new", body, { "if-match": "*" }), 412, /does not exist/);
  t.equal(await area("g"), 10);
  t.equal((await put("g", body, { "if-match": `"other", W/"${old}"` })).statusCode, 200);
  isProblem(t, await remove("g", { "if-match": old }), 412, /nothing was changed/);
  t.equal((await remove("g", { "if-match": await revisionOf(20) })).statusCode, 204);
  t.equal((await put("new", body, { "if-none-match": "*" })).statusCode, 201);
  t.same([(await put("bad", body)).statusCode, await area("bad")], [200, 20], "a broken grid can be replaced");
});

t.test("of uploads that race with one If-Match exactly one wins; without it all are kept", async (t) => {
  const root = writeFolder(t);
  const replicas = await Promise.all([0, 1, 2, 3].map(() => replica(t, root)));
  const base = await replicas[0].upload("g", 10);
  const bodies = await Promise.all(replicas.map((_, k) => tar(flatGrid(20 + k))));
  const replies = await Promise.all(replicas.map(({ put }, k) => put("g", bodies[k], { "if-match": base })));
  const statuses = replies.map(({ statusCode }) => statusCode);
  t.same(statuses.toSorted(), [200, 412, 412, 412]);
  t.equal(await (await replica(t, root)).area("g"), 20 + statuses.indexOf(200));
  t.equal(foldersOf(root, "g").length, 2, "the losers leave nothing");
  const revisions = await Promise.all(replicas.map(({ upload }, k) => upload("g", 30 + k)));
  t.same(await Promise.all(revisions.map((revision) => replicas[0].area("g", revision))), [30, 31, 32, 33]);
});

t.test("a store that fails at any step of an upload has the old or the new revision", async (t) => {
  for (const code of ["storage-full", "unavailable"]) {
    for (let [step, done] = [0, false]; !done; step++) {
      const root = writeFolder(t, nested({ g: flatGrid(10) }));
      const store = new FolderStore(root);
      let left = step;
      for (const method of ["write", "create"]) {
        const real = store.backend[method].bind(store.backend);
        store.backend[method] = async (key, bytes) => {
          if (left-- > 0) return real(key, bytes);
          // An outage may swallow only the answer.
          if (code === "unavailable") await real(key, bytes);
          throw new IrfError(code, "no");
        };
      }
      const { statusCode } = await (await replica(t, store)).put("g", await tar(flatGrid(20)));
      const outcome = [statusCode, await (await replica(t, root)).area("g")].join();
      t.match(
        outcome,
        code === "unavailable" ? /^(503,[12]0|200,20)$/ : /^(507,10|200,20)$/,
        `${code} at step ${step}`,
      );
      done = statusCode === 200;
    }
  }
});

t.test("a store that ignores conditional writes takes no uploads", async (t) => {
  const store = new FolderStore(writeFolder(t));
  store.backend.create = () => Promise.resolve(true);
  isProblem(t, await (await replica(t, store)).put("g", await tar(flatGrid(10))), 403, /ignores `If-None-Match/);
});

t.test("damage is reported, never served", async (t) => {
  const root = writeFolder(t);
  const writer = await replica(t, root);
  await writer.upload("g", 10);
  await writer.upload("other", 5);
  writeFileSync(join(root, ".irfserve/revisions/g", foldersOf(root, "g")[0], "t1.fits"), flatGrid(99)["t1.fits"]);
  const reader = await replica(t, root);
  isProblem(t, await reader.get("/v1/grids/g"), 422, /are damaged; upload it again/);
  await reader.upload("g", 10);
  t.equal(await reader.area("g"), 10, "the same upload repairs it");
  for (const [content, detail] of [
    ["{", /0009.json is damaged/],
    ['{"layout":2}', /layout version 2.*upgrade/],
  ]) {
    writeFileSync(join(root, ".irfserve/states/g/0000000009.json"), content);
    const { get, area } = await replica(t, root);
    isProblem(t, await get("/v1/grids/g"), 422, detail);
    t.equal(await area("other"), 5);
  }
});

t.test("a store written as docs/store.md describes layout version 1 is read", async (t) => {
  // The revision of these bytes is part of the layout: stored states and users' scripts name it.
  const files = flatGrid(10);
  const hash = (bytes) => createHash("sha256").update(bytes).digest("hex");
  const hashes = [hash(files["grid.yaml"]), ...["t0.fits", "t1.fits"].map((name) => [name, hash(files[name])])];
  const revision = hash(JSON.stringify(hashes)).slice(0, 16);
  const state = {
    layout: 1,
    current: revision,
    revisions: [{ revision, folder: "f", stored: "2026-01-01T00:00:00Z" }],
  };
  const root = writeFolder(t, {
    ".irfserve/states/g/0000000001.json": JSON.stringify(state),
    ...nested({ ".irfserve/revisions/g/f": files }),
  });
  t.equal(await (await replica(t, root)).area("g", revision), 10);
});

t.test("prune", async (t) => {
  const root = writeFolder(t, nested({ ".irfserve/revisions/g/interrupted": { "t0.fits": "half" } }));
  const { upload, area, service, remove } = await replica(t, root);
  const revisions = [];
  for (const value of [10, 20, 30, 40]) revisions.push(await upload("g", value));
  const areas = async () => {
    await service.catalog.refresh("g");
    return Promise.all(revisions.map((revision) => area("g", revision)));
  };
  const gone = "status 404";
  t.equal((await pruneAll(root, { dryRun: true })).revisions.length, 3);
  await pruneAll(root, { storedBefore: Date.now() - 60_000 });
  await pruneAll(root, { only: "other" });
  await pruneAll(root, { keep: 5 });
  t.same(await areas(), [10, 20, 30, 40]);
  t.same(await pruneAll(root, { keep: 2 }), { revisions: [{ id: "g", revision: revisions[0] }], leftovers: 0 });
  t.same(await areas(), [gone, 20, 30, 40]);

  const yesterday = new Date(Date.now() - 86_400_000);
  for (const name of readdirSync(root, { recursive: true })) utimesSync(join(root, name), yesterday, yesterday);
  t.equal((await pruneAll(root)).leftovers, 1, "an interrupted upload goes once it cannot be under way");
  t.same(await areas(), [gone, gone, gone, 40]);
  t.equal(readdirSync(join(root, ".irfserve/states/g")).length, 2);
  await remove("g");
  await pruneAll(root);
  t.same(foldersOf(root, "g"), []);
});
