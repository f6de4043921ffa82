// How many of a left-out template's bins lie within the area's stated error, and of its counts within theirs.
import { answerSelection, axisCenters, expectedCounts, readFits, readIrfs } from "../../dist/index.js";
import { safeEnergyThreshold } from "../../dist/irf/derived/threshold.js";
import { areaErrorOf } from "../../dist/grid/area-error.js";
import { placePoint } from "../../dist/runs/placement.js";
import { readData } from "../../test/support/data.js";
import { gridFrom } from "../../test/support/grids.js";
import { table } from "../support/setup.js";

/** The share of all sets' bins, each set counting alike, that passes. */
const BOUNDS = [0.6, 0.8];

/** |ln(estimate / truth)| in units of the stated error, for the areas and a Crab-like source's counts. */
function pulls(grid, point, truth) {
  const { selection } = placePoint(grid, point, { extrapolation: "auto" });
  const components = grid.components.edisp ? ["aeff", "edisp"] : ["aeff"];
  const { aeff, edisp } = answerSelection(grid, selection, components).estimates;
  const error = areaErrorOf(grid, [{ point, weight: 1 }], selection);
  const [centers, offsets] = aeff.irf.axes.map((axis) => [...axisCenters(axis)]);
  const errors = offsets.flatMap((offset) => error.at(centers, offset));
  const spread = { ...aeff.irf, data: [aeff.irf.data[0].map((area, cell) => area * errors[cell] || 0)] };
  const pull = (found, expected, apart) => Math.abs(Math.log(found / expected)) / (apart / found);
  const energies = truth.aeff.axes[0].lo.length;
  const [areas] = truth.aeff.data;
  const bins = [...areas].flatMap((area, cell) => {
    const peak = Math.max(...areas.subarray(cell - (cell % energies), cell - (cell % energies) + energies));
    return area > 1 && area >= 0.01 * peak ? [pull(aeff.irf.data[0][cell], area, spread.data[0][cell])] : [];
  });
  const min = safeEnergyThreshold(truth.aeff);
  const options = { spectrum: { amplitude: 1, index: 2.6 }, livetime: 1, energy: { min, max: 100 * min } };
  const [found, expected, apart] = [
    [aeff.irf, edisp?.irf],
    [truth.aeff, edisp && truth.edisp],
    [spread, edisp?.irf],
  ].map(([area, dispersion]) =>
    expectedCounts({ aeff: { ...area, pointLike: true }, ...(dispersion && { edisp: dispersion }) }, options),
  );
  return {
    bins,
    counts: found.bins.signal.map((count, bin) => pull(count, expected.bins.signal[bin], apart.bins.signal[bin])),
    totals: [pull(found.total.signal, expected.total.signal, apart.total.signal)],
  };
}

const shareWithin = (values, most) => values.filter((value) => value <= most).length / values.length;
const percent = (share) => `${Math.round(100 * share)}%`;

/** `sets` have their `trials`, whose `grid` names its files in `grids`. */
export async function printCoverage(sets, grids) {
  const columns = ["set", "areas", "within twice", "counts in bins", "total counts"];
  const print = table("Share of the true values within the stated error", ...columns);
  let mean = 0;
  for (const { name, trials, hdus } of sets) {
    const found = [];
    for (const trial of trials) {
      const grid = await gridFrom(grids[trial.grid]);
      for (const { file, point } of trial.truths)
        found.push(pulls(grid, point, readIrfs(await readFits(readData(file)), { hdus }).irfs));
    }
    const [bins, counts, totals] = ["bins", "counts", "totals"].map((kind) => found.flatMap((one) => one[kind]));
    const held = totals.filter((pull) => pull <= 1).length;
    const shares = [shareWithin(bins, 1), shareWithin(bins, 2), shareWithin(counts, 1)];
    print(name, ...shares.map(percent), `${held} of ${totals.length}`);
    mean += shares[0] / sets.length;
  }
  console.log(`\nMean share of the areas: ${percent(mean)}`);
  if (mean >= BOUNDS[0] && mean <= BOUNDS[1]) return;
  console.error(`The area's error holds ${percent(mean)}, not ${BOUNDS.map(percent).join(" to ")}`);
  process.exitCode = 1;
}
