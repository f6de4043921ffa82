// The ON region's radius, in degrees: what lies within any of them, and which leave room for the OFF regions.
import { clamp, indices, intervalOf, rounded } from "../base/numbers.js";
import { cubicAt, minimumOf } from "../base/solve.js";
import { warning, type Warning } from "../base/warnings.js";
import { fastExp } from "../base/fast-exp.js";

/** 0.01 to 2.5 deg. The signal is worked out within these radii, and is smooth between them. */
export const LOG_RADII = indices(25).map((rung) => Math.log(0.01) + (rung * Math.LN10) / 10);
export const RADII = Float64Array.from(LOG_RADII, Math.exp);

/** From what lies within each of `RADII`, what lies within any radius between them, by its logarithm. */
export function radialCurve(within: ArrayLike<number>): (logRadius: number) => number {
  const whole = within[RADII.length - 1];
  const logs: number[] = [];
  // A ring-shaped or coarse PSF table may hold nothing within the smallest radii.
  for (let rung = 0; rung < RADII.length; rung++)
    logs.push(Math.log(Math.max(within[rung], 1e-30 * whole * RADII[rung] * RADII[rung] * RADII[rung])));
  return (log) => {
    const rung = intervalOf(LOG_RADII, log);
    return whole > 0 ? fastExp(clamp(cubicAt(LOG_RADII, logs, rung, log), logs[rung], logs[rung + 1])) : 0;
  };
}

/** 1 / α reflected regions and the ON region lie on one circle around the pointing, and touch at this radius. */
function fittingRadius(offset: number, onOffRatio: number): number {
  return offset * Math.sin(Math.PI / Math.max(1 / onOffRatio + 1, 2));
}

/** Of radii that do equally well, such as all that hold the whole PSF, this favours the smallest. */
const SMALL_RADIUS_BONUS = 1e-3;
/** With less room, as for a source on the axis, the OFF data must come from elsewhere, and set no limit. */
const LEAST_ROOM = 0.02;

/** The radius with the least `cost`, which takes its logarithm, among those that leave room for the OFF regions; to a `tolerance` in ln. */
export function bestRadius(
  cost: (logRadius: number) => number,
  offset: number,
  onOffRatio: number,
  tolerance = 0.005,
): number {
  const room = fittingRadius(offset, onOffRatio);
  const top = Math.min(LOG_RADII[RADII.length - 1], room < LEAST_ROOM ? Infinity : Math.log(room));
  return Math.exp(minimumOf((log) => cost(log) * (1 + SMALL_RADIUS_BONUS * log), LOG_RADII[0], top, tolerance));
}

export function offRegionWarnings(radius: number, offset: number, onOffRatio: number): Warning[] {
  const room = fittingRadius(offset, onOffRatio);
  if (!(radius > room * (1 + 1e-3))) return [];
  const fitting = radius <= offset ? Math.floor(Math.PI / Math.asin(radius / offset) + 1e-6) - 1 : 0;
  const regions = `${rounded(1 / onOffRatio, 3)} reflected OFF regions of ${rounded(radius, 3)} deg`;
  const text = `${regions} do not fit at an offset of ${offset} deg: there is room for ${fitting}, or for a radius of ${rounded(room, 3)} deg`;
  return [warning("off-regions", `${text}; with fewer, the significance is lower`)];
}
