// A run as weighted points of a grid.
import { rethrowWithin } from "../base/errors.js";
import { sum } from "../base/numbers.js";
import { locatePoint, type EstimateOptions } from "../grid/estimate.js";
import { hasTwins, type Grid } from "../grid/grid.js";
import { pointNames, resolveTwins } from "../grid/point.js";
import type { Point } from "../irf/gadf/position.js";
import { gaussRule, panelsOf, refinePanels, type Panel } from "./quadrature.js";
import { fromVector, toVector, type Horizontal, type Target } from "../sky/horizon.js";
import type { Interval } from "../time/gti.js";
import { formatTime, type Instant } from "../time/scales.js";
import { aboveHorizon, pointToward, roundAngle, roundAzimuth, type Track } from "./track.js";

export interface Sample {
  point: Point;
  /** Its share of the good time. */
  weight: number;
  time: Instant;
}

/** Plain data, from which a run's IRFs follow. */
export interface SampledRun {
  target?: Target;
  /** Merged. */
  gtis: Interval[];
  /** Two for each panel, in order of time; one for a moment. */
  samples: Sample[];
  /** Means over the good time; that of the azimuth is circular. */
  direction: Horizontal;
  point: Point;
  /** Some of the track is outside the grid. */
  extrapolated: boolean;
}

/** In s: how closely the moment is found at which the estimate jumps from one template to another. */
export const JUMP_RESOLUTION = 2;

function meanDirection(directions: (Horizontal & { weight: number })[]): Horizontal {
  const along = (axis: number): number =>
    sum(directions.map(({ azimuth, weight }) => weight * toVector(azimuth, 0)[axis]));
  return {
    zenith: roundAngle(sum(directions.map(({ zenith, weight }) => weight * zenith))),
    azimuth: roundAzimuth(fromVector([along(0), along(1), 0])[0]),
  };
}

/** The panels of a track that is above the horizon throughout, and inside the grid unless it may extrapolate. */
export function checkedPanels(
  grid: Grid,
  track: Track,
  gtis: Interval[],
  conditions: Point,
  options: EstimateOptions,
): { panels: Panel[]; extrapolated: boolean } {
  const smooth = panelsOf(track, gtis, pointNames(grid).includes("azimuth"));
  let extrapolated = false;
  /** Differs between two times if the estimate may jump between them. */
  const templatesAt = (time: Instant): string => {
    const point = pointToward(grid, aboveHorizon(track, time), conditions);
    const { weights, extrapolation } = locateAt(grid, point, time, options);
    extrapolated ||= extrapolation !== "none";
    const continuous = options.method !== "nearest" && (extrapolation === "none" || extrapolation === "auto");
    if (continuous && !hasTwins(grid)) return "";
    return String(
      resolveTwins(grid, weights, point)
        .map(({ node }) => node)
        .sort(),
    );
  };
  const panels = refinePanels(smooth, JUMP_RESOLUTION, ([start, stop]) => templatesAt(start) !== templatesAt(stop));
  return { panels, extrapolated };
}

function locateAt(grid: Grid, point: Point, time: Instant, options: EstimateOptions): ReturnType<typeof locatePoint> {
  try {
    return locatePoint(grid, point, options);
  } catch (error) {
    // Only a refusal is worth formatting the time for.
    rethrowWithin(`at ${formatTime(time)}`, error);
  }
}

/** `conditions` has the axes that do not follow from the pointing. Refuses a run that cannot be estimated. */
export function sampleRun(
  grid: Grid,
  track: Track,
  gtis: Interval[],
  conditions: Point,
  options: EstimateOptions,
): SampledRun {
  const checked = checkedPanels(grid, track, gtis, conditions, options);
  const moments = checked.panels.flatMap(gaussRule);
  const seconds = sum(moments.map((moment) => moment.seconds));
  const directions = moments.map((moment) => ({ ...track(moment.time), weight: moment.seconds / seconds }));
  const samples = directions.map((toward, k) => ({
    point: pointToward(grid, toward, conditions),
    weight: toward.weight,
    time: moments[k].time,
  }));
  const outside = samples.filter(({ point, time }) => locateAt(grid, point, time, options).extrapolation !== "none");
  const direction = meanDirection(directions);
  const point = pointToward(grid, direction, conditions);
  if ("b_delta" in point)
    point.b_delta = roundAngle(sum(samples.map((sample) => sample.weight * sample.point.b_delta)));
  return { gtis, samples, direction, point, extrapolated: checked.extrapolated || outside.length > 0 };
}
