// Split a run into intervals within which one IRF is good enough.
import { checkpoint } from "../base/checkpoint.js";
import { IrfError } from "../base/errors.js";
import { indices, intervalOf } from "../base/numbers.js";
import { estimateAll, type EstimateOptions } from "../grid/estimate.js";
import { componentsOf, type Grid } from "../grid/grid.js";
import { irfDistance } from "../irf/distance.js";
import type { Point } from "../irf/gadf/position.js";
import type { IrfSet } from "../irf/irf.js";
import { tabulatePsf } from "../irf/psf-models.js";
import { irfsOf } from "./estimate-run.js";
import { checkedPanels, JUMP_RESOLUTION } from "./sampling.js";
import { clipGtis, spanOf, type Interval } from "../time/gti.js";
import { toMilliseconds, type Instant } from "../time/scales.js";
import { pointToward, type Track } from "./track.js";

const MAX_INTERVALS = 1000;
const MOST_RETRIES = 4;
const RESPONSE = ["aeff", "edisp", "psf"] as const;

function tooMany(what: string): IrfError {
  return new IrfError("invalid-parameter", `this gives more than ${MAX_INTERVALS} intervals; take a larger ${what}`);
}

/** The GTIs between each two consecutive cuts. A stretch without good time is left out. */
function cutAt(gtis: Interval[], cuts: Instant[]): Interval[][] {
  const [start, stop] = spanOf(gtis);
  const edges = [start, ...cuts.map(toMilliseconds), stop];
  return edges
    .slice(1)
    .map((end, k) => clipGtis(gtis, edges[k], end))
    .filter((part) => part.length);
}

/** Cut merged GTIs every `step` seconds from their start. */
export function splitByStep(gtis: Interval[], step: number): Interval[][] {
  const [origin] = spanOf(gtis);
  const cuts = new Set<number>();
  for (const [start, stop] of gtis) {
    for (let k = Math.floor((start - origin) / step); origin + k * step < stop; k++) {
      if (cuts.add(origin + k * step).size > MAX_INTERVALS) throw tooMany("step");
    }
  }
  return cutAt(gtis, [...cuts]);
}

/** The greatest `irfDistance` among AEFF, EDISP and PSF; for a grid with none of them, among what it has. */
function change(before: IrfSet, after: IrfSet): number {
  const earlier = Object.values(before);
  return Math.max(...Object.values(after).map((irf, k) => irfDistance(earlier[k], irf, after.aeff) || 0));
}

/**
 * Intervals of equal change, in which the response changes by at most `tolerance`. Change is added up along
 * the track, so it also counts where the zenith turns round at culmination.
 */
export function splitByTolerance(
  grid: Grid,
  track: Track,
  gtis: Interval[],
  conditions: Point,
  tolerance: number,
  options: EstimateOptions = {},
): Interval[][] {
  const response = RESPONSE.filter((component) => grid.components[component]);
  const irfsAt = (time: Instant): IrfSet => {
    checkpoint();
    const point = pointToward(grid, track(time), conditions);
    const irfs = irfsOf(estimateAll(grid, point, options, response.length ? response : componentsOf(grid)));
    return irfs.psf ? { ...irfs, psf: tabulatePsf(irfs.psf) } : irfs;
  };
  const spans = checkedPanels(grid, track, gtis, conditions, options).panels.map(spanOf);
  const times = [...new Set(spans.flatMap(([start, stop]) => [start, (start + stop) / 2, stop]))];
  const changed = [0];
  let before = irfsAt(times[0]);
  for (const time of times.slice(1)) {
    const after = irfsAt(time);
    changed.push(changed[changed.length - 1] + change(before, after));
    before = after;
  }
  const total = changed[changed.length - 1];
  const splitInto = (count: number): { parts: Interval[][]; worst: number } => {
    if (count > MAX_INTERVALS) throw tooMany("tolerance");
    const cuts = indices(count - 1).map((cut) => {
      const level = (total * (cut + 1)) / count;
      const k = intervalOf(changed, level);
      return times[k] + ((times[k + 1] - times[k]) * (level - changed[k])) / (changed[k + 1] - changed[k]);
    });
    // Where the estimate jumps, many cuts fall together.
    const parts = cutAt(
      gtis,
      cuts.filter((cut, k) => k === 0 || cut - cuts[k - 1] >= JUMP_RESOLUTION),
    );
    const changes = parts.map((part) => {
      const [first, last] = spanOf(part).map(irfsAt);
      return Math.max(change(first, last), change(last, first));
    });
    return { parts, worst: Math.max(...changes) };
  };

  // The bins that count move with the threshold, so the sum can fall a few per cent short. No count gets rid of a jump.
  let count = Math.max(Math.ceil(total / tolerance), 1);
  let best = splitInto(count);
  for (let tries = 0; tries < MOST_RETRIES && best.worst > tolerance; tries++) {
    count = Math.ceil(count * Math.min(best.worst / tolerance, 1.2));
    const finer = splitInto(count);
    if (finer.worst <= tolerance || finer.worst < 0.99 * best.worst) best = finer;
  }
  return best.parts;
}
