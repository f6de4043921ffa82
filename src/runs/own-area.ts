// A stored run's own effective area beside the estimated one, by the counts of a Crab-like source.
import { unlessRefused } from "../base/errors.js";
import { indices, sum } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { estimate, methodAmongAll, type EstimateOptions } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { areaCurve } from "../irf/derived/area.js";
import { chooseOffset } from "../irf/derived/defaults.js";
import { safeEnergyThreshold } from "../irf/derived/threshold.js";
import type { Point } from "../irf/gadf/position.js";
import type { Irf } from "../irf/irf.js";

const SAME_COUNTS = 0.05;
const INDEX = 2.6;
/** Factors on the threshold: 20 a decade, over the two decades that hold nearly all counts. */
const STEPS = indices(40).map((step) => 10 ** ((step + 0.5) / 20));

/** Small, as a data store keeps one for each run. */
export interface OwnArea {
  /** In TeV and deg. */
  threshold: number;
  offset: number;
  pointLike: boolean;
  /** In m², at `STEPS`; NaN beyond the table. */
  areas: number[];
}

const areasOf = (aeff: Irf, threshold: number, offset: number): number[] =>
  areaCurve(
    aeff,
    STEPS.map((step) => step * threshold),
    offset,
  );

export function ownAreaOf(aeff: Irf): OwnArea {
  const [offset, stated] = [chooseOffset(aeff), Number(aeff.keywords.LO_THRES)];
  const threshold = stated > 0 ? stated : safeEnergyThreshold(aeff, { offset });
  return { threshold, offset, pointLike: aeff.pointLike, areas: areasOf(aeff, threshold, offset) };
}

/** Scales are left out, as they change the area on purpose. */
export function ownAreaWarnings(
  grid: Grid,
  { point, method, extrapolation }: EstimateOptions & { point: Point },
  own: OwnArea,
): Warning[] {
  if (grid.components.aeff?.frame.pointLike !== own.pointLike) return [];
  const aeff = unlessRefused(
    () => estimate(grid, "aeff", point, { method: methodAmongAll(grid, "aeff", method), extrapolation }).irf,
  );
  const ours = aeff ? areasOf(aeff, own.threshold, own.offset) : [];
  const shared = indices(ours.length).filter((bin) => Number.isFinite(ours[bin] + own.areas[bin]));
  const [found, expected] = [ours, own.areas].map((areas) =>
    sum(shared.map((bin) => areas[bin] * STEPS[bin] ** (1 - INDEX))),
  );
  const change = found / expected - 1;
  if (!(Math.abs(change) > SAME_COUNTS)) return [];
  const size = `${Math.round(100 * Math.abs(change))}% ${change > 0 ? "more" : "fewer"}`;
  return [
    warning(
      "events-mismatch",
      `this area gives a Crab-like source ${size} counts than the run's own area in its store`,
    ),
  ];
}
