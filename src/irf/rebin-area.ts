// An effective area on other energy bins, such that a source's rate stays what it was.
import { clamp, indices, intervalOf } from "../base/numbers.js";
import { axisCenters, axisEdges, type Axis } from "./axis.js";

/** Events per ln E fall as E^-1.6 for the Crab, and much like that for most sources. */
const SPECTRAL_SLOPE = 1.6;
/** In TeV. They stand in for edges at 0 and infinity. */
const [LEAST_ENERGY, GREATEST_ENERGY] = [1e-6, 1e6];

function logEdges(axis: Axis): Float64Array {
  return axisEdges(axis).map((edge) => Math.log(clamp(edge, LEAST_ENERGY, GREATEST_ENERGY)));
}

/** ∫ exp(slope × x) dx from `low` to `high`. */
function integral(slope: number, low: number, high: number): number {
  return Math.abs(slope) < 1e-9 ? high - low : (Math.exp(slope * low) * Math.expm1(slope * (high - low))) / slope;
}

/** d ln A / d ln E in one bin: the harmonic mean of the secants to its filled neighbours, and 0 at a peak or a dip. */
function localSlope(area: Float64Array, centers: Float64Array, bin: number): number {
  const secants = [bin - 1, bin + 1]
    .map((other) => Math.log(area[other] / area[bin]) / (centers[other] - centers[bin]))
    .filter(Number.isFinite);
  if (secants.length < 2) return secants[0] ?? 0;
  const [before, after] = secants;
  return before * after > 0 ? (2 * before * after) / (before + after) : 0;
}

/**
 * Maps an area in m², shape (old bins), to shape (new bins). Each old bin is taken as a power law whose mean over the
 * spectrum is the bin's value. There is no area below the first bin; above the last it is missing (NaN).
 */
export function areaRebinner(from: Axis, to: Axis): (area: Float64Array) => Float64Array {
  const [old, edges] = [from, to].map(logEdges);
  const [oldCenters, centers] = [from, to].map((axis) => axisCenters(axis).map(Math.log));
  const isOpen = (bin: number): boolean => from.lo[bin] === 0 || from.hi[bin] === Infinity;
  const sources = Array.from(centers, (_, bin) =>
    indices(oldCenters.length).filter(
      (source) => Math.min(old[source + 1], edges[bin + 1]) - Math.max(old[source], edges[bin]) > 1e-5,
    ),
  );
  return (area) =>
    centers.map((center, bin) => {
      if (center > old[old.length - 1] || (center > old[0] && Number.isNaN(area[intervalOf(old, center)]))) return NaN;
      const flux = (low: number, high: number): number => integral(-SPECTRAL_SLOPE, low, high);
      let [rate, known] = [0, edges[bin] < old[0] - 1e-5 ? flux(edges[bin], Math.min(old[0], edges[bin + 1])) : 0];
      for (const source of sources[bin].filter((one) => !Number.isNaN(area[one]))) {
        const [start, stop] = [old[source], old[source + 1]];
        const [low, high] = [Math.max(start, edges[bin]), Math.min(stop, edges[bin + 1])];
        const slope = (isOpen(source) ? 0 : localSlope(area, oldCenters, source)) - SPECTRAL_SLOPE;
        const share = integral(slope, low - start, high - start) / integral(slope, 0, stop - start);
        rate += area[source] * flux(start, stop) * share;
        known += flux(low, high);
      }
      return rate / known;
    });
}
