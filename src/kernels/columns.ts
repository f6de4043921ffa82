// Passes over a dense table of PDFs.
import { kernels } from "./compiled.js";
import { Arena, copyIn, memory } from "./memory.js";

/** Where the PDFs lie in a flat table. A "column" is one PDF. Its bin b is at `starts[column] + b * stride`. */
export interface ColumnLayout {
  /** Shape (bins + 1). */
  edges: Float64Array;
  /** Shape (bins): what a density is multiplied by to give a probability. */
  widths: Float64Array;
  /** Shape (columns). */
  starts: Int32Array;
  stride: number;
}

/** Copy each block of `stride` columns into the kernels' memory in turn; `visit` gets its address and first column. */
function visitBlocks(
  values: Float32Array,
  { starts, stride, widths }: ColumnLayout,
  arena: Arena,
  visit: (block: number, column: number) => void,
): void {
  const size = stride * widths.length;
  // The kernels look a little beyond a row's end.
  const block = arena.reserve(4 * size + 32);
  for (let column = 0; column < starts.length; column += stride) {
    copyIn(values.subarray(starts[column], starts[column] + size), block);
    visit(block, column);
  }
}

/** Σ value × width for each column; shape (columns). */
export function integrateColumns(values: Float32Array, layout: ColumnLayout): Float64Array {
  const { starts, stride, widths } = layout;
  const arena = new Arena();
  const [measure, totals] = [arena.put(widths), arena.put(new Float64Array(starts.length))];
  visitBlocks(values, layout, arena, (block, column) =>
    kernels.integrate(block, stride, widths.length, measure, totals + 8 * column),
  );
  return memory.doubles.slice(totals / 8, totals / 8 + starts.length);
}

/** Shape (2, columns): each column's first bin that is not 0, and the bin after its last; both 0 if it is empty. */
export function filledSpans(values: Float32Array, layout: ColumnLayout): Uint32Array {
  const { starts, stride, widths } = layout;
  const arena = new Arena();
  const spans = new Uint32Array(2 * starts.length);
  const bytes = 4 * stride + 16;
  const [firsts, ends] = [arena.reserve(bytes), arena.reserve(bytes)];
  visitBlocks(values, layout, arena, (block, column) => {
    memory.bytes.fill(0, firsts, firsts + bytes).fill(0, ends, ends + bytes);
    kernels.findSpans(block, stride, widths.length, firsts, ends);
    for (let at = 0; at < stride; at++) {
      spans[2 * (column + at)] = memory.words[firsts / 4 + at];
      spans[2 * (column + at) + 1] = memory.words[ends / 4 + at];
    }
  });
  return spans;
}

/** In place: divide each column by its total and multiply each bin by its factor. A column without a total stays as it is. */
export function scaleColumns(
  values: Float32Array,
  layout: ColumnLayout,
  totals: Float64Array,
  binFactors: Float64Array,
): void {
  const { starts, stride } = layout;
  const arena = new Arena();
  const [ofBins, ofColumns] = [arena.put(binFactors), arena.put(totals.map((total) => (total > 0 ? 1 / total : 1)))];
  visitBlocks(values, layout, arena, (block, column) => {
    kernels.scale(block, stride, binFactors.length, ofBins, ofColumns + 8 * column);
    values.set(memory.floats.subarray(block / 4, block / 4 + stride * binFactors.length), starts[column]);
  });
}
