// The error of a Crab-like source's counts, folded through area and dispersion: that of the flux that an analysis would find.
import { unlessRefused } from "../base/errors.js";
import { sum } from "../base/numbers.js";
import { expectedCounts } from "../response/counts.js";
import { safeEnergyThreshold } from "../irf/derived/threshold.js";
import type { Irf } from "../irf/irf.js";

const SOURCE = "an E^-2.6 source's counts at 0.5° offset, through aeff and edisp";

export const COUNTS_MEASURES = {
  counts: `mean |ln ratio| of ${SOURCE}, over 5 bins a decade above the energy threshold`,
  total_counts: `|ln ratio| of the sum of ${SOURCE}, above the energy threshold`,
};
export type CountsMeasure = keyof typeof COUNTS_MEASURES;

/** The amplitude cancels. */
const CRAB_LIKE = { amplitude: 1, index: 2.6 };

export interface Response {
  aeff: Irf;
  edisp?: Irf;
}

function countsOf({ aeff, edisp }: Response, energy: { min: number; max: number }): number[] {
  // As point-like, all of the area counts, whatever the PSF.
  const irfs = { aeff: { ...aeff, pointLike: true }, ...(edisp && { edisp }) };
  return expectedCounts(irfs, { spectrum: CRAB_LIKE, livetime: 1, energy: { ...energy, perDecade: 5 } }).bins.signal;
}

/** The bins run from the truth's threshold over two decades, where nearly all counts are, as far as its area goes. */
function comparer(truth: Response): (estimate: Response) => Record<CountsMeasure, number> {
  const min = safeEnergyThreshold(truth.aeff);
  const range = { min, max: Math.min(100 * min, ...truth.aeff.axes[0].hi.slice(-1)) };
  const expected = countsOf(truth, range);
  const bins = expected.flatMap((count, bin) => (count > 0 ? [bin] : []));
  return (estimate) => {
    const found = countsOf(estimate, range);
    const total = (counts: number[]): number => sum(bins.map((bin) => counts[bin]));
    return {
      counts: sum(bins.map((bin) => Math.abs(Math.log(found[bin] / expected[bin])))) / bins.length,
      total_counts: Math.abs(Math.log(total(found) / total(expected))),
    };
  };
}

/** For each estimate; NaN where the IRFs give no counts to compare. */
export function countsErrors(truth: Response, estimates: readonly Response[]): Record<CountsMeasure, number>[] {
  return (
    unlessRefused(() => estimates.map(comparer(truth))) ?? estimates.map(() => ({ counts: NaN, total_counts: NaN }))
  );
}
