// Cuts beyond the hull: formula (15) of docs/methods.md. Tables have shape (energies, offsets).
import { clamp, extent, sum } from "../../base/numbers.js";
import { CLASSES } from "../../irf/classes.js";
import { nearestFilled } from "../nearest-filled.js";
import { isFillValue, type ValueStack } from "../stack.js";
import { damped, departures, linedUp, shiftedField, trendOf, TUNED_SHARE, weightedSum, type Move } from "./trend.js";

/** A scale without ends, on which no trend leads out of the cuts' range. */
interface Scale {
  to(cut: number): number;
  back(value: number): number;
}

const ANGLE: Scale = { to: Math.log, back: Math.exp };
const GAMMANESS: Scale = { to: (cut) => Math.log(cut / (1 - cut)), back: (value) => 1 / (1 + Math.exp(-value)) };
const knownScales = new WeakMap<ValueStack, Scale>();

function scaleOf(stack: ValueStack, isReal: (cut: number) => boolean): Scale {
  if (CLASSES[stack.class].component !== "gh_cuts") return ANGLE;
  const known = knownScales.get(stack);
  if (known) return known;
  const [least, most] = extent(stack.tables.flatMap(([cuts]) => [...cuts].filter(isReal)));
  // A classifier's score may go as far as the templates show.
  const score: Scale = { to: (cut) => cut, back: (value) => clamp(value, Math.min(least, 0), Math.max(most, 1)) };
  const scale = least > 0 && most < 1 ? GAMMANESS : score;
  knownScales.set(stack, scale);
  return scale;
}

/**
 * (15) The hull's cuts with their trend, in place or moved with the threshold, as far as that brings a row's templates
 * together. No bin changes by more than its own cuts would along the step, so a cut that they share stays as it is.
 */
export function cutsBeyond(move: Move, stack: ValueStack, atHull: Float32Array): Float32Array {
  const { logEnergy } = move.model;
  const energies = logEnergy.length;
  const isReal = (cut: number): boolean => cut !== 0 && !isFillValue(stack, cut);
  const scale = scaleOf(stack, isReal);
  const onScale = (cuts: Float32Array): Float32Array =>
    Float32Array.from(
      nearestFilled(cuts.length, energies, (cell) => isReal(cuts[cell])),
      (cell) => (cell < 0 ? NaN : scale.to(cuts[cell])),
    );
  const apart = departures(move, (node) => Float64Array.from(onScale(stack.tables[node][0])));
  const inPlace = weightedSum(move.trend, apart);
  const shifted = trendOf(move, (node) => linedUp(move, node, onScale(stack.tables[node][0]), true));
  const sizes = move.trend.map(({ node, weight }) => ({ node, weight: Math.abs(weight) }));
  const limit = weightedSum(sizes, (node) => apart(node).map(Math.abs));
  const own = onScale(atHull);
  const moved = shiftedField(own, logEnergy, move.hullThreshold - move.threshold, move.threshold);
  const cuts = atHull.slice();
  for (let start = 0; start < cuts.length; start += energies) {
    const [before, after] = [inPlace, shifted].map((trend) => sum(trend.slice(start, start + energies).map(Math.abs)));
    const trust = Math.min(before / after, 1) ** 2 || 0;
    for (let cell = start; cell < start + energies; cell++) {
      if (!isReal(cuts[cell])) continue;
      const change =
        (1 - trust) * damped(TUNED_SHARE * inPlace[cell]) +
        trust * (moved[cell] - own[cell] + damped(TUNED_SHARE * shifted[cell]));
      cuts[cell] = scale.back(scale.to(cuts[cell]) + clamp(change, -limit[cell], limit[cell]));
    }
  }
  return cuts;
}
