// Background, in s⁻¹ MeV⁻¹ sr⁻¹. Tables have shape (energies, pixels).
import { fastExp } from "../../base/fast-exp.js";
import { sharedArray } from "../../base/shared-memory.js";
import { nearestFilled } from "../nearest-filled.js";
import { Reading } from "./energy-shift.js";
import type { AutoModel, AutoTerm } from "./model.js";

/** ln √rate; an empty bin has the nearest filled energy's. */
export function logRoots(rates: Float32Array, energies: number): Float32Array {
  const source = nearestFilled(rates.length, energies, (cell) => rates[cell] > 0);
  const logs = sharedArray(Float32Array, rates.length);
  for (let cell = 0; cell < rates.length; cell++) if (source[cell] >= 0) logs[cell] = Math.log(rates[source[cell]]) / 2;
  return logs;
}

/**
 * The square of the blended roots of the filled templates, times their share of the weight: between
 * a linear blend, which the larger rate dominates, and a logarithmic one, which a zero would empty.
 */
export function autoRate(
  rates: Float32Array[],
  terms: readonly AutoTerm[],
  model: AutoModel,
  target: number,
): Float32Array {
  const energies = model.logEnergy.length;
  const roots = new Float64Array(energies);
  const support = new Float64Array(energies);
  const values = new Float32Array(rates[0].length);
  const readings = terms.map(({ threshold }) => new Reading(model.logEnergy, threshold - target, target));
  for (let start = 0; start < values.length; start += energies) {
    for (let k = 0; k < terms.length; k++) {
      const { lower, upper, share } = readings[k];
      const { node, weight } = terms[k];
      const rate = rates[k];
      const logs = model.derived[node];
      for (let bin = 0; bin < energies; bin++) {
        const a = start + lower[bin];
        const b = start + upper[bin];
        const filled = weight * ((rate[a] > 0 ? 1 - share[bin] : 0) + (rate[b] > 0 ? share[bin] : 0));
        if (filled === 0) continue;
        support[bin] += filled;
        roots[bin] += filled * fastExp(logs[a] + share[bin] * (logs[b] - logs[a]));
      }
    }
    for (let bin = 0; bin < energies; bin++) {
      if (support[bin] > 0) values[start + bin] = (roots[bin] * roots[bin]) / support[bin];
      roots[bin] = support[bin] = 0;
    }
  }
  return values;
}
