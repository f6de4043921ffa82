// How long a target must be followed from a start time.
import { rounded } from "../base/numbers.js";
import type { Answer } from "../grid/answer.js";
import type { Grid } from "../grid/grid.js";
import { checkSource } from "../irf/derived/counts.js";
import {
  checkDetection,
  detectionWarnings,
  neverBecause,
  requireCounted,
  USUAL_MAX_LIVETIME,
  type Detection,
  type DetectionOptions,
  type NeverReason,
} from "../irf/derived/detection.js";
import { USUAL_ON_OFF_RATIO } from "../irf/derived/fold.js";
import { USUAL_SIGNIFICANCE } from "../irf/derived/significance.js";
import { spectrumRange } from "../irf/derived/spectrum.js";
import type { Point } from "../irf/gadf/position.js";
import { planTrack, type PlanOptions } from "../runs/plan.js";
import { followTarget, siteOf } from "../runs/track.js";
import { toVector, type Target } from "../sky/horizon.js";
import { clipGtis, goodTime, type Interval } from "../time/gti.js";
import { DAY, formatTime, toMilliseconds, type Instant } from "../time/scales.js";
import { countingIrfs, countSelection } from "./counting-irfs.js";
import { searchByCounts, searchByRates, type Counted } from "./detection-search.js";
import { sampleTimes } from "./exposure.js";
import { stretchesOf } from "./intervals.js";
import { rateMapOf, type RateMap } from "./rate-map.js";
import { aboveZenith, sunBelow, USUAL_SUN_ALTITUDE } from "./windows.js";

export interface TrackDetectionOptions extends DetectionOptions, Omit<PlanOptions, "pointing"> {
  /** The axes that do not follow from the pointing. */
  conditions?: Point;
  /** In deg: the observation ends when the Sun rises above this. Default: the Sun is only warned of. */
  sunAltitudeMax?: number;
}

export interface TrackDetection extends Detection {
  /** The time that `total` is for. */
  gtis: Interval[];
  /** The origin of the IRFs over that time. */
  answer: Answer;
}

interface End {
  time: Instant;
  reason: NeverReason;
  cause: string;
}

/** In deg: just above the horizon, as a run must be. */
const SETTING_ZENITH = 89.99;

/** The first moment at which the observation cannot go on. */
function endOf(grid: Grid, map: RateMap, target: Target, gtis: Interval[], options: TrackDetectionOptions): End {
  const { sunAltitudeMax, maxLivetime = USUAL_MAX_LIVETIME } = options;
  const site = siteOf(grid);
  const track = followTarget(target, site);
  // A run has at most a day of good time.
  let left = Math.min(maxLivetime, DAY);
  let end: End | undefined;
  for (const [start, stop] of gtis) {
    end = { time: Math.min(stop, start + left), reason: "time-limit", cause: "the time allowed ends" };
    const limit = (reason: NeverReason, cause: string, allowed: (span: Interval) => Interval | undefined): void => {
      const until = end?.time ?? stop;
      const [from, to] = allowed([start, until]) ?? [start, start];
      if (from > start || to < until) end = { time: from > start ? start : to, reason, cause };
    };
    if (sunAltitudeMax !== undefined)
      limit("daylight", `the Sun is above ${sunAltitudeMax} deg`, (span) => sunBelow(site, sunAltitudeMax, span)[0]);
    limit(
      "sets",
      "the target sets",
      (span) => aboveZenith(toVector(target.ra, target.dec), site, SETTING_ZENITH, [span])[0],
    );
    limit("leaves-grid", "the target leaves the grid", (span) => {
      const [first] = stretchesOf(sampleTimes(span), (time) => map.coverage(track(time)) !== "refused");
      return first.state ? first.span : undefined;
    });
    left -= stop - start;
    if (end.time < stop || left <= 0) break;
  }
  return end as End;
}

/**
 * The live time after which a target that is followed through `times`, or for up to a day from a start time, has the
 * significance. The response changes along the track, and there is no dead time. The start must be within the grid.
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
  const {
    spectrum,
    decay,
    conditions = {},
    significance = USUAL_SIGNIFICANCE,
    onOffRatio = USUAL_ON_OFF_RATIO,
  } = options;
  const allowed: Interval[] = typeof times === "number" ? [[times, times + DAY]] : times;
  const origin = allowed[0][0];
  const track = followTarget(target, siteOf(grid));
  const selectionOf = (gtis: Interval[]) => planTrack(grid, track, { target, gtis }, conditions, options).selection;
  checkSource(options);
  checkDetection(countingIrfs(grid, selectionOf([[origin, origin]]), options.offset).irfs, options);
  const map = rateMapOf(grid, { ...options, range: spectrumRange(spectrum) });
  const end = endOf(grid, map, target, allowed, options);
  const usable = clipGtis(allowed, origin, end.time);
  const countsAfter = (livetime: number): Counted => {
    const spent = clipGtis(usable, origin, toMilliseconds(timeAfter(usable, livetime) ?? origin));
    const gtis: Interval[] = goodTime(spent) ? spent : [[origin, origin]];
    return { gtis, ...countSelection(grid, selectionOf(gtis), { ...options, livetime: livetime || 1 }) };
  };
  const search = { usable, countsAfter, decay, origin, onOffRatio, significance };
  const found = searchByRates(search, map.ratesOf(spectrum), track) ?? searchByCounts(search);
  const { livetime, detected, gtis, answer, counts } = found;
  requireCounted(counts);
  const { offset, onRadius, edges } = counts;
  const total = { livetime, ...(livetime ? counts.total : { signal: 0, background: 0, significance: 0 }) };
  const warnings = [
    ...counts.warnings,
    ...(detected ? detectionWarnings(total) : []),
    ...skyWarnings(grid, gtis, options),
  ];
  const common = { offset, onRadius, onOffRatio, edges, significance, total, gtis, answer, warnings };
  if (detected) return { ...common, livetime };
  const cause = `${end.cause} at ${formatTime(end.time)}`;
  const fades = decay && livetime < goodTime(usable) - 1e-3;
  const never = usable.length
    ? neverBecause(fades ? "fades" : end.reason, cause, total)
    : { reason: end.reason, detail: cause };
  return { ...common, livetime: NaN, never };
}

/** The moment at which so many seconds of good time have passed; undefined without any. */
function timeAfter(gtis: readonly Interval[], seconds: number): Instant | undefined {
  let left = seconds;
  for (const [start, stop] of gtis) {
    if (left <= stop - start) return start + left;
    left -= stop - start;
  }
  return gtis.at(-1)?.[1];
}

function skyWarnings(grid: Grid, gtis: Interval[], { sunAltitudeMax }: TrackDetectionOptions): string[] {
  const ontime = goodTime(gtis);
  if (sunAltitudeMax !== undefined || !ontime) return [];
  const bright = ontime - goodTime(gtis.flatMap((gti) => sunBelow(siteOf(grid), USUAL_SUN_ALTITUDE, gti)));
  const advice = "sun_altitude_max ends the observation at dawn";
  return bright > 1e-3
    ? [`the Sun is above ${USUAL_SUN_ALTITUDE} deg for ${rounded(bright, 4)} s of this time; ${advice}`]
    : [];
}
