import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import t from "tap";
import { formatByExtension } from "../../../dist/cli/file-formats.js";
import { askService } from "../../../dist/cli/offline.js";
import { demoGridFiles } from "../../../dist/index.js";
import { demoStore } from "../../../dist/store/demo-store.js";
import { writeFolder } from "../../support/grids.js";
import { runCli } from "../../support/process.js";

const grid = writeFolder(t, demoGridFiles("demo"));
const folder = writeFolder(t, { "runs.csv": "OBS_ID,ZEN_PNT\n1,30\n2,70\n3,71\n" });
const [list, at] = [join(folder, "runs.csv"), (name) => join(folder, name)];
const NIGHT = ["ra=83.633", "dec=22.014", "start=2025-01-01T22:00Z", "stop=2025-01-01T23:00Z"];

t.test("an extension gets its format or a refusal", async (t) => {
  const formatFor = (out, asked = "") => {
    const query = new URLSearchParams(asked);
    formatByExtension(query, { json: "json", fits: "fits", tar: "datastore" }, out);
    return query.get("format");
  };
  for (const name of ["a.fits", "a.FIT", "a.fts.gz", "a.csv.fits.GZ"]) t.equal(formatFor(name), "fits", name);
  for (const name of ["a.tar", "a.tgz", "a.tar.gz"]) t.equal(formatFor(name), "datastore", name);
  for (const name of ["a", "a.txt", "a.gz", "z31.5", "a.fits/b", "a.constructor", "-"]) t.equal(formatFor(name), null);
  for (const name of ["a.csv", "a.ecsv.gz", "a.xlsx", "a.h5", "a.root", "a.yaml", "a.zip", "a.fits.fz", "a.fits.bz2"])
    t.throws(() => formatFor(name), /cannot be written as/, name);
  t.equal(formatFor("a.fits", "format=FITS"), "FITS");
  t.equal(formatFor("a.dat", "format=fits"), "fits");
  t.throws(() => formatFor("a.fits", "format=json"), /contradicts/);
});

t.test("every command with --out follows that rule", async (t) => {
  t.equal(runCli(["get", grid, "aeff", "zenith=30", "--out", at("a.fits.gz")]).status, 0);
  t.match(gunzipSync(readFileSync(at("a.fits.gz"))).toString("latin1", 0, 9), "SIMPLE  =");
  t.equal(runCli(["track", grid, ...NIGHT, "--out", at("t.json.gz")]).status, 0);
  t.equal(JSON.parse(gunzipSync(readFileSync(at("t.json.gz")))).samples.length, 7);
  for (const [name, ...words] of [
    ["x.fits", "get", grid, "performance", "zenith=30"],
    ["x.fits", "runs", grid, list],
    ["x.fits", "track", grid, ...NIGHT],
    ["x.csv", "select", folder],
    ["x.json", "dl3", grid, list],
    ["x.xlsx", "groups", grid, list, "clusters=1"],
    ["x.h5", "template", list, "--config", list],
  ]) {
    t.match(runCli([...words, "--out", at(name)]), { status: 1, stderr: /cannot be written as/ }, words[0]);
    t.notOk(existsSync(at(name)));
  }
});

t.test("warnings are printed once, whatever the format", async (t) => {
  const outside = ["zenith=70", "extrapolation=nearest"];
  for (const words of [["aeff"], ["aeff", "format=fits"], ["performance", "format=csv"]]) {
    const { stderr } = runCli(["get", grid, ...words, ...outside]);
    t.equal(stderr.match(/^warning: the point is outside the grid/gm)?.length, 1, words.join(" "));
  }
  for (const words of [
    ["runs", grid, list, "format=ndjson"],
    ["groups", grid, list, "clusters=1", "format=csv"],
  ])
    t.match(runCli([...words, "extrapolation=nearest"]).stderr, /synthetic.*^warning: run 2, run 3: .*outside/ms);
});

t.test("an internal error is thrown as itself", async (t) => {
  const bug = new TypeError("a bug");
  const isBug = (answer, when) =>
    t.resolveMatch(
      answer.then(buffer).catch((error) => error === bug),
      true,
      when,
    );
  const query = new URLSearchParams("zenith=30");
  const broken = { list: async () => ["demo"], open: () => Promise.reject(bug) };
  await isBug(askService(broken, { path: "/v1/grids/demo/irfs", query }), "in loading a grid");

  const { stringify } = JSON;
  t.intercept(JSON, "stringify", {
    value(value, ...rest) {
      if (value?.obs_id === 900) throw bug;
      return stringify(value, ...rest);
    },
  });
  const runs = (ids) => ({
    method: "POST",
    path: "/v1/grids/demo/runs",
    query,
    body: Buffer.from(`OBS_ID,ZEN_PNT\n${ids.map((id) => `${id},30\n`).join("")}`),
  });
  await isBug(askService(demoStore, runs([900])), "before the answer begins");
  await isBug(askService(demoStore, runs(Array.from({ length: 1000 }, (_, id) => id))), "in a streamed answer");
});
