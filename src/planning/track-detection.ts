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
import { Exposure, sampleTimes } from "./exposure.js";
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
/** Relative, in significance. */
const AGREEMENT = 2e-4;
const MOST_ROUNDS = 4;
const TOLERABLE = 0.01;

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
  const ratesToward = map.ratesOf(spectrum);

  /** The map is a little off the run's average IRFs, which `counts` uses; these factors make up for that. */
  const factors = { signal: 1, background: 1 };
  const expose = (): Exposure => {
    const exposure = new Exposure({ decay, origin, onOffRatio, significance });
    const ratesAt = (time: Instant) => {
      const { signal, background } = ratesToward(track(time));
      return { signal: signal * factors.signal, background: background * factors.background };
    };
    for (const samples of usable.map((gti) => sampleTimes(gti, { decay, origin })))
      for (let k = 1; k < samples.length && !exposure.detected; k++) {
        const step = samples.slice(k - 1, k + 1);
        exposure.add(step, step.map(ratesAt));
      }
    return exposure;
  };

  for (let round = 1; ; round++) {
    const { detected, best, total: all } = expose();
    const reached = detected ?? best;
    const spent = clipGtis(usable, origin, toMilliseconds(reached.time));
    const gtis: Interval[] = goodTime(spent) ? spent : [[origin, origin]];
    const { livetime } = reached;
    const { answer, counts } = countSelection(grid, selectionOf(gtis), { ...options, livetime: livetime || 1 });
    requireCounted(counts);
    const misfit = livetime ? Math.abs(counts.total.significance / reached.significance - 1) : 0;
    if (misfit > AGREEMENT && round < MOST_ROUNDS) {
      factors.signal *= counts.total.signal / reached.signal;
      factors.background *= counts.total.background / reached.background;
      continue;
    }
    const { offset, onRadius, edges } = counts;
    const total = { livetime, ...(livetime ? counts.total : { signal: 0, background: 0, significance: 0 }) };
    const warnings = [
      ...counts.warnings,
      ...(detected ? detectionWarnings(total) : []),
      ...(misfit > TOLERABLE ? ["the time is rough, as the response changes abruptly; `total` holds for it"] : []),
      ...skyWarnings(grid, gtis, options),
    ];
    const common = { offset, onRadius, onOffRatio, edges, significance, total, gtis, answer, warnings };
    if (detected) return { ...common, livetime };
    const cause = `${end.cause} at ${formatTime(end.time)}`;
    const fades = decay && best.time < all.time;
    const never = usable.length
      ? neverBecause(fades ? "fades" : end.reason, cause, total)
      : { reason: end.reason, detail: cause };
    return { ...common, livetime: NaN, never };
  }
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
