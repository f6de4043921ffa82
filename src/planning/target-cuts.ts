// The cuts for one target of a plan. They depend on the time that its detection takes, and that on them.
import { bestCuts, bestProgress, progressOf, type Cuts } from "../response/best-cuts.js";
import { BACKGROUND, SIGNAL, totalOf } from "../response/tally.js";
import { exposureOf, type ExposureOptions } from "./exposure.js";
import type { Pass } from "./plan-window.js";
import type { Glance, SourceRates } from "./source-rates.js";

/** The time of a detection is summed in so many parts, by zenith. */
const PARTS = 3;

/** In order of time. */
function* glancesOf(passes: readonly Pass[], clock: ExposureOptions): Generator<Glance> {
  for (const { times, directions } of passes) {
    for (let k = 1; k < times.length; k++) {
      const seconds = times[k] - times[k - 1];
      yield { direction: directions[k - 1], seconds, exposure: exposureOf(clock, times[k - 1], seconds) };
    }
  }
}

/** The first so many seconds, as a few glances. */
function condensed(glances: Iterable<Glance>, seconds: number, count: number): Glance[] {
  const used: Glance[] = [];
  let total = 0;
  for (const glance of glances) {
    used.push(glance);
    if ((total += glance.seconds) >= seconds) break;
  }
  used.sort((a, b) => a.direction.zenith - b.direction.zenith);
  const size = Math.ceil(used.length / count);
  const parts: Glance[] = [];
  for (let first = 0; first < used.length; first += size) {
    const part = used.slice(first, first + size);
    const sumOf = (name: "seconds" | "exposure"): number => part.reduce((sum, glance) => sum + glance[name], 0);
    parts.push({ direction: part[part.length >> 1].direction, seconds: sumOf("seconds"), exposure: sumOf("exposure") });
  }
  return parts;
}

/** For a detection from the first window on, or with `atBest` from the highest moments down. Undefined without a background. */
export function targetCuts(
  passes: readonly Pass[],
  rates: SourceRates,
  clock: ExposureOptions,
  atBest: boolean,
): Cuts | undefined {
  const glances = [...glancesOf(passes, clock)];
  if (atBest && !clock.decay) glances.sort((a, b) => a.direction.zenith - b.direction.zenith);
  let cuts: Cuts | undefined;
  // From one glance to the time that the cuts for it need, and so on.
  for (let round = 0, seconds = 0; round < 4; round++) {
    const parts = condensed(glances, seconds, PARTS);
    const tally = rates.tally(parts);
    if (!tally?.frame.hasBackground) return undefined;
    const found = bestCuts(tally, clock);
    // A fading source can lose again what it has gained.
    if (cuts?.standsOut && clock.decay && found.progress < cuts.progress) break;
    cuts = found;
    const spent = parts.reduce((total, part) => total + part.seconds, 0);
    const needed = cuts.standsOut ? spent / cuts.progress : Infinity;
    if (spent < seconds || (needed < 1.3 * spent && (!round || needed > spent / 1.3))) break;
    seconds = clock.decay ? Math.min(needed, 30 * spent) : needed;
  }
  return cuts;
}

/** Whether the best cuts are over twice as fast as the plain ones, during the first so many seconds. */
export function hasBetterCuts(
  passes: readonly Pass[],
  rates: SourceRates,
  seconds: number,
  plain: ExposureOptions,
  strict: ExposureOptions,
): boolean {
  const glances = condensed(glancesOf(passes, plain), seconds, 1);
  const tally = rates.tally(glances);
  if (!tally?.frame.hasBackground) return false;
  const total = totalOf(tally);
  return bestProgress(tally, strict) > 2 * progressOf(total[SIGNAL], total[BACKGROUND], plain);
}
