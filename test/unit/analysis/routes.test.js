import { parse } from "csv-parse/sync";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { demoEffectiveArea, demoMigration, demoPsfSigma, demoRadMax } from "../../../dist/demo/model.js";
import { demoGridFiles, demoIrfs, readFits } from "../../../dist/index.js";
import { isProblem, testApp } from "../../support/app.js";
import { gridFiles, writeFolder } from "../../support/grids.js";
import { near } from "../../support/numbers.js";
import { runCli } from "../../support/process.js";
import { logEdges, tableOf } from "../../support/tables.js";

const { get } = await testApp(t, undefined, { workers: 1 });
const ask = (path, headers) => get(`/v1/grids/${path}`, headers);
const json = async (path) => (await ask(path)).json();
const SOURCE = "livetime=3600&flux_amplitude=1e-11&spectral_index=2.5";

t.test("performance follows the demo model between its nodes", async (t) => {
  const answer = await json("demo/performance?zenith=28&offset=0.75&energy=1,10,500&psf_fraction=0.5&on_radius=0.05");
  const at = { zenith: 28 };
  [1, 10].forEach((energy, k) => {
    const sigma = demoPsfSigma(at, energy, 0.75);
    const { mean, deviation } = demoMigration(at, energy, 0.75);
    const resolution = Math.exp(mean + deviation ** 2 / 2) * Math.sqrt(Math.expm1(deviation ** 2));
    const expected = {
      aeff: demoEffectiveArea(at, energy, 0.75),
      psf_r68: 1.5096 * sigma,
      psf_radius: 1.1774 * sigma,
      psf_containment: 1 - Math.exp(-0.5 * (0.05 / sigma) ** 2),
      energy_resolution: resolution,
    };
    for (const [name, value] of Object.entries(expected)) near(t, answer[name][k], value, 0.02, name);
  });
  t.match(answer, { point: at, offset: 0.75, energy: [1, 10, 500], units: { aeff: "m2", psf_r68: "deg" } });
  t.strictSame([answer.aeff[2], answer.rad_max], [null, [null, null, null]]);
  t.match(answer.warnings.join(), /aeff: 500 is outside/);
  const pointLike = await json("demo-point-like/performance?zenith=28&energy=1");
  near(t, pointLike.rad_max, [demoRadMax(at, 1, 0.5)], 0.02);
});

t.test("a target and a time stand for the point", async (t) => {
  const byTime = await json("demo/performance?ra=83.633&dec=22.014&time=2025-01-01T22:00Z&energy=1");
  const byPoint = await json(`demo/performance?zenith=${byTime.point.zenith}&energy=1`);
  near(t, [...byTime.aeff, ...byTime.psf_r68], [...byPoint.aeff, ...byPoint.psf_r68], 1e-6);
  t.match(byTime.run, { ra: 83.633 });
});

t.test("a sweep is the single answers side by side", async (t) => {
  const sweep = await json("demo-2d/performance/sweep?sweep_axis=azimuth&sweep_steps=3&zenith=40&energy=1,10");
  t.same(sweep.sweep_values, [0, 90, 180]);
  const single = await json("demo-2d/performance?azimuth=180&zenith=40&energy=1,10");
  t.same(
    [sweep.psf_r68[2], sweep.energy_threshold[2], sweep.steps[2].point],
    [single.psf_r68, single.energy_threshold, single.point],
  );
  const { energy_threshold: thresholds, components } = await json("demo/performance/sweep?components=aeff");
  t.same([thresholds.length, components], [21, ["aeff"]]);
  t.ok(
    thresholds.every((value, step) => !step || value > thresholds[step - 1]),
    "the threshold rises with zenith",
  );
});

t.test("a sweep leaves out the even steps that the hull lacks, and the CSV keeps every column", async (t) => {
  const corners = [
    [0, 0],
    [60, 0],
    [0, 1],
  ].map(([zenith, aeff]) => [{ zenith, aeff }, { aeff: demoIrfs({ zenith }).aeff }]);
  const { get } = await testApp(t, { triangle: gridFiles(corners) });
  const url = "/v1/grids/triangle/performance/sweep?aeff=0.5&energy=1";
  t.match((await get(`${url}&sweep_steps=3`)).json(), { sweep_values: [0, 30], warnings: [/left out.*zenith 60/] });
  isProblem(t, await get(`${url}&sweep_values=0,60`), 422, /zenith=60.* is outside the grid/);
  const rows = parse((await get(`${url}&sweep_steps=3`, { accept: "text/csv" })).body, { columns: true });
  t.match(rows, [
    { zenith: "0", point_aeff: "0.5", aeff: /^1\d{5}/, psf_r68: /^$/, warnings: /left out/ },
    { zenith: "30" },
  ]);
});

t.test("evaluate, as JSON and CSV", async (t) => {
  const path = "demo/evaluate/edisp?zenith=20&energy=1,2&migra=0.9,1,9&offset=0.25";
  const answer = await json(path);
  t.match(answer, { shape: [2, 3, 1], axes: [{ name: "energy_true", unit: "TeV" }, { name: "migra" }], unit: "" });
  const { mean, deviation } = demoMigration({ zenith: 20 }, 2, 0.25);
  const logNormal =
    Math.exp(-0.5 * ((Math.log(0.9) - mean) / deviation) ** 2) / (0.9 * deviation * Math.sqrt(2 * Math.PI));
  near(t, answer.values[1][0][0], logNormal, 0.01);
  const rows = parse((await ask(`${path}&format=csv`)).body, { columns: true });
  t.match(rows.slice(2, 4), [
    { energy_true: "1", migra: "9", edisp: /^$/ },
    { energy_true: "2", migra: "0.9" },
  ]);
  near(t, Number(rows[3].edisp), logNormal, 0.01);
});

t.test("a manifest's fill value is no cut", async (t) => {
  const cuts = tableOf("RAD_MAX_2D", [logEdges(0.1, 10, 2), [0, 1]], (energy) => (energy < 1 ? 9 : 0.25));
  const files = gridFiles([[{ zenith: 20 }, { cuts }]], { fill_values: { rad_max: 9 } });
  const { get } = await testApp(t, { filled: files });
  t.strictSame((await get("/v1/grids/filled/performance?zenith=20&energy=0.9,1.1")).json().rad_max, [null, 0.25]);
});

t.test("counts grow with time, and significance with its root", async (t) => {
  const [short, long] = await Promise.all(
    [SOURCE, SOURCE.replace("3600", "14400")].map((query) => json(`demo/counts?zenith=30&${query}`)),
  );
  near(
    t,
    Object.values(long.total),
    [4 * short.total.signal, 4 * short.total.background, 2 * short.total.significance, short.total.signal_error],
    1e-6,
  );
  t.match(short, { on_radius: 0.1, on_off_ratio: 0.2, offset: 0.5, energy_min: { 0: 0.01, length: 20 } });
  const rows = parse((await ask(`demo/counts?zenith=30&${SOURCE}&format=csv`)).body, { columns: true });
  t.same(
    rows.map((row) => Number(row.signal)),
    short.signal,
  );
});

t.test("OGIP files say where they came from", async (t) => {
  for (const [file, name] of [
    ["arf", "SPECRESP"],
    ["rmf", "MATRIX"],
  ]) {
    const reply = await ask(`demo/ogip/${file}?zenith=30&offset=1`);
    t.match(reply.headers, {
      "content-type": "application/fits",
      "content-disposition": `demo_${file}_zenith_30.fits`,
    });
    const { header } = (await readFits(reply.rawPayload))[1];
    t.same(
      ["EXTNAME", "GRIDID", "THETA", "NTEMPL"].map((key) => header.get(key)),
      [name, "demo", 1, 2],
    );
  }
});

t.test("refusals say what would be right", async (t) => {
  const cases = [
    ["demo/performance?zenith=30&offset=4", 422, /offset 4 is outside the offset axis, 0 to 3 deg/],
    ["demo/performance?zenith=30&psf_fraction=68", 400, /fraction between 0 and 1/],
    ["demo/performance?zenith=30&energy=1,x", 400, /energy must be a finite number/],
    ["demo/performance?zenith=30&components=rad_max", 404, /has no rad_max/],
    ["demo/performance/sweep?sweep_axis=nsb", 400, /one of the grid's axes: zenith/],
    ["demo/performance/sweep?zenith=30", 400, /zenith is swept/],
    ["demo/performance/sweep?sweep_steps=3&sweep_values=1", 400, /not both/],
    ["demo/evaluate/aeff?zenith=30&rad=1", 400, /takes energy, offset/],
    ["demo/evaluate/area?zenith=30", 400, /one of aeff, edisp/],
    ["demo/counts?zenith=30&flux_crab=1", 400, /"livetime" is missing/],
    [`demo/counts?zenith=30&${SOURCE.replace("2.5", "-2.5")}`, 400, /falls as E\^-index/],
    ["demo-point-like/ogip/arf?zenith=30&on_radius=0.1", 400, /already includes its directional cut/],
    ["demo/ogip/rmf?zenith=30&energy_edges=2,1", 400, /must rise/],
  ];
  for (const [path, status, detail] of cases) isProblem(t, await ask(path), status, detail);
});

t.test("the command line gives the service's bytes", async (t) => {
  const root = writeFolder(
    t,
    Object.fromEntries(Object.entries(demoGridFiles("demo")).map(([name, file]) => [`demo/${name}`, file])),
  );
  const out = join(root, "curves.csv");
  t.equal(runCli(["get", join(root, "demo"), "performance", "zenith=30", "--out", out]).status, 0);
  t.equal(readFileSync(out, "utf8"), (await ask("demo/performance?zenith=30&format=csv")).body);
  t.same(
    runCli(["get", join(root, "demo"), "rmf", "zenith=30"]).bytes,
    (await ask("demo/ogip/rmf?zenith=30")).rawPayload,
  );
});
