// An extended source. A gamma ray's distance from its centre is that of its origin and the PSF's, added as vectors.
import { clamp, indices, intervalOf, sum } from "../base/numbers.js";
import { cubicAt } from "../base/solve.js";
import { LOG_RADII, RADII } from "./radii.js";

/** In degrees: a Gaussian's σ, or the radius of an even disc. */
export type Extension = { sigma: number } | { radius: number };

const DISCS = 32;
const PIECES = 32;
/** In σ. */
const GAUSSIAN_REACH = 5.5;

/** A Gaussian is a pile of discs, whose radii R = uσ have the density u³ exp(−u² / 2) / 2. */
function discsOf(extension: Extension): { radius: number; weight: number }[] {
  if ("radius" in extension) return [{ radius: extension.radius, weight: 1 }];
  const sizes = indices(DISCS).map((k) => ((k + 0.5) * GAUSSIAN_REACH) / DISCS);
  const weights = sizes.map((size) => size ** 3 * Math.exp((-size * size) / 2));
  const total = sum(weights);
  return sizes.map((size, k) => ({ radius: size * extension.sigma, weight: weights[k] / total }));
}

/** The share of a disc that lies within `radius` of a place `apart` from its centre. */
function overlap(disc: number, radius: number, apart: number): number {
  if (apart >= disc + radius) return 0;
  if (apart <= Math.abs(disc - radius)) return Math.min((radius / disc) ** 2, 1);
  const segment = (own: number, other: number): number => {
    const angle = Math.acos(clamp((apart * apart + own * own - other * other) / (2 * apart * own), -1, 1));
    return own * own * (angle - Math.sin(2 * angle) / 2);
  };
  return (segment(disc, radius) + segment(radius, disc)) / (Math.PI * disc * disc);
}

/** In place: add `share` times the weights that read a point source's signal within `radius` from that within `RADII`. */
function addReading(weights: Float64Array, radius: number, share: number): void {
  const last = RADII.length - 1;
  if (radius <= RADII[0]) weights[0] += share * (radius / RADII[0]) ** 2;
  else if (radius >= RADII[last]) weights[last] += share;
  else {
    const [log, unit] = [Math.log(radius), new Array<number>(RADII.length).fill(0)];
    const rung = intervalOf(LOG_RADII, log);
    for (let near = Math.max(rung - 1, 0); near <= Math.min(rung + 2, last); unit[near++] = 0) {
      unit[near] = 1;
      weights[near] += share * cubicAt(LOG_RADII, unit, rung, log);
    }
  }
}

/**
 * Shape (RADII). Times a point source's signal C within each of `RADII`, they sum to the extended source's within `radius`:
 * −∫ C(ρ) dK(ρ), where K is the share of the source that lies within `radius` of a place ρ from its centre.
 */
export function blurWeights(extension: Extension, radius: number): Float64Array {
  const discs = discsOf(extension);
  const reach = discs[discs.length - 1].radius;
  const within = (apart: number): number => sum(discs.map((disc) => disc.weight * overlap(disc.radius, radius, apart)));
  // K is level up to `from`, and 0 beyond `to`.
  const from = discs.length > 1 ? Math.max(radius - reach, 0) : Math.abs(radius - reach);
  const width = (radius + reach - from) / PIECES;
  const weights = new Float64Array(RADII.length);
  for (let piece = 0, before = within(from); piece < PIECES; piece++) {
    const after = within(from + (piece + 1) * width);
    addReading(weights, from + (piece + 0.5) * width, before - after);
    before = after;
  }
  return weights;
}
