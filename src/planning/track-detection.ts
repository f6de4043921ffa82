// How long a target must be followed from a start time.
import { rounded } from "../base/numbers.js";
import { warning } from "../base/warnings.js";
import type { Answer } from "../grid/answer.js";
import type { Origin } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { pointNames } from "../grid/point.js";
import { GridResponse, requireSignificance } from "../grid/response.js";
import { requireThat } from "../irf/derived/checks.js";
import {
  readDetection,
  searchDetection,
  USUAL_MAX_LIVETIME,
  type Course,
  type Detection,
  type DetectionOptions,
} from "../response/detection.js";
import { exposureRatios, type FrameOptions } from "../response/frame.js";
import { added, optionsFor, steppedSource, type Tally } from "../response/tally.js";
import { momentsOf, ratesFor } from "../runs/moments.js";
import { placeTrack, type PlacementOptions } from "../runs/placement.js";
import { panelsOf } from "../runs/quadrature.js";
import { sampleRun } from "../runs/sampling.js";
import { followTarget, otherConditions, siteOf, type Track } from "../runs/track.js";
import type { Target } from "../sky/horizon.js";
import { clipGtis, goodTime, spanOf, timeAfter, type Interval } from "../time/gti.js";
import { DAY, formatTime, toMilliseconds, type Instant } from "../time/scales.js";
import { firstVisit, type VisitLimits } from "./visit.js";

export interface TrackDetectionOptions extends DetectionOptions, Omit<PlacementOptions, "pointing">, VisitLimits {}

export interface TrackDetection extends Detection {
  /** The time that `total` is for. */
  gtis: Interval[];
  /** The origin of the IRFs over that time. */
  answer: Answer<Origin>;
}

/** In ln: a few milliseconds of a minute. */
const TOLERANCE = 1e-5;
/** In s. Times are resolved to this. */
const SHORTEST = 1e-3;

/** The sum over a track's moments, panel by panel and only as far as it is asked for. A decay is counted from `origin`. */
function courseAlong(
  grid: Grid,
  track: Track,
  usable: Interval[],
  origin: Instant,
  options: TrackDetectionOptions & FrameOptions,
): Course {
  const { liveFraction } = exposureRatios(options);
  const responses = new GridResponse(grid, optionsFor(options, options));
  const source = steppedSource(options, responses.frame);
  const panels = panelsOf(track, usable, pointNames(grid).includes("azimuth"));
  const after = (before: Tally | undefined, panel: Interval[], seconds: number): Tally => {
    const part = clipGtis(panel, -Infinity, timeAfter(panel, Math.max(seconds, SHORTEST)));
    const run = sampleRun(grid, track, part, otherConditions(options.conditions ?? {}), options);
    const { rates } = responses.over(momentsOf(run, options.decay, origin), source, options.withRadii);
    return added(before, rates, seconds, liveFraction * seconds);
  };
  let passed = 0;
  const ends = panels.map((panel) => (passed += goodTime(panel)));
  const sums: Tally[] = [];
  const sumUpTo = (last: number): Tally | undefined => {
    for (let k = sums.length; k <= last; k++) sums.push(after(sums[k - 1], panels[k], goodTime(panels[k])));
    return sums[last];
  };
  return {
    stages: ends.map((ontime) => liveFraction * ontime),
    after(livetime) {
      const ontime = Math.min(livetime / liveFraction, passed);
      const k = ends.findIndex((end) => end > ontime * (1 - 1e-12));
      const isWhole = ontime > ends[k] * (1 - 1e-12);
      return (isWhole && sumUpTo(k)) || after(sumUpTo(k - 1), panels[k], ontime - (ends[k - 1] ?? 0));
    },
  };
}

/**
 * The live time after which a target that is followed through `times`, or for up to a day from a start time, has the
 * significance. The response changes along the track. A target that cannot yet be observed is waited for.
 * @example
 * const crab = { ra: 83.633, dec: 22.014 };
 * const { livetime, never } = detectAlongTrack(grid, crab, parseTime("2025-01-01T22:00Z"), { spectrum: CRAB });
 */
export function detectAlongTrack(
  grid: Grid,
  target: Target,
  times: Instant | Interval[],
  options: TrackDetectionOptions,
): TrackDetection {
  const { conditions = {}, maxLivetime = USUAL_MAX_LIVETIME } = options;
  const { liveFraction } = exposureRatios(options);
  requireSignificance(grid);
  requireThat(maxLivetime >= SHORTEST, `along a track, the longest live time must be at least ${SHORTEST} s`);
  const allowed: Interval[] = typeof times === "number" ? [[times, times + 2 * DAY]] : times;
  const origin = allowed[0][0];
  const track = followTarget(target, siteOf(grid));
  // A run has at most a day of good time.
  const { usable, end } = firstVisit(grid, target, allowed, Math.min(maxLivetime / liveFraction, DAY), options);
  const countsOver = (
    gtis: Interval[],
    own: DetectionOptions,
    livetime: number,
  ): { tally: Tally; answer: Answer<Origin> } => {
    const { selection } = placeTrack(grid, track, { target, gtis }, conditions, options);
    const { rates, answer } = ratesFor(grid, selection, own, origin);
    return { tally: added(undefined, rates, livetime / liveFraction, livetime), answer };
  };
  if (!usable.length) {
    // This refuses a start that is below the horizon or outside the grid.
    const gtis: Interval[] = [[origin, origin]];
    const { tally, answer } = countsOver(gtis, options, 0);
    const nothing = readDetection({ options, livetime: 0, tally, never: "time-limit", leverage: NaN, warnings: [] });
    return { ...nothing, never: { reason: end.reason, detail: end.cause }, gtis, answer };
  }
  const outcome = searchDetection(
    (own) => courseAlong(grid, track, usable, origin, { ...options, ...own }),
    options,
    TOLERANCE,
  );
  const stop = toMilliseconds(timeAfter(usable, Math.max(outcome.livetime / liveFraction, SHORTEST)));
  const gtis = clipGtis(usable, origin, stop);
  const { tally, answer } = countsOver(gtis, outcome.options, outcome.livetime);
  const found = readDetection({ ...outcome, tally }, end);
  const [begin] = spanOf(usable);
  const waited = `the observation begins at ${formatTime(begin)}, after ${rounded(begin - origin, 4)} s, when the target can first be observed`;
  return {
    ...found,
    warnings: [...(begin > origin ? [warning("waits", waited)] : []), ...found.warnings],
    gtis,
    answer,
  };
}
