// Below the threshold only showers that fluctuate upwards are seen, so the energy bias keeps growing where an EDISP ends.
import { clamp } from "../../base/numbers.js";
import { isFilled, type SparsePdf } from "../sparse-pdf.js";

/** In ln E: the slope is taken over so much of a row's start. */
const BASELINE = 0.5;
/** Of the migra axis's end: the mean is moved no further, so that the distribution stays on the axis. */
const HIGHEST_MEAN = 0.6;

/**
 * For each column, the factor on its stand-in `source[column]`. Below a row's first energy the mean goes on as a power
 * of the energy, but no faster than keeps the reconstructed energy level. Elsewhere it is 1.
 */
export function biasFactors(pdf: SparsePdf, source: Int32Array, logEnergy: Float64Array, top: number): (column: number) => number {
  const energies = logEnergy.length;
  return (column) => {
    const [from, bin] = [source[column], column % energies];
    const first = from % energies;
    if (bin >= first || source[column - bin] !== from || !isFilled(pdf, from)) return 1;
    const reached = logEnergy.findIndex((log) => log > logEnergy[first] + BASELINE);
    const above = source[from - first + (reached < 0 ? energies - 1 : reached)];
    const slope = Math.log(pdf.mean[from] / pdf.mean[above]) / (logEnergy[above % energies] - logEnergy[first]) || 0;
    const factor = Math.exp(clamp(slope, 0, 1) * (logEnergy[first] - logEnergy[bin]));
    return Math.max(Math.min(factor, (HIGHEST_MEAN * top) / pdf.mean[from]), 1);
  };
}
