// Counts as they build up along a track.
import { rootOf } from "../base/solve.js";
import type { Counts } from "../irf/derived/counts.js";
import { excessSignificance } from "../irf/derived/significance.js";
import { meanDecay, type Decay } from "../irf/derived/spectrum.js";
import type { Interval } from "../time/gti.js";
import type { Instant } from "../time/scales.js";
import type { Rates } from "./rate-map.js";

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
  livetime: number;
}

export interface ExposureOptions extends Clocked {
  onOffRatio: number;
  /** The one to reach. */
  significance: number;
}

export class Exposure {
  total: Reached;
  /** Where the significance is highest. */
  best: Reached;
  /** Where it first is the one asked for. */
  detected?: Reached;

  constructor(private readonly options: ExposureOptions) {
    this.total = this.best = { time: options.origin, livetime: 0, signal: 0, background: 0, significance: 0 };
  }

  /** A later interval: `rates` are those of the stated spectrum at `times`, and run linearly in between. */
  add(times: readonly Instant[], rates: readonly Rates[]): this {
    const { significance: wanted } = this.options;
    for (let k = 1; k < times.length; k++) {
      const [before, length] = [this.total, times[k] - times[k - 1]];
      const after = (seconds: number): Reached =>
        this.advance(before, times[k - 1], seconds, rates[k - 1], rates[k], length);
      this.total = after(length);
      if (this.total.significance > this.best.significance) this.best = this.total;
      if (this.detected || !(this.total.significance >= wanted)) continue;
      // The square grows nearly in proportion to the time.
      this.detected = after(rootOf((seconds) => after(seconds).significance ** 2 - wanted ** 2, 0, length, 1e-6));
    }
    return this;
  }

  private advance(
    before: Reached,
    start: Instant,
    seconds: number,
    first: Rates,
    last: Rates,
    length: number,
  ): Reached {
    const { decay, origin, onOffRatio } = this.options;
    const middle = seconds / length / 2;
    const fluence = seconds * meanDecay(decay, start - origin, start - origin + seconds);
    const signal = before.signal + fluence * (first.signal + middle * (last.signal - first.signal));
    const background = before.background + seconds * (first.background + middle * (last.background - first.background));
    const significance = excessSignificance(signal, background, onOffRatio);
    return { time: start + seconds, livetime: before.livetime + seconds, signal, background, significance };
  }
}
