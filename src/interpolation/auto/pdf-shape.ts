import { sharedArray, sharedCopy } from "../../base/shared-memory.js";
import { nearestFilled } from "../nearest-filled.js";
import { isFilled, type SparsePdf } from "../sparse-pdf.js";

/** Where a template's PDFs lie and how wide they are. All have shape (energies, offsets). */
export interface PdfShape {
  /** The nearest filled column at the same offset, which stands in for an empty one; -1 if there is none. */
  source: Int32Array;
  /** 1 from an offset's first filled energy to its last. */
  covered: Uint8Array;
  /** ln of the median; NaN where `source` is -1. */
  logMedian: Float32Array;
  /** Half of ln(84% quantile / 16% quantile). */
  logWidth: Float32Array;
}

/** Just under 16%, 50% and 84%, so that a CDF that is flat there gives one answer whatever the rounding. */
const LEVELS = [0.16, 0.5, 0.84].map((level) => level - 1e-6);

/** Write a column's quantiles at `LEVELS` into `found`. */
function findQuantiles(
  { mass, offsets, first }: SparsePdf,
  column: number,
  edges: Float64Array,
  found: Float64Array,
): void {
  const last = offsets[column + 1] - 1;
  let at = offsets[column];
  let below = 0;
  for (let k = 0; k < LEVELS.length; k++) {
    while (at < last && below + mass[at] < LEVELS[k]) below += mass[at++];
    const bin = first[column] + at - offsets[column];
    found[k] = edges[bin] + ((edges[bin + 1] - edges[bin]) * (LEVELS[k] - below)) / mass[at];
  }
}

/** `edges` are not negative. */
export function describePdf(pdf: SparsePdf, edges: Float64Array, energies: number): PdfShape {
  const columns = pdf.first.length;
  const source = sharedCopy(
    Int32Array,
    nearestFilled(columns, energies, (column) => isFilled(pdf, column)),
  );
  const shape = {
    source,
    covered: sharedArray(Uint8Array, columns),
    logMedian: sharedArray(Float32Array, columns),
    logWidth: sharedArray(Float32Array, columns),
  };
  const found = new Float64Array(LEVELS.length);
  source.forEach((from, column) => {
    const start = column - (column % energies);
    shape.covered[column] = Number(from >= 0 && column >= source[start] && column <= source[start + energies - 1]);
    if (from < 0) found.fill(NaN);
    else if (column === 0 || from !== source[column - 1]) findQuantiles(pdf, from, edges, found);
    shape.logMedian[column] = Math.log(found[1]);
    shape.logWidth[column] = Math.log(found[2] / found[0]) / 2;
  });
  return shape;
}
