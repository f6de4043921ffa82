// The IRFs that a point source's counts are made from, at a point or along a run.
import { sum } from "../base/numbers.js";
import type { Answer } from "../grid/answer.js";
import { isFillCut, type Grid } from "../grid/grid.js";
import { CLASSES, type Component } from "../irf/classes.js";
import { expectedCounts, type CountsOptions, type ExpectedCounts } from "../irf/derived/counts.js";
import { meanDecay, type Decay } from "../irf/derived/spectrum.js";
import type { IrfSet } from "../irf/irf.js";
import { irfsOf } from "../runs/estimate-run.js";
import { answerNear } from "../runs/near-offset.js";
import type { Selection } from "../runs/plan.js";
import type { SampledRun } from "../runs/sampling.js";
import { goodTime, type Interval } from "../time/gti.js";

const SIGNAL: readonly Component[] = ["aeff", "edisp", "psf"];
const COUNTING: readonly Component[] = [...SIGNAL, "rad_max", "bkg"];

/** A cut that the manifest calls a fill value becomes infinity, which is "no cut" everywhere. */
export function withoutFill(grid: Grid, irfs: IrfSet): IrfSet {
  const plain = { ...irfs };
  for (const irf of Object.values(irfs)) {
    const { component, kind } = CLASSES[irf.class];
    if (kind === "cut" && grid.components[component])
      plain[component] = {
        ...irf,
        data: [irf.data[0].map((cut) => (isFillCut(grid, component, cut) ? Infinity : cut))],
      };
  }
  return plain;
}

/** Whether the grid tells how many gamma rays fall within the ON region. */
export function canCount({ components: { aeff, psf } }: Grid): boolean {
  return Boolean(aeff && (aeff.frame.pointLike || psf));
}

/** Those of `components` that the grid has. They hold only at `offset`, in degrees. */
export function countingIrfs(
  grid: Grid,
  selection: Selection,
  offset?: number,
  components = COUNTING,
): { answer: Answer; irfs: IrfSet } {
  const answer = answerNear(
    grid,
    selection,
    components.filter((component) => grid.components[component]),
    offset,
  );
  return { answer, irfs: withoutFill(grid, irfsOf(answer.estimates)) };
}

/** The decay's integral in s over the good time from `from` to `to` seconds of it. It runs on through the gaps. */
function decayIntegral(decay: Decay, gtis: readonly Interval[], from: number, to: number): number {
  let [total, passed] = [0, 0];
  for (const [start, stop] of gtis) {
    const [low, high] = [Math.max(from - passed, 0), Math.min(to - passed, stop - start)];
    if (high > low) total += (high - low) * meanDecay(decay, start - gtis[0][0] + low, start - gtis[0][0] + high);
    passed += stop - start;
  }
  return total;
}

/** Each sample stands for its share of the good time, in order, and is weighted by the flux during that. */
function weightedByFlux(run: SampledRun, decay: Decay): { run: SampledRun; meanFlux: number } {
  const ontime = goodTime(run.gtis);
  let passed = 0;
  const fluences = run.samples.map(({ weight }) => decayIntegral(decay, run.gtis, passed, (passed += weight * ontime)));
  const total = sum(fluences);
  const samples = run.samples.map((sample, k) => ({ ...sample, weight: fluences[k] / total }));
  return { run: { ...run, samples }, meanFlux: total / ontime };
}

/** `expectedCounts` for a selection. Along a run a decay follows the run's own times, and its early IRFs count for more. */
export function countSelection(
  grid: Grid,
  selection: Selection,
  options: CountsOptions,
): { answer: Answer; irfs: IrfSet; counts: ExpectedCounts } {
  const { answer, irfs } = countingIrfs(grid, selection, options.offset);
  const { decay, spectrum } = options;
  if (!decay || !selection.run || !goodTime(selection.run.gtis))
    return { answer, irfs, counts: expectedCounts(irfs, options) };
  const { run, meanFlux } = weightedByFlux(selection.run, decay);
  const early = countingIrfs(grid, { ...selection, run }, options.offset, SIGNAL).irfs;
  const steady = { ...options, decay: undefined, spectrum: { ...spectrum, amplitude: meanFlux * spectrum.amplitude } };
  return { answer, irfs, counts: expectedCounts({ ...irfs, ...early }, steady) };
}
