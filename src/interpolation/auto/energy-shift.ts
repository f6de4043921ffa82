// As the threshold rises the whole response moves along ln E. Templates are lined up before they are blended.
import { sum } from "../../base/numbers.js";
import { axisCenters, axisEdges, type Axis } from "../../irf/axis.js";
import { kernels } from "../../kernels/compiled.js";
import { Arena, memory } from "../../kernels/memory.js";
import type { Weight } from "../geometry/weights.js";

/** The threshold is the mean ln E of the events from a spectrum with dN/d(ln E) ∝ E^-2. */
const SPECTRAL_SLOPE = 2;
/** A template with at least 1 / FULL_REACH of the weight bounds the estimate in full. */
export const FULL_REACH = 10;

/** ln(threshold / TeV) of each AEFF table, averaged over the offsets that all of them fill; all 0 if there is none. */
export function estimateThresholds(areas: readonly Float32Array[], energy: Axis): number[] {
  const [logs, edges] = [axisCenters(energy).map(Math.log), axisEdges(energy).map(Math.log)];
  const spectrum = logs.map(
    (log, bin) => Math.exp(-SPECTRAL_SLOPE * log) * 2 * Math.min(log - edges[bin], edges[bin + 1] - log),
  );
  const means = areas.map((area) =>
    Array.from({ length: area.length / logs.length }, (_, row) => {
      const counts = spectrum.map((flux, bin) => flux * area[row * logs.length + bin]);
      return sum(counts.map((count, bin) => count * logs[bin])) / sum(counts);
    }),
  );
  const filled = means[0].map((_, row) => means.every((own) => Number.isFinite(own[row])));
  return means.map((own) => sum(own.filter((_, row) => filled[row])) / (filled.filter(Boolean).length || 1));
}

/** Tell the kernels the energy bins that they aim at; returns the address of their work space. */
export function setEnergies(arena: Arena, logEnergy: Float64Array): number {
  const work = arena.reserve(4 * 8 * (logEnergy.length + 1));
  memory.doubles.set(logEnergy, work / 8);
  kernels.setEnergies(work, logEnergy.length);
  return work;
}

/** Where a template is read for each energy bin: `share` of the way from bin `lower` to bin `upper`. Held at the ends. */
export class Reading {
  readonly lower: Uint32Array;
  readonly upper: Uint32Array;
  readonly share: Float64Array;

  /**
   * At ln E + `shift`. With `fadeFrom`, the shift falls from all of it at that ln E to none
   * at the table's top, where the simulated range and not the threshold shapes the response.
   */
  constructor(logEnergy: Float64Array, shift: number, fadeFrom = Infinity) {
    const energies = logEnergy.length;
    const shares = setEnergies(new Arena(), logEnergy) / 8 + 2 * (energies + 1);
    const lowers = 2 * (shares + energies + 1);
    kernels.aim(shift, fadeFrom);
    this.share = memory.doubles.slice(shares, shares + energies);
    this.lower = memory.words.slice(lowers, lowers + energies);
    this.upper = this.lower.map((bin) => Math.min(bin + 1, energies - 1));
  }

  /** A table's value, linear in ln E, for one energy bin of the row that starts at `start`. */
  read(table: Float32Array, start: number, bin: number): number {
    const below = table[start + this.lower[bin]];
    return below + this.share[bin] * (table[start + this.upper[bin]] - below);
  }
}

/** Hold `value` within the range of the templates' `values`. Light ones widen it only in part, so no jump arises where one drops out. */
export function confine(value: number, terms: readonly Weight[], values: ArrayLike<number>): number {
  let mean = 0;
  for (let k = 0; k < terms.length; k++) mean += terms[k].weight * values[k];
  let below = 0;
  let above = 0;
  for (let k = 0; k < terms.length; k++) {
    const reach = FULL_REACH * terms[k].weight;
    const apart = reach < 1 ? reach * (values[k] - mean) : values[k] - mean;
    if (apart < below) below = apart;
    if (apart > above) above = apart;
  }
  return value < mean + below ? mean + below : value > mean + above ? mean + above : value;
}
