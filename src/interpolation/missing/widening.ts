// Below the threshold only showers that fluctuate upwards are seen, and faintly. So where an EDISP or a PSF ends, the
// energy bias and the PSF's width keep growing.
import { clamp } from "../../base/numbers.js";

/** In ln E: the slope is taken over so much of a row's start. */
const BASELINE = 0.35;

/**
 * For each column, the factor on the size of its stand-in `source[column]`. Below a row's first energy, `sizeOf` goes on as
 * a power of the energy, no faster than 1 / E and up to `most`. Elsewhere the factor is 1.
 */
export function widening(
  sizeOf: (column: number) => number,
  source: Int32Array,
  logEnergy: Float64Array,
  most: number,
): (column: number) => number {
  const energies = logEnergy.length;
  return (column) => {
    const [from, bin] = [source[column], column % energies];
    const first = from % energies;
    if (bin >= first || source[column - bin] !== from) return 1;
    const reached = logEnergy.findIndex((log) => log > logEnergy[first] + BASELINE);
    const above = source[from - first + (reached < 0 ? energies - 1 : reached)];
    const slope = Math.log(sizeOf(from) / sizeOf(above)) / (logEnergy[above % energies] - logEnergy[first]) || 0;
    const factor = Math.exp(clamp(slope, 0, 1) * (logEnergy[first] - logEnergy[bin]));
    return Math.max(Math.min(factor, most / sizeOf(from)), 1);
  };
}
