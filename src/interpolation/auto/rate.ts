// The background of `auto`, in s⁻¹ MeV⁻¹ sr⁻¹: formula (7) of docs/methods.md. Tables have shape (energies, pixels).
import { sharedArray } from "../../base/shared-memory.js";
import { mixRates, type RateBlend, type ShiftedRate } from "../../kernels/rate.js";
import { shiftedBins } from "../../kernels/shift.js";
import { nearestFilled } from "../nearest-filled.js";
import { lightPool } from "./area.js";
import type { AutoModel, AutoTemplate } from "./model.js";
import type { ValueStack } from "../stack.js";

/** The rate is an acceptance times the cosmic rays' spectrum, E^-2.7. Only the acceptance moves with the threshold. */
export const COSMIC_RAY_INDEX = 2.7;
/** The share of the gamma rays' shift that the acceptance makes. It is empirical: a half does as well, and 1 worse. */
export const RATE_SHIFT = 2 / 3;

/** log₂ √rate; an empty bin has the nearest filled energy's. */
export function logRoots(rates: Float32Array, energies: number): Float32Array {
  const source = nearestFilled(rates.length, energies, (cell) => rates[cell] > 0);
  const logs = sharedArray(Float32Array, rates.length);
  for (let cell = 0; cell < rates.length; cell++)
    if (source[cell] >= 0) logs[cell] = Math.log2(rates[source[cell]]) / 2;
  return logs;
}

/**
 * (7) B = (Σ wᵢ √Bᵢ)². That lies between a linear blend, which the larger rate dominates, and a logarithmic one, which
 * a zero would empty. An empty bin counts as the 0 that a small rate tends to.
 */
export function rateBlend(
  { tables }: ValueStack,
  templates: readonly AutoTemplate[],
  { logEnergy, derived }: AutoModel,
  threshold: number,
  airMass: number,
): RateBlend {
  return templates.map((template): ShiftedRate => {
    const bins = shiftedBins(logEnergy, RATE_SHIFT * (template.threshold - threshold), threshold);
    const { lower, upper, share } = bins;
    const pool = Math.log(lightPool(airMass / template.airMass));
    // log₂ √ of what takes a rate from the energy and air mass where it is read to the point's.
    const gains = logEnergy.map((log, bin) => {
      const read = logEnergy[lower[bin]] + share[bin] * (logEnergy[upper[bin]] - logEnergy[lower[bin]]);
      return (COSMIC_RAY_INDEX * (read - log) + pool) / (2 * Math.LN2);
    });
    return { rates: tables[template.node][0], logRoots: derived[template.node], weight: template.weight, bins, gains };
  });
}

export function buildRate(templates: RateBlend): Float32Array {
  return mixRates([{ templates, weight: 1 }]);
}
