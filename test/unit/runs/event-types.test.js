import t from "tap";
import { parseFits } from "../../../dist/fits/read.js";
import { writeFits } from "../../../dist/fits/write.js";
import { demoGridFiles, readIrfs } from "../../../dist/index.js";
import { axisFromEdges } from "../../../dist/irf/axis.js";
import { gadfTable } from "../../../dist/irf/gadf/write.js";
import { isProblem, testApp } from "../../support/app.js";
import { writeFolder } from "../../support/grids.js";
import { table } from "../../support/runs.js";

const AXES = [axisFromEdges("energy_true", [0.1, 10]), axisFromEdges("offset", [0, 1])];
const aeff = (area, cards) =>
  gadfTable({ class: "AEFF_2D", axes: AXES, pointLike: false, keywords: {}, data: [Float32Array.of(area)] }, cards);

// Run 1 has a file and an index row for each type. Run 2 has both types in one file, and run 3 only type 1.
const folder = writeFolder(t, {
  "obs-index.fits": writeFits([
    table("OBS_INDEX", {
      OBS_ID: [1, 1, 2, 3],
      EVENT_TYPE: [1, 2, 1, 1],
      ZEN_PNT: [20, 21, 30, 40],
      LIVETIME: [9, 8, 7, 6],
    }),
  ]),
  "hdu-index.fits": writeFits([
    table("HDU_INDEX", {
      OBS_ID: [1, 1, 2, 2, 3],
      EVENT_TYPE: [1, 2, 1, 2, 1],
      HDU_TYPE: Array(5).fill("aeff"),
      FILE_NAME: ["a.fits", "b.fits", "both.fits", "both.fits", "a.fits"],
      HDU_NAME: Array(5).fill("EFFECTIVE AREA"),
    }),
  ]),
  "a.fits": writeFits([aeff(30)]),
  "b.fits": writeFits([aeff(70)]),
  "both.fits": writeFits([aeff(60, [["EVENT_TYPE", 2]]), aeff(40, [["EVENT_TYPE", 1]])]),
});
const manifest = (more) => ({
  "grid.yaml": JSON.stringify({ axes: [{ name: "zenith" }], runs: [{ store: "s", obs_ids: [1, 2], ...more }] }),
});
const grids = { demo: demoGridFiles("demo"), first: manifest(), second: manifest({ event_type: 2 }) };
const { get } = await testApp(t, grids, { dataStores: [`s=${folder}`] });
const json = async (url) => (await get(url)).json();
const WARNING = /run 1 has the event types 1, 2; took 1/;

t.test("a run's own IRFs", async (t) => {
  const file = async (run, query = "") =>
    parseFits((await get(`/v1/data-stores/s/runs/${run}/irfs?${query}`)).rawPayload);
  const area = async (...args) => readIrfs(await file(...args)).irfs.aeff.data[0][0];
  t.same(
    [await area(1), await area(1, "event_type=2"), await area(2), await area(2, "event_type=02")],
    [30, 70, 40, 60],
  );
  t.match((await file(1))[0].header.get("WARN1"), WARNING);
  t.same(
    [(await file(1, "event_type=1"))[0].header.get("WARN1"), (await file(3))[0].header.get("WARN1")],
    [undefined, undefined],
  );
  isProblem(t, await get("/v1/data-stores/s/runs/3/irfs?event_type=2"), 404, /run 3 has no event type 2; it has 1/);
});

t.test("the catalogue", async (t) => {
  t.same((await json("/v1/data-stores")).data_stores[0].warnings, [], "a row for each type is no repetition");
  const { total, runs } = await json("/v1/data-stores/s/runs?event_type=2");
  t.same([total, runs[0].event_types, runs[0].columns.LIVETIME], [2, ["1", "2"], 8]);
  isProblem(t, await get("/v1/data-stores/s/runs?event_type=psf0"), 404, /no event type psf0/);
});

t.test("groups", async (t) => {
  const group = (query) => get(`/v1/data-stores/s/groups?bins=ZEN_PNT:0:35&group_id=0&format=fits&${query}`);
  const { irfs } = readIrfs(parseFits((await group("event_type=2")).rawPayload));
  t.equal(irfs.aeff.data[0][0], Math.fround((70 * 8 + 60 * 7) / 15));
  t.match(parseFits((await group("")).rawPayload)[0].header.cards.join(), WARNING);
});

t.test("a grid's answers for a stored run", async (t) => {
  const [run] = (await json("/v1/grids/demo/runs?store=s&obs_id=1&event_type=2")).runs;
  t.same([run.point.zenith, run.livetime], [21, 8]);
  t.notMatch(run.warnings.join(), WARNING);
  t.match((await json("/v1/grids/demo/runs?store=s&obs_id=1")).runs[0].warnings.join(), WARNING);
  t.equal((await json("/v1/grids/demo/irfs/aeff?store=s&obs_id=1&event_type=2")).point.zenith, 21);
  t.match((await json("/v1/grids/demo/irfs/aeff?store=s&obs_id=1")).warnings.join(), WARNING);
});

t.test("templates from runs", async (t) => {
  const [first, second] = [
    await json("/v1/grids/first/irfs/aeff?zenith=30"),
    await json("/v1/grids/second/irfs/aeff?zenith=30"),
  ];
  t.same([first.values, second.values, second.templates[0].file], [[[40]], [[60]], "s:2:2"]);
  t.match(first.warnings.join(), WARNING);
  t.notMatch(second.warnings.join(), /event type/);
});
