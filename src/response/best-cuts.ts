// The energy range and the ON radius with which a source is detected soonest.
import { rounded } from "../base/numbers.js";
import { bestRadius } from "./radii.js";
import { excessSignificance, USUAL_CRITERIA } from "./significance.js";
import { BACKGROUND, isCounted, rowOf, SIGNAL, totalOf, withinRadius, type Row, type Tally } from "./tally.js";

/** What a detection takes. */
export interface Demand {
  significance: number;
  onOffRatio: number;
  minEvents: number;
  /** In deg, where it is not to be chosen. */
  onRadius?: number;
}

/** 1 when the demand is just met. At steady rates it grows in proportion to the time. */
export function progressOf(
  signal: number,
  background: number,
  { significance, onOffRatio, minEvents }: Demand,
): number {
  const squared = signal > 0 ? (excessSignificance(signal, background, onOffRatio) / significance) ** 2 : 0;
  return minEvents ? Math.min(squared, signal / minEvents) : squared;
}

export interface Cuts {
  /** The bins from `first` up to `end`. */
  first: number;
  end: number;
  /** In deg; undefined where the frame's region stays. */
  radius?: number;
  progress: number;
  /** Whether the signal is the usual share of the background. If no cuts give that, these are the best without. */
  standsOut: boolean;
}

/** A little more than is required, as the signal between two radii is interpolated. */
const SHARE = 1.004 * USUAL_CRITERIA.backgroundFraction;
/** Progress counts for this power of a shortfall in the share, which is steeper than any gain from falling short. */
const PENALTY = 30;

/** Of the best so far. A lower start only adds more background then. */
const GIVE_UP = 0.3;

type Rated = Cuts & { score: number };

function searchCuts(tally: Tally, demand: Demand, share: number, tolerance: number): Rated {
  const { frame } = tally;
  const isFree = frame.withRadii && demand.onRadius === undefined;
  const scoreOf = (signal: number, background: number): number =>
    progressOf(signal, background, demand) *
    (signal < share * background ? (signal / (share * background)) ** PENALTY : 1);
  const rate = (row: Row, first: number, end: number): Rated => {
    let [counts, radius] = [{ signal: row[SIGNAL], background: row[BACKGROUND] }, undefined as number | undefined];
    if (isFree) {
      const within = withinRadius(row, frame);
      const cost = (log: number): number => {
        const { signal, background } = within(log);
        return 1 / scoreOf(signal, background);
      };
      radius = rounded(bestRadius(cost, frame.offset, demand.onOffRatio, tolerance), 4);
      counts = within(Math.log(radius));
    }
    const { signal, background } = counts;
    const [progress, score] = [progressOf(signal, background, demand), scoreOf(signal, background)];
    return { first, end, radius, progress, score, standsOut: signal > 0.99 * SHARE * background };
  };

  const bins = frame.spanned.length;
  const above = new Float64Array(tally.columns);
  let best: Rated = { first: 0, end: bins, progress: 0, score: 0, standsOut: false };
  const backgrounds = frame.spanned.map((_, bin) => tally.values[bin * tally.columns + BACKGROUND] || 0);
  const fullest = backgrounds.indexOf(Math.max(...backgrounds));
  for (let first = bins - 1; first >= 0; first--) {
    if (!isCounted(tally, first)) continue;
    const row = rowOf(tally, first);
    for (let column = 0; column < row.length; column++) above[column] += row[column];
    // Even with all of the signal and no background, these bins cannot do better.
    if (progressOf(above[isFree ? above.length - 1 : SIGNAL], 0, demand) <= best.score) continue;
    const found = rate(above, first, bins);
    if (found.score > best.score) best = found;
    else if (found.score < GIVE_UP * best.score) break;
  }
  // Below its fullest bin a background's table is too thin to be trusted alone.
  for (let end = bins - 1, last = best.score; end > Math.max(best.first, fullest); end--) {
    // A bin without a hundredth of the background is not worth leaving out.
    if (backgrounds[end] < 0.01 * backgrounds[best.first]) continue;
    const found = rate(totalOf(tally, best.first, end), best.first, end);
    if (found.score > 1.001 * best.score) best = found;
    if (found.score < last) break;
    last = found.score;
  }
  return best;
}

/** For counts that were folded `withRadii`. The range ends on the frame's edges. */
export function bestCuts(tally: Tally, demand: Demand): Cuts {
  const cuts = searchCuts(tally, demand, SHARE, 0.002);
  return cuts.standsOut ? cuts : { ...searchCuts(tally, demand, 0, 0.005), standsOut: false };
}

/** The progress that the best cuts make, to a few percent. It is next to none if no cuts stand out. */
export function bestProgress(tally: Tally, demand: Demand): number {
  return searchCuts(tally, demand, SHARE, 0.05).score;
}
