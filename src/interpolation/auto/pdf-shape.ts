import { sharedArray, sharedCopy } from "../../base/shared-memory.js";
import type { PdfShape } from "../../kernels/pdf.js";
import { shiftedBins } from "../../kernels/shift.js";
import { completeTable } from "../missing/complete.js";
import type { MissingCells } from "../missing/gaps.js";
import { nearestFilled } from "../nearest-filled.js";
import { isFilled, type SparsePdf } from "../sparse-pdf.js";
import { readShifted } from "./energy-shift.js";
import type { AutoModel } from "./model.js";

/** The median and ±1σ of a Gaussian; just under them, so that a CDF that is flat there gives one answer whatever the rounding. */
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
  const standIn = sharedCopy(
    Int32Array,
    nearestFilled(columns, energies, (column) => isFilled(pdf, column)),
  );
  const shape = {
    standIn,
    covered: sharedArray(Uint8Array, columns),
    logMedian: sharedArray(Float32Array, columns),
    logWidth: sharedArray(Float32Array, columns),
  };
  const found = new Float64Array(LEVELS.length);
  standIn.forEach((from, column) => {
    const start = column - (column % energies);
    shape.covered[column] = Number(from >= 0 && column >= standIn[start] && column <= standIn[start + energies - 1]);
    if (from < 0) found.fill(NaN);
    else if (column === 0 || from !== standIn[column - 1]) findQuantiles(pdf, from, edges, found);
    shape.logMedian[column] = Math.log(found[1]);
    shape.logWidth[column] = Math.log(found[2] / found[0]) / 2;
  });
  return shape;
}

/** Of a node's neighbours, so many are lined up to lend it a PSF's size. */
const LENDERS = 8;

/** By node: `logMedian`, but in missing columns it goes on as the lined-up neighbours' does, where a shape's own stays level. */
export function wholeMedians(
  { logEnergy, traits, shapes }: Omit<AutoModel, "derived">,
  missing: MissingCells | undefined,
  nearest: (node: number) => number[],
): Float32Array[] {
  if (!missing) return shapes.map(({ logMedian }) => logMedian);
  const energies = logEnergy.length;
  const medians = shapes.map(({ logMedian }) => logMedian.map(Math.exp));
  medians.forEach((table, node) => missing[node].forEach((column) => (table[column] = NaN)));
  return shapes.map(({ logMedian }, node) => {
    if (!missing[node].length) return logMedian;
    const lenders = nearest(node)
      .slice(0, LENDERS)
      .map((other) => {
        const bins = shiftedBins(logEnergy, traits[other].threshold - traits[node].threshold);
        return logMedian.map((_, at) => readShifted(bins, medians[other], at - (at % energies), at % energies));
      });
    const completed = completeTable(medians[node], lenders, logEnergy);
    const whole = sharedCopy(Float32Array, logMedian);
    for (const column of missing[node])
      if (completed[column] > 0 && !Number.isNaN(whole[column])) whole[column] = Math.log(completed[column]);
    return whole;
  });
}
