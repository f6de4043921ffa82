// What the parts of `extrapolation=auto` share: formula (10) of docs/methods.md. Fields have shape (energies, rows).
import { sum } from "../../base/numbers.js";
import { shiftedBins } from "../../kernels/shift.js";
import { readShifted } from "../auto/energy-shift.js";
import type { AutoModel, AutoTemplate } from "../auto/model.js";
import type { Weight } from "../geometry/weights.js";

/** From the nearest point of the hull to the point. Inside the hull the two are one, and `trend` is empty. */
export interface Move {
  model: AutoModel;
  /** Those of the hull's point. */
  templates: readonly AutoTemplate[];
  /** v, by node. */
  trend: readonly Weight[];
  /** ln(E / TeV) and sec(zenith), as in `NodeTraits`: at the hull, and at the point. */
  hullThreshold: number;
  hullAirMass: number;
  threshold: number;
  airMass: number;
}

/** In ln. Templates that differ by more than this once they are lined up differ by their cuts or their noise. */
const GREATEST_TREND = 0.5;
/** In ln E: about one bin of a usual table, which takes out the noise between bins and leaves the shape. */
const TREND_SMOOTHING = 0.3;
/** For what is tuned anew at each node, so that a difference between nodes is as likely chance as trend. */
export const TUNED_SHARE = 0.5;

/** All of a small change, and less and less of a large one. */
export function damped(change: number): number {
  return change / Math.sqrt(1 + (change / GREATEST_TREND) ** 2);
}

/** A table read at ln E + `shift`, linearly; see `shiftedBins`. */
export function shiftedField(
  table: Float32Array,
  logEnergy: Float64Array,
  shift: number,
  fadeFrom?: number,
): Float64Array {
  const bins = shiftedBins(logEnergy, shift, fadeFrom);
  const field = new Float64Array(table.length);
  for (let start = 0; start < field.length; start += logEnergy.length)
    for (let bin = 0; bin < logEnergy.length; bin++) field[start + bin] = readShifted(bins, table, start, bin);
  return field;
}

/** For each bin, the normalised weights of the bins from `first` on. */
type Kernel = { first: number; weights: Float64Array }[];

const knownKernels = new WeakMap<Float64Array, Map<number, Kernel>>();

function gaussianKernel(logEnergy: Float64Array, width: number): Kernel {
  const byWidth = knownKernels.get(logEnergy) ?? new Map<number, Kernel>();
  const kernel =
    byWidth.get(width) ??
    Array.from(logEnergy, (center) => {
      const isNear = (log: number): boolean => Math.abs(log - center) < 5 * width;
      const heights = logEnergy.filter(isNear).map((log) => Math.exp(-0.5 * ((log - center) / width) ** 2));
      const total = sum(heights);
      return { first: logEnergy.findIndex(isNear), weights: heights.map((height) => height / total) };
    });
  knownKernels.set(logEnergy, byWidth.set(width, kernel));
  return kernel;
}

/** Each row's Gaussian mean along ln E, of standard deviation `width`. */
export function smoothed(field: Float64Array, logEnergy: Float64Array, width: number): Float64Array {
  const result = new Float64Array(field.length);
  gaussianKernel(logEnergy, width).forEach(({ first, weights }, bin) => {
    for (let start = 0; start < field.length; start += logEnergy.length) {
      let mean = 0;
      for (let at = 0; at < weights.length; at++) mean += weights[at] * field[start + first + at];
      result[start + bin] = mean;
    }
  });
  return result;
}

/** For each node, its field less the templates' weighted mean. A field is NaN where it has no value, and that gives 0. */
export function departures(
  { templates }: Move,
  fieldOf: (node: number) => Float64Array,
): (node: number) => Float64Array {
  const fields = new Map(templates.map(({ node }) => [node, fieldOf(node)]));
  const own = (node: number): Float64Array => fields.get(node) ?? fieldOf(node);
  const { length } = own(templates[0].node);
  const [sums, totals] = [new Float64Array(length), new Float64Array(length)];
  for (const { node, weight } of templates) {
    const field = own(node);
    for (let cell = 0; cell < length; cell++) {
      if (Number.isNaN(field[cell])) continue;
      sums[cell] += weight * field[cell];
      totals[cell] += weight;
    }
  }
  return (node) => {
    const apart = own(node).slice();
    for (let cell = 0; cell < length; cell++) apart[cell] = apart[cell] - sums[cell] / totals[cell] || 0;
    return apart;
  };
}

/** Σ weight × field, over one or more nodes. */
export function weightedSum(weights: readonly Weight[], fieldOf: (node: number) => Float64Array): Float64Array {
  let total = new Float64Array();
  for (const { node, weight } of weights) {
    const field = fieldOf(node);
    if (!total.length) total = new Float64Array(field.length);
    for (let cell = 0; cell < field.length; cell++) total[cell] += weight * field[cell];
  }
  return total;
}

/** T[f] = Σ vⱼ fⱼ: a field's change along the move. */
export function trendOf(move: Move, fieldOf: (node: number) => Float64Array): Float64Array {
  return weightedSum(move.trend, departures(move, fieldOf));
}

/** `share` of the trend, smoothed along energy and damped. */
export function smoothTrend(move: Move, share: number, fieldOf: (node: number) => Float64Array): Float64Array {
  const trend = smoothed(trendOf(move, fieldOf), move.model.logEnergy, TREND_SMOOTHING);
  for (let cell = 0; cell < trend.length; cell++) trend[cell] = damped(share * trend[cell]);
  return trend;
}

/** A node's table, read at the same distance from its threshold as the point's bins are from theirs. */
export function linedUp({ model, threshold }: Move, node: number, table: Float32Array, fades = false): Float64Array {
  return shiftedField(table, model.logEnergy, model.traits[node].threshold - threshold, fades ? threshold : Infinity);
}
