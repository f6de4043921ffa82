import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { gunzipSync } from "node:zlib";
import t from "tap";
import { parseFits } from "../../../dist/fits/read.js";
import { writeFits } from "../../../dist/fits/write.js";
import { demoGridFiles, demoIrfs } from "../../../dist/index.js";
import { DataStores } from "../../../dist/data-stores/registry.js";
import { isProblem, testApp } from "../../support/app.js";
import { nested, writeFolder } from "../../support/grids.js";
import { near } from "../../support/numbers.js";
import { runCli } from "../../support/process.js";
import { CRAB, eventTables, hduNamed, hours, indexFiles, irfTables, query, untar } from "../../support/runs.js";

const GAPS = [
  [hours(21), hours(21.1)],
  [hours(21.4), hours(21.5)],
];
const RUNS = {
  OBS_ID: [1, 2, 3, 4],
  RA_PNT: [CRAB.ra, CRAB.ra, 359.5, 0.5],
  DEC_PNT: [CRAB.dec, CRAB.dec, 30, 30],
  ZEN_PNT: [38, 7, 20, 33],
  AZ_PNT: [90, 180, 355, 5],
  TSTART: [hours(21), hours(24), hours(19.9), hours(21)],
  TSTOP: [hours(21.5), hours(24.1), hours(20), hours(21.1)],
  ONTIME: [720, 360, 360, 360],
  OBJECT: ["Crab", "Crab", "a", "b"],
};
const TYPES = { events: "EVENTS", gti: "gti", aeff: "Effective Area", edisp: "ENERGY DISPERSION" };
const entries = (id, folder, file = `${id}.fits`) =>
  Object.entries(TYPES).map(([type, name]) => [id, type, folder, file, name]);
const runFile = (zenith) => writeFits([...eventTables(GAPS), ...irfTables(zenith)]);
const STORE = {
  ...indexFiles(
    RUNS,
    RUNS.OBS_ID.flatMap((id) => entries(id, "data")),
  ),
  "data/1.fits": runFile(38),
  "data/2.fits": runFile(7),
  "data/3.fits": runFile(20),
};
const folder = writeFolder(t, STORE);
const manifest = (store, ids) => ({
  "grid.yaml": JSON.stringify({ axes: [{ name: "zenith" }], runs: [{ store, obs_ids: ids }] }),
});
const GRIDS = {
  demo: demoGridFiles("demo"),
  runs: manifest("obs", [1, 2, 3]),
  absent: manifest("obs", [1, 4]),
  lost: manifest("other", [1]),
};
const { get } = await testApp(t, GRIDS, { dataStores: [`obs=${folder}`, `empty=${writeFolder(t)}`] });

t.test("the catalogue", async (t) => {
  t.match((await get("/v1/data-stores")).json().data_stores, [
    { name: "obs", status: "ready", run_count: 4, columns: [{ name: "OBS_ID" }] },
    { name: "empty", status: "error", error: /has no (obs|hdu)-index/ },
  ]);
  t.match((await get("/v1/data-stores/obs/runs?offset=2&limit=5")).json(), {
    total: 4,
    runs: [
      {
        obs_id: 3,
        available: true,
        components: ["aeff", "edisp"],
        start: "2025-01-01T19:54:00Z",
        columns: { OBJECT: "a" },
      },
      { obs_id: 4, available: false },
    ],
  });
  isProblem(t, await get("/v1/data-stores/..%2Fobs/runs"), 404, /the data stores are obs, empty/);
  t.throws(() => new DataStores(["/data"]), /name=folder/);
  t.throws(() => new DataStores(["a=/x", "a=/y"]), /two data stores/);
});

t.test("selection", async (t) => {
  const selections = {
    "ra=0&dec=30&radius=0.44": [3, 4],
    "ra=0&dec=30&radius=0.43": [],
    "start=2025-01-01T21:20Z": [1, 2],
    "start=2025-01-01&stop=2025-01-01T21:01Z": [1, 3, 4],
    "range=zen_pnt:20:33": [3, 4],
    "range=ZEN_PNT:10:,ONTIME::400&available=true": [3],
    "range=AZ_PNT:350:10": [3, 4],
    "obs_id=4,1": [4, 1],
  };
  const ask = (text) => get(`/v1/data-stores/obs/runs?${text}`);
  for (const [text, ids] of Object.entries(selections))
    t.same(
      (await ask(text)).json().runs.map((run) => run.obs_id),
      ids,
      text,
    );
  isProblem(t, await ask("ra=0&dec=30"), 400, /cone needs/);
  isProblem(t, await ask("range=ZENIT:1:2"), 400, /the columns are OBS_ID/);
  isProblem(t, await ask("range=OBJECT:1:2"), 400, /holds text/);
  isProblem(t, await ask("range=ZEN_PNT:40:20"), 400, /below its start/);
  isProblem(t, await ask("obs_id=9"), 404, /no run 9/);
});

t.test("IRFs by store and OBS_ID", async (t) => {
  const gti = "2025-01-01T21:00Z/2025-01-01T21:06Z,2025-01-01T21:24Z/2025-01-01T21:30Z";
  const direct = (await get(`/v1/grids/demo/irfs/aeff?${query({ ...CRAB, gti })}`)).json();
  t.same((await get("/v1/grids/demo/irfs/aeff?store=obs&obs_id=1")).json(), direct, "with the gaps of its event file");
  t.same((await get("/v1/grids/demo/performance?store=obs&obs_id=1&pointing=stated")).json().point, { zenith: 38 });
  const { runs } = (await get("/v1/grids/demo/runs?store=obs&range=ZEN_PNT:30:")).json();
  t.match(runs, [
    { obs_id: 1, point: direct.point, ontime: 720 },
    { obs_id: 4, pointing: "track", ontime: 360 },
  ]);
  t.match((await get("/v1/grids/demo/intervals?store=obs&obs_id=1&step=600")).json().intervals, [
    { ontime: 360 },
    { ontime: 360 },
  ]);
  isProblem(t, await get("/v1/grids/demo/irfs?store=obs&obs_id=9"), 404, /no run 9/);
  isProblem(t, await get("/v1/grids/demo/irfs?store=obs"), 400, /together/);

  const own = (await get("/v1/data-stores/obs/runs/2/irfs")).rawPayload;
  t.same(
    parseFits(own).map(({ name }) => name),
    ["", "EFFECTIVE AREA", "ENERGY DISPERSION"],
  );
  t.same(hduNamed(own, "EFFECTIVE AREA").bytes, hduNamed(STORE["data/2.fits"], "EFFECTIVE AREA").bytes);
  isProblem(t, await get("/v1/data-stores/obs/runs/4/irfs"), 404, /4.fits is absent/);
});

t.test("a manifest takes its templates from runs", async (t) => {
  const answer = (await get("/v1/grids/runs/irfs/aeff?zenith=20&offset=0.1")).json();
  t.match(answer.templates, [{ file: "obs:3", point: { zenith: 20 }, weight: 1 }]);
  near(t, answer.values.flat(), demoIrfs({ zenith: 20 }).aeff.data[0].subarray(0, 40), 1e-6);
  isProblem(t, await get("/v1/grids/absent/irfs?zenith=38"), 422, /obs:4: the file 4.fits is absent/);
  isProblem(t, await get("/v1/grids/lost/irfs?zenith=38"), 422, /--data-store other=DIR/);
});

t.test("index entries stay within the roots", async (t) => {
  const root = writeFolder(t, {
    "secret/1.fits": runFile(1),
    "store-2/1.fits": runFile(1),
    "store/deep/er/1.fits": runFile(1),
  });
  const [store, secret] = [join(root, "store"), join(root, "secret")];
  symlinkSync(secret, join(store, "link"));
  symlinkSync(join(secret, "1.fits"), join(store, "file.fits"));
  const [closed, opened] = [store, store + delimiter + secret].map((folders) => new DataStores([`s=${folders}`]));
  const reaches = async (stores, base, dir, file) => {
    const files = indexFiles(RUNS, entries(1, dir, file), base ? [["BASE_DIR", base]] : []);
    for (const [name, bytes] of Object.entries(files)) writeFileSync(join(store, name), bytes);
    const found = await stores.get("s");
    const read = await found.ownIrfs(1).then(
      () => true,
      (error) => (t.notMatch(error.message, root), false),
    );
    t.equal(await found.isAvailable(1), read);
    return read;
  };
  const inside = [
    ["", "deep/er"],
    ["deep", "er"],
    [join(store, "deep"), "./er/"],
    ["/moved/away", "deep\\er"],
    ["", "", "deep/er/1.fits"],
  ];
  for (const place of inside) t.ok(await reaches(closed, ...place), `inside: ${place}`);
  const outside = [
    ["", "../secret"],
    ["", secret],
    ["..", "secret"],
    [secret, ""],
    ["", "deep", "../../secret/1.fits"],
    ["", "link"],
    ["", "", "file.fits"],
  ];
  for (const place of outside) {
    t.notOk(await reaches(closed, ...place), `outside: ${place}`);
    t.ok(await reaches(opened, ...place), `in a second root: ${place}`);
  }
  t.notOk(await reaches(opened, "", "../store-2"), "a folder whose name only begins as a root's does");
});

t.test("the commands", async (t) => {
  const root = writeFolder(t, { ...nested(GRIDS), "list.csv": "obs_id,zenith\n5,20\n6,80\n" });
  const [demo, out] = ["demo", "out"].map((name) => join(root, name));
  const partly = runCli(["runs", demo, join(root, "list.csv"), "--out", `${out}.tar.gz`]);
  t.match(partly, { status: 2, stderr: /error: row 3: zenith=80[^]*1 of 2 runs/ });
  t.hasProp(await untar(gunzipSync(readFileSync(`${out}.tar.gz`))), "data/irfs_5.fits");
  const stored = runCli(["runs", join(root, "runs"), "store=obs", "obs_id=3", "--data-store", `obs=${folder}`]);
  t.equal(stored.stdout, (await get("/v1/grids/runs/runs?store=obs&obs_id=3")).body, "the route's bytes");
  t.equal(runCli(["dl3", demo, join(folder, "data/1.fits"), "-o", `${out}.fits`]).status, 0);
  t.equal(hduNamed(readFileSync(`${out}.fits`), "BACKGROUND").header.get("ONTIME"), 720);
  const night = ["ra=83.6", "dec=22", "start=2025-01-01T21:00Z", "stop=2025-01-01T22:00Z", "step=1800"];
  t.equal(JSON.parse(runCli(["intervals", demo, ...night]).stdout).intervals.length, 2);
  t.equal(JSON.parse(runCli(["track", demo, ...night]).stdout).samples.length, 3);
  t.equal(JSON.parse(runCli(["select", folder, "available=false"]).stdout).runs[0].obs_id, 4);
  t.match(runCli(["runs", demo, join(root, "none.csv")]), { status: 1, stderr: /none.csv does not exist/ });
});
