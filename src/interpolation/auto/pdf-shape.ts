import { sharedArray, sharedCopy } from "../../base/shared-memory.js";
import type { PdfShape } from "../../kernels/pdf.js";
import { shiftedBins } from "../../kernels/shift.js";
import { completeTable } from "../missing/complete.js";
import { MISSING, SIMULATED, type Mask } from "../missing/mask.js";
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

/** `edges` are not negative. `mask` is the template's own. */
export function describePdf(pdf: SparsePdf, edges: Float64Array, energies: number, mask?: Uint8Array): PdfShape {
  const columns = pdf.first.length;
  const shape = {
    covered: sharedArray(Uint8Array, columns),
    logMedian: sharedArray(Float32Array, columns),
    logWidth: sharedArray(Float32Array, columns),
  };
  for (let start = 0; start < columns; start += energies) {
    const row = mask?.subarray(start, start + energies) ?? new Uint8Array(energies);
    if (row.includes(SIMULATED))
      shape.covered.fill(1, start + row.indexOf(SIMULATED), start + row.lastIndexOf(SIMULATED) + 1);
  }
  const found = new Float64Array(LEVELS.length);
  for (let column = 0; column < columns; column++) {
    if (isFilled(pdf, column)) findQuantiles(pdf, column, edges, found);
    else found.fill(NaN);
    shape.logMedian[column] = Math.log(found[1]);
    shape.logWidth[column] = Math.log(found[2] / found[0]) / 2;
  }
  return shape;
}

/** Of a node's neighbours, so many are lined up to give it a PSF's size. */
const NEIGHBOURS = 8;

/** By node: `logMedian`, but in missing columns it goes on as the lined-up neighbours' does, where a stand-in's stays level. */
export function wholeMedians(
  { logEnergy, traits, shapes }: Omit<AutoModel, "derived">,
  mask: Mask | undefined,
  nearest: (node: number) => number[],
): Float32Array[] {
  if (!mask) return shapes.map(({ logMedian }) => logMedian);
  const energies = logEnergy.length;
  const medians = shapes.map(({ logMedian }, node) =>
    logMedian.map((log, column) => (mask[node][column] === MISSING ? NaN : Math.exp(log))),
  );
  return shapes.map(({ logMedian }, node) => {
    if (!mask[node].includes(MISSING)) return logMedian;
    const neighbours = nearest(node)
      .slice(0, NEIGHBOURS)
      .map((other) => {
        const bins = shiftedBins(logEnergy, traits[other].threshold - traits[node].threshold);
        return logMedian.map((_, at) => readShifted(bins, medians[other], at - (at % energies), at % energies));
      });
    const completed = completeTable(medians[node], neighbours, logEnergy);
    return sharedCopy(
      Float32Array,
      logMedian.map((log, column) =>
        mask[node][column] === MISSING && completed[column] > 0 ? Math.log(completed[column]) : log,
      ),
    );
  });
}
