// The moments of a run, as the sum of its counts weights them.
import { sum } from "../base/numbers.js";
import type { Answer } from "../grid/answer.js";
import type { Origin } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { ratesOver, type Moment } from "../grid/response.js";
import type { FrameOptions } from "../response/frame.js";
import type { Source } from "../response/source.js";
import { meanDecay, type Decay } from "../response/spectrum.js";
import type { Tally } from "../response/tally.js";
import { clipGtis, goodTime, timeAfter, type Interval } from "../time/gti.js";
import type { Instant } from "../time/scales.js";
import { answerWith } from "./answer.js";
import type { Selection } from "./placement.js";
import type { SampledRun } from "./sampling.js";

/** In s: ∫ flux dt over some intervals, and the time that this is centred on. The decay's `delay` is counted up to `origin`. */
function fluenceOf(
  decay: Decay,
  origin: Instant,
  intervals: readonly Interval[],
): { fluence: number; center: Instant } {
  const { index, delay, reference = delay } = decay;
  const integral = (own: Decay): number =>
    sum(intervals.map(([start, stop]) => (stop - start) * meanDecay(own, start - origin, stop - origin)));
  const fluence = integral(decay);
  return { fluence, center: origin - delay + (reference * integral({ index: index - 1, delay, reference })) / fluence };
}

/**
 * A decay follows the run's own times, also through its gaps. The response runs straight through the two samples of a
 * panel, so they share the panel's fluence by where that is centred.
 */
export function momentsOf({ samples, gtis }: SampledRun, decay?: Decay, origin = gtis[0][0]): Moment[] {
  const ontime = goodTime(gtis);
  if (!decay || samples.length === 1 || !ontime)
    return samples.map(({ point, weight, time }) => ({
      point,
      weight,
      fluxWeight: weight * meanDecay(decay, time - origin, time - origin),
    }));
  const moments: Moment[] = [];
  for (let k = 0, passed = 0; k < samples.length; k += 2) {
    const [early, late] = [samples[k], samples[k + 1]];
    const from = timeAfter(gtis, passed);
    passed += (early.weight + late.weight) * ontime;
    const { fluence, center } = fluenceOf(decay, origin, clipGtis(gtis, from, timeAfter(gtis, passed)));
    const share = (center - early.time) / (late.time - early.time) || 0;
    moments.push(
      { ...early, fluxWeight: ((1 - share) * fluence) / ontime },
      { ...late, fluxWeight: (share * fluence) / ontime },
    );
  }
  return moments;
}

/** Whether the selection has a length, over which a decay is then averaged. */
export function lasts({ run }: Selection): boolean {
  return run !== undefined && goodTime(run.gtis) > 0;
}

/** A source's rates at a point, or their mean over a run. `origin` is when a decay has its `delay`; default: the run's start. */
export function ratesFor(
  grid: Grid,
  selection: Selection,
  options: Source & FrameOptions,
  origin?: Instant,
): { rates: Tally; answer: Answer<Origin> } {
  const { point, run, method, extrapolation, scales, outside } = selection;
  const moments =
    run && lasts(selection) ? momentsOf(run, options.decay, origin) : [{ point, weight: 1, fluxWeight: 1 }];
  const { rates, origins } = ratesOver(grid, moments, options, { ...options, method, extrapolation, scales, outside });
  return { rates, answer: answerWith(grid, selection, origins) };
}
