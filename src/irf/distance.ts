// How far one table is from another of the same class and axes, as one number.
import { intervalOf } from "../base/numbers.js";
import { axisCenters, axisEdges } from "./axis.js";
import { CLASSES, type Kind } from "./classes.js";
import { findAxis, type Irf } from "./irf.js";
import { pdfLayout } from "./pdf-layout.js";
import { tabulatePsf } from "./psf-models.js";
import { rowPeaks } from "./row-peaks.js";

export const DISTANCE_MEASURES: Record<Kind, string> = {
  area: "mean |ln ratio| over the bins with at least 1% of their offset's peak area",
  rate: "mean |ln ratio|, at most 3 a bin, over the bins with at least 0.1% of their energy's peak rate",
  cut: "mean |ln ratio| over the bins where both have a cut",
  pdf: "mean Kolmogorov-Smirnov distance over the filled columns with at least 1% of the peak area",
  "psf-parameters": "mean Kolmogorov-Smirnov distance over the filled cells with at least 1% of the peak area",
};

/** The mean of `valueOf` over the indices where it is not NaN; NaN if there are none. */
function meanOf(length: number, valueOf: (index: number) => number): number {
  let [total, count] = [0, 0];
  for (let index = 0; index < length; index++) {
    const value = valueOf(index);
    if (Number.isNaN(value)) continue;
    total += value;
    count++;
  }
  return total / count;
}

/** Shape (energies, offsets): the bins of an AEFF that matter. */
function significantArea({ data: [area], axes }: Irf): boolean[] {
  const peaks = rowPeaks(area, axes[0].lo.length);
  return Array.from(area, (value, cell) => value > 1 && value >= 0.01 * peaks[cell]);
}

/** Whether a PDF's column lies where the AEFF matters. */
function significantColumns(pdf: Irf, aeff: Irf | undefined): (column: number) => boolean {
  const offset = findAxis(pdf, "offset");
  if (!aeff || !offset) return () => true;
  const significant = significantArea(aeff);
  const [energyEdges, offsetEdges] = aeff.axes.map(axisEdges);
  const bins = Array.from(axisCenters(pdf.axes[0]), (energy) =>
    energy < energyEdges[0] || energy > energyEdges[energyEdges.length - 1] ? NaN : intervalOf(energyEdges, energy),
  );
  const rows = Array.from(axisCenters(offset), (value) => intervalOf(offsetEdges, value));
  return (column) =>
    significant[bins[column % bins.length] + (energyEdges.length - 1) * rows[Math.floor(column / bins.length)]] ===
    true;
}

function pdfDistance(estimate: Irf, truth: Irf, aeff: Irf | undefined): number {
  const { starts, stride, widths } = pdfLayout(truth);
  const [[ours], [theirs]] = [estimate.data, truth.data];
  const matters = significantColumns(truth, aeff);
  return meanOf(starts.length, (column) => {
    if (!matters(column)) return NaN;
    let apart = 0;
    let widest = 0;
    let total = 0;
    for (let bin = 0, at = starts[column]; bin < widths.length; bin++, at += stride) {
      total += theirs[at];
      apart += (ours[at] - theirs[at]) * widths[bin];
      widest = Math.max(widest, Math.abs(apart));
    }
    return total > 0 ? widest : NaN;
  });
}

function rateDistance([ours]: Float32Array[], [theirs]: Float32Array[], energies: number): number {
  const peaks = new Float64Array(energies);
  theirs.forEach((rate, cell) => (peaks[cell % energies] = Math.max(peaks[cell % energies], rate)));
  return meanOf(theirs.length, (cell) =>
    theirs[cell] > 0 && theirs[cell] >= 1e-3 * peaks[cell % energies]
      ? Math.min(Math.abs(Math.log(ours[cell] / theirs[cell])), 3)
      : NaN,
  );
}

/** See `DISTANCE_MEASURES`. `aeff` belongs to `truth` and says which PDF columns matter. NaN where there is nothing to compare. */
export function irfDistance(
  estimate: Irf,
  truth: Irf,
  aeff?: Irf,
  isFill: (cut: number) => boolean = (cut) => cut === Infinity,
): number {
  const [[ours], [theirs]] = [estimate.data, truth.data];
  switch (CLASSES[truth.class].kind) {
    case "area": {
      const significant = significantArea(truth);
      return meanOf(theirs.length, (cell) =>
        significant[cell] ? Math.abs(Math.log(Math.max(ours[cell], 1) / theirs[cell])) : NaN,
      );
    }
    case "rate":
      return rateDistance(estimate.data, truth.data, truth.axes[0].lo.length);
    case "cut":
      return meanOf(theirs.length, (cell) =>
        [ours[cell], theirs[cell]].some((cut) => cut === 0 || isFill(cut))
          ? NaN
          : Math.abs(Math.log(ours[cell] / theirs[cell])),
      );
    case "pdf":
      return pdfDistance(estimate, truth, aeff);
    case "psf-parameters":
      return pdfDistance(tabulatePsf(estimate), tabulatePsf(truth), aeff);
  }
}
