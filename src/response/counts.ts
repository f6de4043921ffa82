// What an ON/OFF observation can expect, in bins of reconstructed energy.
import { indices } from "../base/numbers.js";
import type { Warning } from "../base/warnings.js";
import { requirePositive } from "../irf/derived/checks.js";
import type { Irf, IrfSet } from "../irf/irf.js";
import { exposureRatios, type OnOffOptions } from "./frame.js";
import { offRegionWarnings } from "./radii.js";
import { excessSignificance } from "./significance.js";
import { checkSource, extensionWarnings, type Source } from "./source.js";
import { meanDecay } from "./spectrum.js";
import {
  added,
  BACKGROUND,
  foldIrfs,
  rowOf,
  SIGNAL,
  SPREAD,
  tallyWarnings,
  totalOf,
  type Row,
  type Tally,
} from "./tally.js";

export interface CountsOptions extends Source, OnOffOptions {
  /** In s. The background, and a decay, run for this over the live fraction. */
  livetime: number;
  /** The AEFF times its error. Adds `spread`. */
  areaSpread?: Irf;
}

/** In the ON region. NaN where the IRFs do not tell. */
export interface Counts<Value> {
  signal: Value;
  background: Value;
  significance: Value;
}

export interface ExpectedCounts {
  offset: number;
  /** Undefined for point-like IRFs. */
  onRadius?: number;
  onOffRatio: number;
  /** In TeV; shape (bins + 1). */
  edges: number[];
  bins: Counts<number[]>;
  /** Over the bins that have a signal and, if the IRFs have one at all, a background. */
  total: Counts<number>;
  /** The signal times its error in ln, where the area's is known. */
  spread?: { bins: number[]; total: number };
  warnings: Warning[];
}

export function countsOf(signal: number, background: number, onOffRatio: number): Counts<number> {
  return { signal, background, significance: excessSignificance(signal, background, onOffRatio) };
}

export function countsIn(row: Row, onOffRatio: number): Counts<number> {
  // A fast decay gives a moment a negative weight, which can leave a bin that has only just filled below 0.
  return countsOf(Math.max(row[SIGNAL], 0), row[BACKGROUND], onOffRatio);
}

/** The counts after `livetime` seconds at these rates. GADF's background is a rate per on-time. */
export function exposed(rates: Tally, livetime: number, options: Pick<CountsOptions, "decay" | "liveFraction">): Tally {
  const ontime = livetime / exposureRatios(options).liveFraction;
  return added(undefined, rates, ontime, livetime * meanDecay(options.decay, 0, ontime));
}

export function regionWarnings(
  { radius, frame }: Tally,
  options: Pick<CountsOptions, "extension" | "onOffRatio">,
): Warning[] {
  return [
    ...offRegionWarnings(radius, frame.offset, exposureRatios(options).onOffRatio),
    ...extensionWarnings(options, frame.offset),
  ];
}

export function readCounts(tally: Tally, options: CountsOptions): ExpectedCounts {
  const { onOffRatio } = exposureRatios(options);
  const { offset, onRadius, edges } = tally.frame;
  const [rows, total] = [indices(edges.length - 1).map((bin) => rowOf(tally, bin)), totalOf(tally)];
  const counts = rows.map((row) => countsIn(row, onOffRatio));
  const column = (name: keyof Counts<number>): number[] => counts.map((bin) => bin[name]);
  return {
    offset,
    onRadius,
    onOffRatio,
    edges,
    bins: { signal: column("signal"), background: column("background"), significance: column("significance") },
    total: countsIn(total, onOffRatio),
    ...(!Number.isNaN(total[SPREAD]) && { spread: { bins: rows.map((row) => row[SPREAD]), total: total[SPREAD] } }),
    warnings: [...regionWarnings(tally, options), ...tallyWarnings(tally, "bins")],
  };
}

/**
 * @example
 * const { total } = expectedCounts(demoIrfs({ zenith: 30 }), { spectrum: CRAB, livetime: 3600 });
 */
export function expectedCounts(irfs: IrfSet, options: CountsOptions): ExpectedCounts {
  requirePositive("the livetime", options.livetime);
  checkSource(options);
  return readCounts(exposed(foldIrfs(irfs, options, options, options.areaSpread), options.livetime, options), options);
}
