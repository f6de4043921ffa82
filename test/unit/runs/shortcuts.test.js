// Runs that are mixed in the kernels, and estimates of a few rows, against whole tables.
import t from "tap";
import {
  answerSelection,
  demoIrfs,
  estimate,
  estimateAll,
  expectedCounts,
  IrfAverage,
  parseTime,
  performanceOf,
  planRun,
  tabulatePsf,
} from "../../../dist/index.js";
import { irfsOf } from "../../../dist/runs/estimate-run.js";
import { answerNear } from "../../../dist/runs/answer.js";
import { dataFiles, hessRun, needsData, prod5 } from "../../support/data.js";
import { demoGrid, gridFrom, gridOf } from "../../support/grids.js";
import { near } from "../../support/numbers.js";
import { CRAB, LA_PALMA } from "../../support/runs.js";
import { withoutMask } from "../../../dist/grid/missing.js";

/** At 19:20 UTC the Crab is at a zenith of 63 deg, and rising. */
function runOf(grid, from, to, options) {
  const gtis = [[from, to].map((minutes) => parseTime("2025-01-01T19:20Z") + 60 * minutes)];
  return planRun(grid, { obsId: 1, stated: {}, target: CRAB, gtis }, options).selection;
}

function realGrid(names, zeniths) {
  const files = dataFiles(names);
  const templates = Object.keys(files).map((file, k) => ({ file, point: { zenith: zeniths[k] } }));
  return gridFrom({ ...files, "grid.yaml": JSON.stringify({ site: LA_PALMA, axes: [{ name: "zenith" }], templates }) });
}

/** PDFs that hold less than 1, by offset, and a template without a background in one energy bin. */
function awkwardGrid() {
  const nodes = [20, 45, 65].map((zenith) => {
    const irfs = demoIrfs({ zenith });
    const [migrations] = irfs.edisp.data;
    migrations.forEach(
      (value, cell) => (migrations[cell] = value * (0.9 - 0.1 * Math.floor((6 * cell) / migrations.length))),
    );
    const [rates] = irfs.bkg.data;
    if (zenith === 45) for (let cell = 9; cell < rates.length; cell += irfs.bkg.axes[0].lo.length) rates[cell] = NaN;
    return [{ zenith }, irfs];
  });
  return gridOf(nodes, { site: LA_PALMA, normalise: false });
}

const numbersIn = (value) =>
  typeof value === "object" ? Object.values(value).flatMap(numbersIn) : typeof value === "number" ? [value || 0] : [];

function checkRun(t, grid, selection) {
  const average = new IrfAverage();
  const { aeff, bkg } = grid.components;
  const whole = { ...grid, components: { ...grid.components, aeff: withoutMask(aeff), bkg: withoutMask(bkg) } };
  for (const { point, weight } of selection.run.samples) {
    const irfs = irfsOf(estimateAll(whole, point, selection));
    average.add({ ...irfs, psf: tabulatePsf(irfs.psf) }, weight);
  }
  const { estimates } = answerSelection(whole, selection);
  for (const [component, { data }] of Object.entries(average.result()))
    near(t, estimates[component].irf.data[0], data[0], 2e-6, `${selection.run.samples.length} of ${component}`, 1e-15);
}

function checkRows(t, grid, selection) {
  const whole = irfsOf(answerSelection(grid, selection).estimates);
  for (const offset of [undefined, 0, 1.23]) {
    const rows = irfsOf(answerNear(grid, selection, Object.keys(whole), offset).estimates);
    const options = { offset, livetime: 3600, spectrum: { amplitude: 3e-11, index: 2.5 } };
    for (const derive of [performanceOf, expectedCounts])
      near(t, numbersIn(derive(rows, options)), numbersIn(derive(whole, options)), 1e-9, `${derive.name} at ${offset}`);
    t.ok(rows.edisp.axes[2].lo.length <= 2, "at most two offsets are estimated");
  }
}

function checkGrid(t, grid, beyond) {
  const run = runOf(grid, 80, 108);
  checkRun(t, grid, run);
  const at = (zenith, method, extrapolation) => ({ point: { zenith }, method, extrapolation });
  for (const selection of [
    run,
    at(33, "auto"),
    at(33, "quantile"),
    at(beyond, "auto", "auto"),
    at(beyond, "auto", "simplex"),
  ])
    checkRows(t, grid, selection);
}

t.test("demo grids", async (t) => {
  const plain = await demoGrid();
  checkGrid(t, plain, 66);
  checkGrid(t, await awkwardGrid(), 66);
  // It begins outside the grid, and has more samples than one pass of the kernels takes.
  checkRun(t, plain, runOf(plain, -15, 150, { extrapolation: "auto" }));
});

t.test("real grids", needsData, async (t) => {
  const zeniths = [20, 40, 60];
  checkGrid(
    t,
    await realGrid(
      zeniths.map((zenith) => prod5(zenith)),
      zeniths,
    ),
    62,
  );
  checkGrid(t, await realGrid([33794, 33790, 33787].map(hessRun), [7.235, 30.754, 50.42]), 52);
});

t.test("a few rows leave the grid's expected errors and its refusals as they are", async (t) => {
  const [used, fresh] = await Promise.all([demoGrid(), demoGrid()]);
  const selection = { point: { zenith: 33 }, method: "auto", extrapolation: "none" };
  answerNear(used, selection, ["edisp"], 1);
  const errors = [used, fresh].map((grid) => estimate(grid, "edisp", selection.point).expectedError);
  t.ok(errors[0] > 0 && errors[0] === errors[1], "expected error", { errors });
  t.same(answerNear(used, selection, ["edisp"], 50).estimates.edisp.irf.axes, used.components.edisp.frame.axes);
});
