// How long a point source must be observed, under conditions that do not change.
import { rounded } from "../../base/numbers.js";
import { minimumOf, rootOf } from "../../base/solve.js";
import type { IrfSet } from "../irf.js";
import { requirePositive, requireThat } from "./checks.js";
import { countsOf, expectedCounts, type Counts, type ExpectedCounts, type Source } from "./counts.js";
import { requireBackground, type OnOffOptions } from "./fold.js";
import { USUAL_SENSITIVITY } from "./sensitivity.js";
import { USUAL_SIGNIFICANCE } from "./significance.js";
import { checkDecay, meanDecay } from "./spectrum.js";

/** Why a significance is never reached. Only the first three can happen at a fixed point. */
export const NEVER_REASONS = ["no-signal", "fades", "time-limit", "sets", "leaves-grid", "daylight"] as const;
export type NeverReason = (typeof NEVER_REASONS)[number];

export interface DetectionOptions extends Source, OnOffOptions {
  /** By Li & Ma, over all bins. Default: 5. */
  significance?: number;
  /** In s. Default: 1e9, or 32 years. */
  maxLivetime?: number;
}

export interface Detection extends Omit<ExpectedCounts, "bins" | "total"> {
  /** The one that was asked for. */
  significance: number;
  /** In s; NaN for never. */
  livetime: number;
  never?: { reason: NeverReason; detail: string };
  /** At `livetime`; for never, when the significance is highest. */
  total: Counts<number> & { livetime: number };
}

export const USUAL_MAX_LIVETIME = 1e9;

export function checkDetection(irfs: IrfSet, options: DetectionOptions): void {
  requirePositive("the significance", options.significance ?? USUAL_SIGNIFICANCE);
  requirePositive("the longest live time", options.maxLivetime ?? USUAL_MAX_LIVETIME);
  if (options.decay) checkDecay(options.decay);
  requireBackground(irfs, "a time to detection");
}

/** `cause` says what ends the observation. */
export function neverBecause(reason: NeverReason, cause: string, best: Detection["total"]): Detection["never"] {
  if (!(best.signal > 0))
    return { reason: "no-signal", detail: "no gamma ray of this spectrum is expected in the bins" };
  const most = `the significance is at most ${rounded(best.significance, 3)}, after ${rounded(best.livetime, 4)} s`;
  return { reason, detail: `${reason === "fades" ? "the source fades too fast" : cause}; ${most}` };
}

/** Where a detection would not meet the other two criteria of a sensitivity. */
export function detectionWarnings({ signal, background }: Counts<number>): string[] {
  const { minEvents, backgroundFraction } = USUAL_SENSITIVITY;
  if (signal < minEvents)
    return [`the significance rests on ${rounded(signal, 2)} gamma rays; ${minEvents} are usually required`];
  const share = `${rounded((100 * signal) / background, 2)}% of the background, where ${100 * backgroundFraction}% is usually required`;
  return signal < backgroundFraction * background ? [`the excess is ${share}; a higher energy_min raises it`] : [];
}

export function requireCounted({ total }: ExpectedCounts): void {
  requireThat(!Number.isNaN(total.significance), "the IRFs cover none of the energy bins in full; choose other bins");
}

/**
 * The live time after which `expectedCounts` has the significance in its total.
 * @example
 * const spectrum = { ...CRAB, amplitude: 0.05 * CRAB.amplitude };
 * const { livetime, never } = timeToDetection(demoIrfs({ zenith: 30 }), { spectrum, energy: { min: 0.1 } });
 */
export function timeToDetection(irfs: IrfSet, options: DetectionOptions): Detection {
  const { decay, significance = USUAL_SIGNIFICANCE, maxLivetime = USUAL_MAX_LIVETIME } = options;
  checkDetection(irfs, options);
  const counts = expectedCounts(irfs, { ...options, decay: undefined, livetime: 1 });
  requireCounted(counts);
  const { offset, onRadius, onOffRatio, edges, total: rates, warnings } = counts;
  const after = (livetime: number): Detection["total"] => ({
    livetime,
    ...countsOf(rates.signal * livetime * meanDecay(decay, 0, livetime), rates.background * livetime, onOffRatio),
  });
  const shortfall = (log: number): number => significance - after(Math.exp(log)).significance;
  // The significance rises, and for a decay may then fall.
  const [first, last] = [Math.log(maxLivetime) - 100, Math.log(maxLivetime)];
  const peak = decay ? minimumOf(shortfall, first, last, 1e-6) : last;
  const common = { offset, onRadius, onOffRatio, edges, significance };
  if (shortfall(peak) > 0) {
    const fades = peak < last - 1e-3;
    const total = after(fades ? Math.exp(peak) : maxLivetime);
    const never = neverBecause(fades ? "fades" : "time-limit", "the source is too faint", total);
    return { ...common, livetime: NaN, never, total, warnings };
  }
  // In logarithms a steady source's significance is a straight line.
  const lead = (log: number): number => Math.log(after(Math.exp(log)).significance / significance);
  const total = after(Math.exp(lead(first) < 0 ? rootOf(lead, first, peak, 1e-10) : first));
  return { ...common, livetime: total.livetime, total, warnings: [...warnings, ...detectionWarnings(total)] };
}
