// The live time after which the counts along a track have a significance.
import { indices } from "../base/numbers.js";
import type { Answer } from "../grid/answer.js";
import type { ExpectedCounts } from "../irf/derived/counts.js";
import type { Track } from "../runs/track.js";
import { goodTime, type Interval } from "../time/gti.js";
import type { Instant } from "../time/scales.js";
import { Exposure, sampleTimes, type ExposureOptions } from "./exposure.js";
import type { Rates, SourceRates } from "./rate-map.js";

/** The counts of a run, with its average IRFs. */
export interface Counted {
  gtis: Interval[];
  answer: Answer;
  counts: ExpectedCounts;
}

interface Search extends ExposureOptions {
  usable: Interval[];
  countsAfter: (livetime: number) => Counted;
}

/** If it is not `detected`, `livetime` is that of the highest significance. */
interface Found extends Counted {
  /** In s. */
  livetime: number;
  detected: boolean;
}

/** Relative, in significance or in time. */
const AGREEMENT = 2e-4;
const MOST_ROUNDS = 4;
/** Relative, in significance: what may be left after those rounds. */
const TOLERABLE = 0.005;

function expose(search: Search, ratesAt: (time: Instant) => Rates): Exposure {
  const exposure = new Exposure(search);
  for (const samples of search.usable.map((gti) => sampleTimes(gti, search)))
    for (let k = 1; k < samples.length && !exposure.detected; k++) {
      const step = samples.slice(k - 1, k + 1);
      exposure.add(step, step.map(ratesAt));
    }
  return exposure;
}

/** The quick way. Undefined where the rates do not lead to what the run's average IRFs give. */
export function searchByRates(search: Search, rates: SourceRates, track: Track): Found | undefined {
  /** The map is a little off the run's average IRFs, which `counts` uses; these factors make up for that. */
  const factors = { signal: 1, background: 1 };
  const ratesAt = (time: Instant): Rates => {
    const { signal, background } = rates.toward(track(time));
    return { signal: signal * factors.signal, background: background * factors.background };
  };
  for (let round = 1; ; round++) {
    const { detected, best } = expose(search, ratesAt);
    if (rates.lacksData()) return undefined;
    const { livetime, signal, background, significance } = detected ?? best;
    const counted = search.countsAfter(livetime);
    const { total } = counted.counts;
    const misfit = livetime ? Math.abs(total.significance / significance - 1) : 0;
    if (misfit <= AGREEMENT || round === MOST_ROUNDS || Number.isNaN(misfit))
      return misfit <= TOLERABLE ? { ...counted, livetime, detected: detected !== undefined } : undefined;
    factors.signal *= total.signal / signal;
    factors.background *= total.background / background;
  }
}

/** Shares of the usable time, rising by √2 from under a second of a night, as a transient may need, to all. */
const LADDER = indices(33).map((rung) => 2 ** (rung / 2 - 16));

/** With a run's counts for each time that is tried. They jump where a track first meets data, so this bisects. */
export function searchByCounts({ usable, countsAfter, significance }: Search): Found {
  const after = (livetime: number): Found => {
    const counted = countsAfter(livetime);
    return { ...counted, livetime, detected: counted.counts.total.significance >= significance };
  };
  const heightOf = ({ counts }: Found): number => counts.total.significance || 0;
  let low = 0;
  let best = after(LADDER[0] * goodTime(usable));
  for (const share of LADDER.slice(1)) {
    if (best.detected) break;
    const found = after(share * goodTime(usable));
    if (found.detected) low = found.livetime / Math.SQRT2;
    if (heightOf(found) >= heightOf(best)) best = found;
  }
  while (best.detected && best.livetime - low > AGREEMENT * best.livetime) {
    const found = after((low + best.livetime) / 2);
    if (found.detected) best = found;
    else low = found.livetime;
  }
  return best;
}
