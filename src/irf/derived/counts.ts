// What an ON/OFF observation of a point source can expect, in bins of reconstructed energy.
import { sum } from "../../base/numbers.js";
import type { Irf, IrfSet } from "../irf.js";
import { requirePositive } from "./checks.js";
import { binRates, foldResponse, stepRates, USUAL_ON_OFF_RATIO, type OnOffOptions } from "./fold.js";
import { excessSignificance } from "./significance.js";
import { checkDecay, checkSpectrum, meanDecay, spectrumRange, type Decay, type Spectrum } from "./spectrum.js";
import { areaCurve } from "./value.js";

export interface Source {
  spectrum: Spectrum;
  /** Default: a steady source. */
  decay?: Decay;
}

export interface CountsOptions extends Source, OnOffOptions {
  /** The AEFF times its error. Adds `spread`. */
  areaSpread?: Irf;
  /** In s. A decay runs on for this long. */
  livetime: number;
}

/** In the ON region. NaN where the IRFs do not tell. */
export interface Counts<Value> {
  signal: Value;
  background: Value;
  significance: Value;
}

export interface ExpectedCounts {
  /** The signal that `areaSpread` gives in place of the AEFF. */
  spread?: { bins: number[]; total: number };
  offset: number;
  /** Undefined for point-like IRFs. */
  onRadius?: number;
  onOffRatio: number;
  /** In TeV; shape (bins + 1). */
  edges: number[];
  bins: Counts<number[]>;
  /** Over the bins that have a signal and, if the IRFs have one at all, a background. */
  total: Counts<number>;
  warnings: string[];
}

export function checkSource({ spectrum, decay }: Source): void {
  checkSpectrum(spectrum);
  if (decay) checkDecay(decay);
}

export function countsOf(signal: number, background: number, onOffRatio: number): Counts<number> {
  return { signal, background, significance: excessSignificance(signal, background, onOffRatio) };
}

/**
 * @example
 * const { total } = expectedCounts(demoIrfs({ zenith: 30 }), { spectrum: CRAB, livetime: 3600 });
 */
export function expectedCounts(irfs: IrfSet, options: CountsOptions): ExpectedCounts {
  const { spectrum, decay, livetime, onOffRatio = USUAL_ON_OFF_RATIO } = options;
  requirePositive("the livetime", livetime);
  checkSource(options);
  const folded = foldResponse(irfs, { ...options, range: spectrumRange(spectrum) });
  const { offset, onRadius, edges, counted, warnings } = folded;
  const exposure = livetime * meanDecay(decay, 0, livetime);
  const rates = stepRates(folded, spectrum);
  const signalOf = (steps: number[]): number[] => binRates(folded, steps).map((rate) => rate * exposure);
  const signal = signalOf(rates);
  const background = signal.map((_, bin) => (folded.background?.[bin] ?? NaN) * livetime);
  const significance = signal.map((excess, bin) => excessSignificance(excess, background[bin], onOffRatio));
  const totalOf = (values: number[]): number => (counted.length ? sum(counted.map((bin) => values[bin])) : NaN);
  const total = countsOf(totalOf(signal), totalOf(background), onOffRatio);
  const counts = { offset, onRadius, onOffRatio, edges, bins: { signal, background, significance }, total, warnings };
  const { aeff } = irfs;
  const { areaSpread } = options;
  if (!areaSpread || !aeff) return counts;
  const [spreads, areas] = [areaSpread, aeff].map((irf) => areaCurve(irf, folded.energies, offset));
  const spread = signalOf(rates.map((rate, step) => rate && rate * (spreads[step] / areas[step])));
  return { ...counts, spread: { bins: spread, total: totalOf(spread) } };
}
