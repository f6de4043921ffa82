// How long a source must be observed.
import { rounded } from "../base/numbers.js";
import { minimumOf, rootOf } from "../base/solve.js";
import { warning, type Warning } from "../base/warnings.js";
import { requirePositive, requireThat } from "../irf/derived/checks.js";
import type { IrfSet } from "../irf/irf.js";
import { bestCuts, bestProgress, progressOf, type Cuts, type Demand } from "./best-cuts.js";
import { countsIn, exposed, regionWarnings, type Counts, type ExpectedCounts } from "./counts.js";
import { exposureRatios, requireBackground, type FrameOptions, type OnOffOptions } from "./frame.js";
import { USUAL_CRITERIA, USUAL_SIGNIFICANCE } from "./significance.js";
import { checkSource, type Source } from "./source.js";
import { BACKGROUND, foldIrfs, SIGNAL, signalError, tallyWarnings, totalOf, type Tally } from "./tally.js";

/** Why a significance is never reached. The last three can happen only along a track. */
export const NEVER_REASONS = [
  "no-signal",
  "fades",
  "time-limit",
  "background",
  "sets",
  "leaves-grid",
  "daylight",
] as const;
export type NeverReason = (typeof NEVER_REASONS)[number];

export interface DetectionOptions extends Source, OnOffOptions {
  /** By Li & Ma, over all bins. Default: 5. */
  significance?: number;
  /** In s. Default: 1e9, or 32 years. */
  maxLivetime?: number;
  /** Choose the bins, and the radius unless it is given, that detect soonest with 10 gamma rays that are 5% of the background. */
  optimise?: boolean;
}

export interface Detection extends Omit<ExpectedCounts, "bins" | "total"> {
  /** The one that was asked for. */
  significance: number;
  /** In s; NaN for never. */
  livetime: number;
  /** In ln: what the area's error does to the signal, and so to `livetime`. NaN unless a grid tells it. */
  errors: { signal: number; livetime: number };
  never?: { reason: NeverReason; detail: string };
  /** At `livetime`; for never, when the significance is highest. */
  total: Counts<number> & { livetime: number };
}

/** An observation that goes on for as long as it may. */
export interface Course {
  /** Live times in s, rising, between which its counts grow smoothly. The last is its end. */
  stages: readonly number[];
  after(livetime: number): Tally;
}

/** Where a search has ended. */
export interface Outcome {
  /** The options with the cuts that were used. */
  options: DetectionOptions;
  /** In s: of the detection, or else of the best that comes. */
  livetime: number;
  tally: Tally;
  never?: "fades" | "time-limit" | "background";
  /** −d ln livetime / d ln signal. */
  leverage: number;
  warnings: Warning[];
}

export const USUAL_MAX_LIVETIME = 1e9;
/** In ln: how far before its first stage's end a fading source may peak. */
const EARLIEST = 30;

/** When `progress` first reaches 1, to a `tolerance` in ln, or else when it is highest. */
function firstReach(
  stages: readonly number[],
  progress: (livetime: number) => number,
  mayFall: boolean,
  tolerance: number,
): { livetime: number; reached: boolean } {
  const known = new Map<number, number>();
  // In logarithms a steady source's progress is a straight line.
  const lead = (log: number): number => {
    if (!known.has(log)) known.set(log, Math.max(Math.log(progress(Math.exp(log))), -1e3));
    return known.get(log) as number;
  };
  const peakIn = (low: number, high: number): number => minimumOf((log) => -lead(log), low, high, Math.sqrt(tolerance));
  const ends = stages.map(Math.log);
  const reach = (high: number): { livetime: number; reached: true } => {
    let low = ends.findLast((end) => end < high) ?? high;
    for (let tries = 0; lead(low) >= 0 && tries < 20; tries++) low -= lead(low) + 2 ** tries;
    return { livetime: Math.exp(lead(low) < 0 ? rootOf(lead, low, high, tolerance) : low), reached: true };
  };
  const early = mayFall && lead(ends[0]) < 0 ? peakIn(ends[0] - EARLIEST, ends[0]) : ends[0];
  let best = early;
  for (const end of [early, ...ends]) {
    if (lead(end) >= 0) return reach(end);
    if (lead(end) >= lead(best)) best = end;
  }
  const stage = ends.indexOf(best);
  if (stage === ends.length - 1) return { livetime: stages[stage], reached: false };
  const peak = stage < 0 ? best : peakIn(ends[stage - 1] ?? early, ends[stage + 1]);
  return lead(peak) >= 0 ? reach(peak) : { livetime: Math.exp(lead(peak) > lead(best) ? peak : best), reached: false };
}

/** With `strict`, as best cuts must meet it. */
export function demandOf(options: Omit<DetectionOptions, keyof Source>, strict: boolean): Demand {
  const { significance = USUAL_SIGNIFICANCE, onRadius } = options;
  requirePositive("the significance", significance);
  return {
    significance,
    onRadius,
    onOffRatio: exposureRatios(options).onOffRatio,
    minEvents: strict ? USUAL_CRITERIA.minEvents : 0,
  };
}

export const BETTER_CUTS: Warning = warning(
  "better-cuts",
  "other cuts in energy and radius detect this source more than twice as soon; optimise=true finds them",
);

function chooseCuts(course: Course, options: DetectionOptions): { cuts: Cuts; options: DetectionOptions } {
  const cutsAfter = (livetime: number): Cuts => bestCuts(course.after(livetime), demandOf(options, true));
  const { livetime } = firstReach(course.stages, (time) => cutsAfter(time).progress, options.decay !== undefined, 0.02);
  const tally = course.after(livetime);
  const cuts = bestCuts(tally, demandOf(options, true));
  const energy = { edges: tally.frame.edges.slice(cuts.first, cuts.end + 1) };
  return { cuts, options: { ...options, energy, onRadius: cuts.radius ?? options.onRadius } };
}

/** `courseWith` begins the observation anew, with other cuts. The live time is found to a `tolerance` in ln. */
export function searchDetection(
  courseWith: (options: DetectionOptions & FrameOptions) => Course,
  asked: DetectionOptions,
  tolerance = 1e-10,
): Outcome {
  checkSource(asked);
  requirePositive("the longest live time", asked.maxLivetime ?? USUAL_MAX_LIVETIME);
  const open = courseWith({ ...asked, withRadii: true });
  const isCovered = !Number.isNaN(totalOf(open.after(open.stages[0]))[SIGNAL]);
  requireThat(isCovered, "the IRFs cover none of the energy bins in full; choose other bins");
  const { cuts, options } = asked.optimise ? chooseCuts(open, asked) : { cuts: undefined, options: asked };
  const course = cuts ? courseWith(options) : open;
  const demand = demandOf(options, cuts !== undefined);
  const progressIn = (tally: Tally, gain = 1): number => {
    const total = totalOf(tally);
    return progressOf(gain * total[SIGNAL], total[BACKGROUND], demand);
  };
  const { stages } = course;
  const { livetime, reached } = firstReach(
    stages,
    (time) => progressIn(course.after(time)),
    options.decay !== undefined,
    tolerance,
  );
  const tally = course.after(livetime);
  const fades = options.decay && livetime < (1 - 1e-3) * stages[stages.length - 1];
  const never = cuts?.standsOut === false ? "background" : reached ? undefined : fades ? "fades" : "time-limit";
  const growth = (other: number): number => Math.log(progressIn(tally) / other);
  const isLate =
    !cuts &&
    bestProgress(reached ? course.after(livetime / 2) : tally, demandOf(options, true)) >
      (reached ? 1 : 2 * progressIn(tally));
  const leverage = never ? NaN : growth(progressIn(tally, 0.99)) / growth(progressIn(course.after(0.99 * livetime)));
  return { options, livetime, tally, never, leverage, warnings: isLate ? [BETTER_CUTS] : [] };
}

/** Where a detection would not meet the other two criteria of a sensitivity. */
export function weakWarnings({ signal, background }: Pick<Counts<number>, "signal" | "background">): Warning[] {
  const { minEvents, backgroundFraction } = USUAL_CRITERIA;
  // Best cuts meet them only just.
  const isBelow = (least: number): boolean => signal < 0.98 * least;
  const few = `the significance rests on ${rounded(signal, 2)} gamma rays; ${minEvents} are usually required`;
  if (isBelow(minEvents)) return [warning("weak-detection", few)];
  const share = `${rounded((100 * signal) / background, 2)}% of the background, where ${100 * backgroundFraction}% is usually required`;
  return isBelow(backgroundFraction * background)
    ? [warning("weak-detection", `the excess is ${share}; a higher energy_min raises it`)]
    : [];
}

const CAUSES = {
  fades: "the source fades too fast",
  "time-limit": "the source is too faint",
  background: `no cuts make the excess ${100 * USUAL_CRITERIA.backgroundFraction}% of the background`,
};

/** `end` says what ends the observation, if that is not the longest live time. */
export function readDetection(outcome: Outcome, end?: { reason: NeverReason; cause: string }): Detection {
  const { options, livetime, tally, never, leverage } = outcome;
  const { significance, onOffRatio } = demandOf(options, false);
  const { offset, onRadius, edges } = tally.frame;
  const row = totalOf(tally);
  const total = { livetime, ...countsIn(row, onOffRatio) };
  const errors = { signal: signalError(row), livetime: leverage * signalError(row) };
  const warnings = [
    ...regionWarnings(tally, options),
    ...tallyWarnings(tally, "total"),
    ...(never ? [] : weakWarnings(total)),
    ...outcome.warnings,
  ];
  const found = { offset, onRadius, onOffRatio, edges, significance, livetime, errors, total, warnings };
  if (!never) return found;
  const { reason, cause } = never === "time-limit" && end ? end : { reason: never, cause: CAUSES[never] };
  const most = `the significance is at most ${rounded(total.significance, 3)}, after ${rounded(livetime, 4)} s`;
  const why: Detection["never"] =
    total.signal > 0
      ? { reason, detail: `${cause}; ${most}` }
      : { reason: "no-signal", detail: "no gamma ray of this spectrum is expected in the bins" };
  return { ...found, livetime: NaN, never: why };
}

/** At rates that do not change, but for a decay. */
export function steadyDetection(
  ratesWith: (options: DetectionOptions & FrameOptions) => Tally,
  asked: DetectionOptions,
): Detection {
  const courseWith = (options: DetectionOptions & FrameOptions): Course => {
    const rates = ratesWith(options);
    return {
      stages: [options.maxLivetime ?? USUAL_MAX_LIVETIME],
      after: (livetime) => exposed(rates, livetime, options),
    };
  };
  return readDetection(searchDetection(courseWith, asked));
}

/**
 * The live time after which `expectedCounts` has the significance in its total.
 * @example
 * const spectrum = { ...CRAB, amplitude: 0.05 * CRAB.amplitude };
 * const { livetime, never } = timeToDetection(demoIrfs({ zenith: 30 }), { spectrum, optimise: true });
 */
export function timeToDetection(irfs: IrfSet, options: DetectionOptions): Detection {
  requireBackground(irfs, "a time to detection");
  return steadyDetection((own) => foldIrfs(irfs, own, own), options);
}
