// The background of `auto`, in s⁻¹ MeV⁻¹ sr⁻¹: formula (7) of docs/methods.md. Tables have shape (energies, pixels).
import { fastExp } from "../../base/fast-exp.js";
import { sharedArray } from "../../base/shared-memory.js";
import { shiftedBins } from "../../kernels/shift.js";
import { nearestFilled } from "../nearest-filled.js";
import { lightPool } from "./area.js";
import type { AutoModel, AutoTemplate } from "./model.js";

/** The rate is an acceptance times the cosmic rays' spectrum, E^-2.7. Only the acceptance moves with the threshold. */
export const COSMIC_RAY_INDEX = 2.7;
/** The share of the gamma rays' shift that the acceptance makes. It is empirical: a half does as well, and 1 worse. */
export const RATE_SHIFT = 2 / 3;

/** ln √rate; an empty bin has the nearest filled energy's. */
export function logRoots(rates: Float32Array, energies: number): Float32Array {
  const source = nearestFilled(rates.length, energies, (cell) => rates[cell] > 0);
  const logs = sharedArray(Float32Array, rates.length);
  for (let cell = 0; cell < rates.length; cell++) if (source[cell] >= 0) logs[cell] = Math.log(rates[source[cell]]) / 2;
  return logs;
}

/**
 * (7) B = P (Σ wᵢ √Bᵢ / P)², over the filled templates, whose weights sum to P. That lies between
 * a linear blend, which the larger rate dominates, and a logarithmic one, which a zero would empty.
 */
export function autoRate(
  rates: Float32Array[],
  templates: readonly AutoTemplate[],
  model: AutoModel,
  threshold: number,
  airMass: number,
): Float32Array {
  const { logEnergy } = model;
  const energies = logEnergy.length;
  const roots = new Float64Array(energies);
  const support = new Float64Array(energies);
  const values = new Float32Array(rates[0].length);
  const shifted = templates.map((template) =>
    shiftedBins(logEnergy, RATE_SHIFT * (template.threshold - threshold), threshold),
  );
  // ln √ of what takes a rate from the energy and air mass where it is read to the point's.
  const factors = shifted.map(({ lower, upper, share }, k) =>
    logEnergy.map((log, bin) => {
      const read = logEnergy[lower[bin]] + share[bin] * (logEnergy[upper[bin]] - logEnergy[lower[bin]]);
      return (COSMIC_RAY_INDEX * (read - log) + Math.log(lightPool(airMass / templates[k].airMass))) / 2;
    }),
  );
  for (let start = 0; start < values.length; start += energies) {
    for (let k = 0; k < templates.length; k++) {
      const { lower, upper, share } = shifted[k];
      const { node, weight } = templates[k];
      const rate = rates[k];
      const factor = factors[k];
      const logs = model.derived[node];
      for (let bin = 0; bin < energies; bin++) {
        const a = start + lower[bin];
        const b = start + upper[bin];
        const filled = weight * ((rate[a] > 0 ? 1 - share[bin] : 0) + (rate[b] > 0 ? share[bin] : 0));
        if (filled === 0) continue;
        support[bin] += filled;
        roots[bin] += filled * fastExp(logs[a] + share[bin] * (logs[b] - logs[a]) + factor[bin]);
      }
    }
    for (let bin = 0; bin < energies; bin++) {
      if (support[bin] > 0) values[start + bin] = (roots[bin] * roots[bin]) / support[bin];
      roots[bin] = support[bin] = 0;
    }
  }
  return values;
}
