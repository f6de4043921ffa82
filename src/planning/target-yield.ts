// What a target's passes come to, one by one and together.
import { sum } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { THRESHOLD_IS_BOUND } from "../irf/derived/threshold.js";
import { BETTER_CUTS, weakWarnings } from "../response/detection.js";
import { excessSignificance, USUAL_CRITERIA } from "../response/significance.js";
import type { Source } from "../response/source.js";
import { standInWarnings } from "../response/tally.js";
import { formatTime } from "../time/scales.js";
import { Exposure, leastOntime, stretchesBetween, type Stretch } from "./exposure.js";
import { windowOf, type Pass, type Subject } from "./plan-window.js";
import { SourceRates } from "./source-rates.js";
import { hasBetterCuts, targetCuts } from "./target-cuts.js";
import { brief, yieldOf, type PlanMonth, type PlanWindow, type TargetYield } from "./target-plan.js";

/** By the calendar in UTC. `stretches` are by pass. */
function monthsOf(windows: readonly PlanWindow[], stretches: readonly Stretch[][], onOffRatio: number): PlanMonth[] {
  const months = new Map<string, { seconds: number; signal: number; background: number }>();
  windows.forEach(({ start, stop }, k) => {
    const whole = start.slice(0, 7) === stop.slice(0, 7) ? start.slice(0, 7) : undefined;
    for (const stretch of stretches[k]) {
      const month = whole ?? formatTime(stretch.start).slice(0, 7);
      const total = months.get(month) ?? { seconds: 0, signal: 0, background: 0 };
      total.seconds += stretch.seconds;
      total.signal += stretch.signal;
      total.background += stretch.background;
      months.set(month, total);
    }
  });
  return [...months].map(([month, { seconds, signal, background }]) => ({
    month,
    duration: Math.round(1000 * seconds) / 1000,
    significance: brief(excessSignificance(signal, background, onOffRatio)),
  }));
}

const NO_CUTS = warning(
  "weak-detection",
  `no cuts make the excess ${100 * USUAL_CRITERIA.backgroundFraction}% of the background, so it counts as never detected`,
);

/** `optimise` says for which detection the cuts are to be the best, if they are to be chosen. */
export function targetYield(
  passes: readonly Pass[],
  given: Subject,
  source: Source,
  optimise?: "first" | "best",
): TargetYield & { warnings: Warning[] } {
  const { map } = given;
  const rates = new SourceRates(map, source);
  const strict = { ...given.clock, minEvents: USUAL_CRITERIA.minEvents };
  const cuts = optimise && passes.length ? targetCuts(passes, rates, strict, optimise === "best") : undefined;
  const clock = !cuts ? given.clock : cuts.standsOut ? strict : { ...strict, minEvents: Infinity };
  const [subject, ratesToward, whole] = [{ ...given, clock }, rates.within(cuts), new Exposure(clock)];
  const stretches: Stretch[][] = [];
  const windows = passes.map((pass) => {
    const along = pass.directions.map(ratesToward);
    const own = stretchesBetween(pass.times, along, clock);
    stretches.push(own);
    whole.add(own);
    return windowOf(pass, along, new Exposure(clock).add(own), subject);
  });
  // Without a background, the signal decides, and without that the height.
  const meritOf = (window: PlanWindow): number =>
    (clock.decay ? window.best_significance : window.significance) ?? window.signal ?? -window.zenith;
  const best = windows.reduce<PlanWindow | undefined>(
    (top, window) => (!top || meritOf(window) > meritOf(top) ? window : top),
    undefined,
  );
  const all = stretches.flat();
  const least = whole.best.significance > 0 ? leastOntime(all, clock) : undefined;

  const { detected, total } = whole;
  const warnings = standInWarnings(sum(all.map(({ signal, first }) => signal * first.onStandIns)) / total.signal);
  if (cuts && !cuts.standsOut) warnings.push(NO_CUTS);
  else if (detected) warnings.push(...weakWarnings(detected));
  else if (total.signal < USUAL_CRITERIA.backgroundFraction * total.background && total.signal >= strict.minEvents)
    warnings.push(...weakWarnings(total));
  if (!optimise && hasBetterCuts(passes, rates, (detected ?? whole.best).ontime, clock, strict))
    warnings.push(BETTER_CUTS);
  if (best && map.around(best).some(({ node }) => node.threshold.isBound)) warnings.push(THRESHOLD_IS_BOUND);
  const { edges = [], onRadius } = map.frame ?? {};
  return {
    ...yieldOf(whole, clock.liveFraction),
    best_livetime: brief((least ?? NaN) * clock.liveFraction),
    best_time: best?.best_time ?? null,
    energy_threshold_rate: best?.energy_threshold_rate ?? null,
    energy_min: edges[cuts?.first ?? 0] ?? null,
    energy_max: edges[cuts?.end ?? edges.length - 1] ?? null,
    on_radius: cuts?.radius ?? onRadius ?? null,
    extrapolated: windows.some(({ extrapolated }) => extrapolated),
    months: monthsOf(windows, stretches, clock.onOffRatio),
    windows,
    warnings,
  };
}
