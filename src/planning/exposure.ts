// Counts as they build up along a track.
import { rootOf } from "../base/solve.js";
import type { Counts } from "../response/counts.js";
import { excessSignificance } from "../response/significance.js";
import { meanDecay, type Decay } from "../response/spectrum.js";
import type { Interval } from "../time/gti.js";
import type { Instant } from "../time/scales.js";
import type { Rates } from "./source-rates.js";
import { indices } from "../base/numbers.js";
import { progressOf, type Demand } from "../response/best-cuts.js";

/** In s. The trapezoid rule is then good to 0.1%. */
const LONGEST_STEP = 600;
/** Of the time since the onset, so that a decay's first minutes and its peak in significance are resolved. */
const DECAY_STEP = 0.1;

/** A decay's `delay` is counted up to `origin`. */
export interface Clocked {
  decay?: Decay;
  origin: Instant;
}

/** The times at which an interval is sampled; its ends are among them. */
export function sampleTimes([start, stop]: Interval, { decay, origin }: Clocked = { origin: start }): Instant[] {
  const times = [start];
  for (let time = start; time < stop; times.push(time)) {
    const wanted = decay ? Math.max(DECAY_STEP * (time - origin + decay.delay), 0.01) : Infinity;
    const steps = Math.ceil((stop - time) / Math.min(wanted, LONGEST_STEP) - 1e-6);
    time = steps > 1 ? time + (stop - time) / steps : stop;
  }
  return times;
}

/** A moment of an exposure, with the counts up to it. */
export interface Reached extends Counts<number> {
  time: Instant;
  /** In s. */
  ontime: number;
}

export interface ExposureOptions extends Clocked, Demand {
  liveFraction: number;
}

/** The time between two samples, in which the rates run linearly from the `first` to the `last`. */
export interface Stretch {
  start: Instant;
  seconds: number;
  first: Rates;
  last: Rates;
  /** Its counts. */
  signal: number;
  background: number;
}

/** The live time in s, times the flux over the stated one. */
export function exposureOf({ decay, origin, liveFraction }: ExposureOptions, start: Instant, seconds: number): number {
  return liveFraction * seconds * meanDecay(decay, start - origin, start - origin + seconds);
}

/** Its first `seconds`. */
function headOf(
  { start, seconds: length, first, last }: Omit<Stretch, "signal" | "background">,
  seconds: number,
  options: ExposureOptions,
): Stretch {
  const middle = seconds / length / 2;
  const signal = exposureOf(options, start, seconds) * (first.signal + middle * (last.signal - first.signal));
  const background = seconds * (first.background + middle * (last.background - first.background));
  return { start, seconds, first, last, signal, background };
}

/** `rates` are those of the stated spectrum at `times`. */
export function stretchesBetween(
  times: readonly Instant[],
  rates: readonly Rates[],
  options: ExposureOptions,
): Stretch[] {
  return times.slice(1).map((stop, k) => {
    const seconds = stop - times[k];
    return headOf({ start: times[k], seconds, first: rates[k], last: rates[k + 1] }, seconds, options);
  });
}

export class Exposure {
  total: Reached;
  /** Where the significance is highest. */
  best: Reached;
  /** Where the demand is first met. */
  detected?: Reached;

  constructor(private readonly options: ExposureOptions) {
    this.total = this.best = { time: options.origin, ontime: 0, signal: 0, background: 0, significance: 0 };
  }

  add(stretches: Iterable<Stretch>): this {
    const { options } = this;
    for (const stretch of stretches) {
      const before = this.total;
      const total = (this.total = this.after(before, stretch));
      if (total.significance > this.best.significance) this.best = total;
      if (this.detected || !(total.significance >= options.significance && total.signal >= options.minEvents)) continue;
      const partly = (seconds: number): Reached => this.after(before, headOf(stretch, seconds, options));
      const lead = (seconds: number): number => {
        const { signal, background } = partly(seconds);
        return progressOf(signal, background, options) - 1;
      };
      this.detected = partly(rootOf(lead, 0, stretch.seconds, 1e-6));
    }
    return this;
  }

  private after(before: Reached, stretch: Stretch): Reached {
    const [signal, background] = [before.signal + stretch.signal, before.background + stretch.background];
    const significance = excessSignificance(signal, background, this.options.onOffRatio);
    return {
      time: stretch.start + stretch.seconds,
      ontime: before.ontime + stretch.seconds,
      signal,
      background,
      significance,
    };
  }
}

/** Of a detection that takes the best of these stretches first: its on-time in s; undefined if all do not suffice. */
export function leastOntime(stretches: readonly Stretch[], options: ExposureOptions): number | undefined {
  const gains = stretches.map(({ signal, background, seconds }) => progressOf(signal, background, options) / seconds);
  const exposure = new Exposure(options);
  for (const k of indices(gains.length).sort((a, b) => gains[b] - gains[a]))
    if (exposure.add([stretches[k]]).detected) break;
  return exposure.detected?.ontime;
}
