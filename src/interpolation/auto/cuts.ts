// The cuts of `auto`: formula (8) of docs/methods.md. Tables have shape (energies, offsets).
// Some cuts follow the threshold, and some are the same at every node.
import { shiftedBins } from "../../kernels/shift.js";
import { totalWeight } from "../geometry/weights.js";
import { linearCuts } from "../methods/linear-values.js";
import { nearestFilled } from "../nearest-filled.js";
import { isFillValue, type ValueStack } from "../stack.js";
import { confine } from "./confine.js";
import { readShifted } from "./energy-shift.js";
import type { AutoModel, AutoTemplate } from "./model.js";

/** U = Σ wᵢ |cᵢ − c| of each row, over the real cuts: how far the templates disagree. */
function disagreement(
  cuts: readonly { table: Float32Array; weight: number }[],
  mean: Float32Array,
  energies: number,
  isFill: (cut: number) => boolean,
): Float64Array {
  const rows = new Float64Array(mean.length / energies);
  for (const { table, weight } of cuts) {
    for (let cell = 0; cell < mean.length; cell++)
      if (!isFill(table[cell])) rows[Math.floor(cell / energies)] += weight * Math.abs(table[cell] - mean[cell]);
  }
  return rows;
}

/**
 * (8) c + g (c′ − c): the blend of the shifted cuts, as far as the shift brings a row's templates together, and within the range of the
 * bin's own cuts: so a cut that they share stays as it is. A cut of 0 passes nothing or everything, so it is none.
 */
export function autoCuts(
  stack: ValueStack,
  templates: readonly AutoTemplate[],
  { logEnergy }: AutoModel,
  threshold: number,
): Float32Array {
  const energies = logEnergy.length;
  const isFill = (cut: number): boolean => cut === 0 || isFillValue(stack, cut);
  const inPlace = templates.map(({ node, weight }) => ({ node, weight, table: stack.tables[node][0] }));
  const shifted = inPlace.map(({ table: cuts, weight }, k) => {
    const bins = shiftedBins(logEnergy, templates[k].threshold - threshold, threshold);
    const source = nearestFilled(cuts.length, energies, (cell) => !isFill(cuts[cell]));
    const real = cuts.map((_, cell) => cuts[source[cell]]);
    const table = cuts.map((cut, cell) =>
      isFill(cut) ? cut : readShifted(bins, real, cell - (cell % energies), cell % energies),
    );
    return { table, weight };
  });
  const [plain, linedUp] = [linearCuts(inPlace, isFill), linearCuts(shifted, isFill)];
  const before = disagreement(inPlace, plain, energies, isFill);
  const after = disagreement(shifted, linedUp, energies, isFill);
  const shares = inPlace.map(({ node }) => ({ node, weight: 0 }));
  const cuts = new Float64Array(templates.length);
  return plain.map((cut, cell) => {
    const row = Math.floor(cell / energies);
    if (isFill(cut) || before[row] === 0) return cut;
    for (let k = 0; k < templates.length; k++) {
      const { table, weight } = inPlace[k];
      const real = !isFill(table[cell]);
      shares[k].weight = real ? weight : 0;
      cuts[k] = real ? table[cell] : 0;
    }
    const total = totalWeight(shares);
    for (const share of shares) share.weight /= total;
    // Squared, so that a shift that doubles the disagreement has little say.
    const trust = Math.min(before[row] / after[row], 1) ** 2;
    return confine(cut + trust * (linedUp[cell] - cut), shares, cuts);
  });
}
