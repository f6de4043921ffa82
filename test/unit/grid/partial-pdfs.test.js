import t from "tap";
import {
  containmentFraction,
  containmentRadius,
  estimate,
  estimateAll,
  expectedCounts,
  METHODS,
  readFits,
  readIrfs,
  tabulatePsf,
} from "../../../dist/index.js";
import { writeFits } from "../../../dist/fits/write.js";
import { gadfTable } from "../../../dist/irf/gadf/write.js";
import { integralsOf } from "../../../dist/irf/integrals.js";
import { areaResponse, matrixResponse } from "../../../dist/irf/derived/arf-rmf.js";
import { valueAt } from "../../../dist/irf/derived/value.js";
import { estimateRun } from "../../../dist/runs/estimate-run.js";
import { gridOf } from "../../support/grids.js";
import { evenEdges, makeIrf, probabilities } from "../../support/irfs.js";
import { near, total } from "../../support/numbers.js";

const SIGMA = 0.2;
const PEAK = 1 / (2 * Math.PI * ((SIGMA * Math.PI) / 180) ** 2);
const WITHIN_SIGMA = 1 - Math.exp(-0.5);

function irfsHolding(held, { parametric = false, energies = [0.1, 1, 10, 100], rings = 400 } = {}) {
  const edges = { energy_true: energies, offset: [0, 1], migra: [0.8, 0.9, 1.2, 1.3], rad: evenEdges(0, 1.6, rings) };
  return {
    aeff: makeIrf("AEFF_2D", () => 1e5, { edges }),
    edisp: makeIrf("EDISP_2D", () => held / 0.5, { edges }),
    psf: parametric
      ? makeIrf("PSF_3GAUSS", () => [held * Math.PI * PEAK, SIGMA, 0, 0, 0, 0], { edges })
      : makeIrf("PSF_TABLE", (_, [, , rad]) => held * PEAK * Math.exp(-0.5 * (rad / SIGMA) ** 2), { edges }),
  };
}
/** They hold 0.9 - 0.2 x. */
const partialGrid = (manifest, first, second = first) =>
  gridOf(
    [
      [{ x: 0 }, irfsHolding(0.9, first)],
      [{ x: 1 }, irfsHolding(0.7, second)],
    ],
    manifest,
  );
const irfsOf = (estimates) => Object.fromEntries(Object.entries(estimates).map(([name, { irf }]) => [name, irf]));
const holds = (t, irf, expected, message) => {
  const totals = probabilities(irf.class === "PSF_3GAUSS" ? tabulatePsf(irf) : irf).map(total);
  near(
    t,
    totals,
    totals.map(() => expected),
    3e-4,
    message,
  );
};

for (const parametric of [false, true]) {
  t.test(`with normalise: false the integral is interpolated (${parametric ? "Gaussians" : "table"})`, async (t) => {
    const grid = await partialGrid({ normalise: false }, { parametric });
    for (const method of METHODS) {
      for (const x of [0, 0.25, 1.2]) {
        const { psf, edisp } = irfsOf(estimateAll(grid, { x }, { method, extrapolation: "simplex" }));
        const expected = 0.9 - 0.2 * (method === "nearest" ? Math.round(x) : x);
        for (const irf of [psf, edisp]) holds(t, irf, expected, `${irf.class}, ${method}, x = ${x}`);
      }
    }
    holds(t, estimate(grid, "psf", { x: -2 }, { extrapolation: "simplex" }).irf, 1, "never more than 1");

    const irfs = irfsOf(estimateAll(grid, { x: 0.5 }));
    near(t, containmentFraction(irfs.psf, SIGMA, 2, 0.5), 0.8 * WITHIN_SIGMA, 3e-4);
    near(t, containmentRadius(irfs.psf, 0.8 * WITHIN_SIGMA, 2, 0.5), SIGMA, 3e-4);
    t.equal(Number.isNaN(containmentRadius(irfs.psf, 0.95, 2, 0.5)), true, "no radius holds more than there is");
    near(t, valueAt(irfs.psf, [2, 0.5, SIGMA]), 0.8 * PEAK * Math.exp(-0.5), 1e-3);
    near(t, areaResponse(irfs, { onRadius: SIGMA }).area[40], 1e5 * 0.8 * WITHIN_SIGMA, 3e-4, "ARF");
    near(t, total(matrixResponse(irfs).rows[40]), 0.8, 1e-5, "RMF");
    const options = { spectrum: { amplitude: 1e-11, index: 2 }, livetime: 1e3 };
    const whole = irfsOf(estimateAll(await partialGrid({}, { parametric }), { x: 0.5 }));
    near(t, expectedCounts(irfs, options).total.signal, 0.64 * expectedCounts(whole, options).total.signal, 3e-4);

    const run = estimateRun(grid, [
      { point: { x: 0 }, weight: 0.75 },
      { point: { x: 1 }, weight: 0.25 },
    ]);
    for (const { irf } of [run.psf, run.edisp]) holds(t, irf, 0.85, "a run's average");

    const other = { parametric, energies: [0.1, 3, 100], rings: 320 };
    const rebinned = await partialGrid({ normalize: false, rebin: true }, { parametric }, other);
    for (const name of ["psf", "edisp"]) holds(t, estimate(rebinned, name, { x: 0.5 }).irf, 0.8, `rebinned ${name}`);
  });
}

t.test("otherwise the warning names the key", async (t) => {
  const { irf, warnings } = estimate(await partialGrid({}), "psf", { x: 0.5 });
  holds(t, irf, 1);
  t.match(warnings, [/`normalise: false`/]);
  await t.rejects(partialGrid({ normalise: false, normalize: true }), /contradict/);
});

t.test("an integral that cannot be meant is not kept", async (t) => {
  for (const [held, warning] of [
    [1.3, /more than 1/],
    [3e-4, /wrong unit/],
  ]) {
    const nodes = [0, 1].map((x) => [{ x }, irfsHolding(held)]);
    const { irf, warnings } = estimate(await gridOf(nodes, { normalise: false }), "psf", { x: 0.5 });
    holds(t, irf, 1);
    t.match(warnings, [warning]);
  }
});

t.test("a triple Gaussian's SCALE is read in its unit", async (t) => {
  const { psf } = irfsHolding(0.8, { parametric: true });
  const table = gadfTable(psf);
  const scale = table.columns.find(({ name }) => name === "SCALE");
  Object.assign(scale, { unit: "deg-2", values: scale.values.map((value) => value * (Math.PI / 180) ** 2) });
  const { irfs } = readIrfs(await readFits(writeFits([table])), { normalise: false });
  near(t, integralsOf(irfs.psf)[0], 0.8, 1e-5);
});
