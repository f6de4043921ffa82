// Energy thresholds in TeV: by the rate of gamma rays, and by the criteria of gammapy's SafeMaskMaker.
import { indices } from "../../base/numbers.js";
import { cubicAt } from "../../base/solve.js";
import { axisCenters, axisEdges, type Axis } from "../axis.js";
import type { Irf } from "../irf.js";
import { requireFraction, requireKind } from "./checks.js";
import { chooseOffset } from "./defaults.js";
import { binBiases } from "./migration.js";
import { areaAtOffset } from "./area.js";
import { warning, type Warning } from "../../base/warnings.js";

export interface ThresholdOptions {
  /** In deg. Default: 0.5, or the nearest bin's centre if the table does not reach there. */
  offset?: number;
  /** Of the peak area. Default: 0.1. */
  fraction?: number;
}

/** Where `values`, linear in ln E between the centres, meets `level` just below `bin`; without a value before, that bin's lower edge. */
function crossing(axis: Axis, values: ArrayLike<number>, bin: number, level: number): number {
  const centers = axisCenters(axis);
  if (bin === 0 || Number.isNaN(values[bin - 1])) return axisEdges(axis)[bin] || centers[bin];
  const share = (level - values[bin - 1]) / (values[bin] - values[bin - 1]);
  return centers[bin - 1] * (centers[bin] / centers[bin - 1]) ** share;
}

/** In m²; shape (energy bins). */
function areaAt(aeff: Irf, offset?: number): Float64Array {
  requireKind(aeff, "aeff");
  return areaAtOffset(aeff, chooseOffset(aeff, offset))?.map((area) => area || 0) ?? aeff.axes[0].lo.map(() => 0);
}

/** The lowest true energy at which the area reaches a fraction of its peak ("aeff-max"). NaN if it is 0 throughout. */
export function safeEnergyThreshold(aeff: Irf, { offset, fraction = 0.1 }: ThresholdOptions = {}): number {
  const area = areaAt(aeff, offset);
  requireFraction("the fraction of the peak area", fraction);
  const level = fraction * area.reduce((peak, value) => Math.max(peak, value), 0);
  const first = area.findIndex((value) => value >= level);
  return level > 0 ? crossing(aeff.axes[0], area, first, level) : NaN;
}

/** HEGRA's Crab Nebula (Aharonian et al. 2004, ApJ 614, 897), the power law that thresholds are usually quoted for. */
const CRAB_INDEX = 2.62;
/** The peak is the centroid of what lies above this share of the maximum, so it does not hop between bins. */
const PEAK_LEVEL = 0.9;
const PEAK_STEPS = 24;
/** Of the most gamma rays per ln E. Below a bin with fewer lie only stray events, which E^-2.62 would blow up. */
const STRAY_LEVEL = 0.02;

/**
 * The true energy at which dN/dE of the gamma rays detected from a Crab-like source peaks. NaN if the area is 0
 * throughout.
 * @example
 * rateEnergyThreshold(estimate(grid, "aeff", { zenith: 40 }).irf, { offset: 0.5 });
 */
export function rateEnergyThreshold(aeff: Irf, { offset }: Pick<ThresholdOptions, "offset"> = {}): number {
  return ratePeak(aeff, offset).energy;
}

export const THRESHOLD_IS_BOUND: Warning = warning(
  "threshold-bound",
  "the rate of gamma rays is highest in the area's first bin, so energy_threshold_rate is only an upper bound",
);

/** `rateEnergyThreshold`, and whether it is only a bound, as the true peak may lie below the table. */
export function ratePeak(aeff: Irf, offset?: number): { energy: number; isBound: boolean } {
  const area = areaAt(aeff, offset);
  const { lo, hi } = aeff.axes[0];
  const centers = axisCenters(aeff.axes[0]);
  const closed = indices(lo.length).filter((bin) => lo[bin] > 0 && hi[bin] < Infinity);
  const perLog = closed.map((bin) => Math.max(area[bin], 0) * centers[bin] ** (1 - CRAB_INDEX));
  const most = Math.max(...perLog);
  if (!(most > 0)) return { energy: NaN, isBound: false };
  if (closed.length === 1) return { energy: centers[closed[0]], isBound: true };
  const first = perLog.slice(0, perLog.indexOf(most)).findLastIndex((rate) => rate < STRAY_LEVEL * most);
  const rates = perLog.map((rate, at) => (at < first ? 0 : rate / centers[closed[at]]));
  const logs = closed.map((bin) => Math.log(centers[bin]));
  const high = Math.max(...rates) / 2;
  const curve: { log: number; rate: number; width: number }[] = [];
  for (let at = 0; at + 1 < logs.length; at++) {
    if (Math.max(rates[at], rates[at + 1]) < high) continue;
    const width = (logs[at + 1] - logs[at]) / PEAK_STEPS;
    for (let step = 0.5; step < PEAK_STEPS; step++) {
      const log = logs[at] + step * width;
      curve.push({ log, rate: cubicAt(logs, rates, at, log), width });
    }
  }
  const level = PEAK_LEVEL * curve.reduce((peak, { rate }) => Math.max(peak, rate), 0);
  let [moment, weight] = [0, 0];
  for (const { log, rate, width } of curve) {
    moment += Math.max(rate - level, 0) * width * log;
    weight += Math.max(rate - level, 0) * width;
  }
  return { energy: Math.exp(moment / weight), isBound: rates[0] === 2 * high };
}

const MOST_BIAS = 0.1;

/**
 * The reconstructed energy at which the bias has fallen to 10% ("edisp-bias"); NaN if it never does. Thinly filled
 * bins make the bias cross that level more than once, so this is the start of the longest stretch below it.
 */
export function biasThreshold(edisp: Irf, offset: number): number {
  const [energy] = edisp.axes;
  const biases = binBiases(edisp, offset);
  let [start, best, longest] = [0, 0, 0];
  biases.forEach((bias, bin) => {
    if (!(bias <= MOST_BIAS)) start = bin + 1;
    else if (bin + 1 - start > longest) [best, longest] = [start, bin + 1 - start];
  });
  if (!longest) return NaN;
  return crossing(energy, biases, best, MOST_BIAS) * (1 + (biases[best - 1] > MOST_BIAS ? MOST_BIAS : biases[best]));
}
