// Cuts. Tables have shape (energies, offsets). Some cuts follow the threshold, and some are the same at every node.
import { isFillValue, type ValueStack } from "../blend.js";
import { totalWeight } from "../geometry/weights.js";
import { linearCuts } from "../methods/linear-values.js";
import { nearestFilled } from "../nearest-filled.js";
import { confine, Reading } from "./energy-shift.js";
import type { AutoModel, AutoTerm } from "./model.js";

/** Σ w |c - mean| of each row, over the real cuts: how far the templates disagree. */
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
 * The blend of the shifted cuts, as far as the shift brings a row's templates together, and within the range of the
 * bin's own cuts: so a cut that they share stays as it is. A cut of 0 passes nothing or everything, so it is none.
 */
export function autoCuts(
  stack: ValueStack,
  terms: readonly AutoTerm[],
  { logEnergy }: AutoModel,
  target: number,
): Float32Array {
  const energies = logEnergy.length;
  const isFill = (cut: number): boolean => cut === 0 || isFillValue(stack, cut);
  const inPlace = terms.map(({ node, weight }) => ({ node, weight, table: stack.tables[node][0] }));
  const shifted = inPlace.map(({ table: cuts, weight }, k) => {
    const reading = new Reading(logEnergy, terms[k].threshold - target, target);
    const source = nearestFilled(cuts.length, energies, (cell) => !isFill(cuts[cell]));
    const real = cuts.map((_, cell) => cuts[source[cell]]);
    const table = cuts.map((cut, cell) =>
      isFill(cut) ? cut : reading.read(real, cell - (cell % energies), cell % energies),
    );
    return { table, weight };
  });
  const [plain, linedUp] = [linearCuts(inPlace, isFill), linearCuts(shifted, isFill)];
  const before = disagreement(inPlace, plain, energies, isFill);
  const after = disagreement(shifted, linedUp, energies, isFill);
  const shares = inPlace.map(({ node }) => ({ node, weight: 0 }));
  const cuts = new Float64Array(terms.length);
  return plain.map((cut, cell) => {
    const row = Math.floor(cell / energies);
    if (isFill(cut) || before[row] === 0) return cut;
    for (let k = 0; k < terms.length; k++) {
      const { table, weight } = inPlace[k];
      const real = !isFill(table[cell]);
      shares[k].weight = real ? weight : 0;
      cuts[k] = real ? table[cell] : 0;
    }
    const total = totalWeight(shares);
    for (const share of shares) share.weight /= total;
    const trust = Math.min(before[row] / after[row], 1) ** 2;
    return confine(cut + trust * (linedUp[cell] - cut), shares, cuts);
  });
}
