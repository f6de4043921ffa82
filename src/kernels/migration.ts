// An EDISP at one offset. Its table has shape (energies, migra, offsets).
import type { ColumnLayout } from "./columns.js";
import { COLUMN_WORK_BYTES, kernels } from "./compiled.js";
import { Arena, copyIn, memory } from "./memory.js";

/** The one or two offsets of the table that are blended. A density that comes out below 0 counts as 0. */
export interface OffsetShares {
  cells: readonly number[];
  weights: readonly number[];
}

/** The address of the blended densities. The kernels also learn the migra axis. */
function putBlock(arena: Arena, values: Float32Array, layout: ColumnLayout, { cells, weights }: OffsetShares): number {
  const { edges, widths, stride } = layout;
  const work = arena.reserve(COLUMN_WORK_BYTES * edges.length);
  memory.doubles.set(edges, work / 8);
  memory.doubles.set(widths, work / 8 + edges.length);
  kernels.begin(work, widths.length);
  const size = stride * widths.length;
  const [near, far] = cells.map((cell) => {
    const block = arena.reserve(4 * size + 16);
    copyIn(values.subarray(cell * size, (cell + 1) * size), block);
    return block;
  });
  if (cells.length > 1) kernels.blendBlocks(near, far, 16 * Math.ceil(size / 4), weights[0], weights[1]);
  return near;
}

/** The bytes of a float64 for each energy, as the kernels pad them. */
const rowBytes = ({ stride }: ColumnLayout): number => 32 * Math.ceil(stride / 4);

/** The mean migra at the centre of each energy bin; NaN where it is empty. */
export function meanMigrations(values: Float32Array, layout: ColumnLayout, offsets: OffsetShares): Float64Array {
  const arena = new Arena();
  const block = putBlock(arena, values, layout, offsets);
  const pitch = rowBytes(layout);
  const totals = arena.reserve(2 * pitch);
  kernels.clear(totals, 2 * pitch);
  kernels.sumMoments(block, layout.stride, totals, totals + pitch);
  const { doubles } = memory;
  const means = new Float64Array(layout.stride);
  for (let bin = 0; bin < means.length; bin++)
    means[bin] = doubles[(totals + pitch) / 8 + bin] / doubles[totals / 8 + bin];
  return means;
}

/** A true energy, which lies `share` of the way from the centre of the bin `lower` to the next. */
export interface TrueEnergy {
  energy: number;
  lower: number;
  share: number;
}

/** `matrix` has shape (bins, energies): the probability between the `edges`. It is 0 for an energy that is not `filled`. */
export function migrationMatrix(
  values: Float32Array,
  layout: ColumnLayout,
  offsets: OffsetShares,
  energies: readonly (TrueEnergy | undefined)[],
  edges: readonly number[],
): { matrix: Float64Array; filled: boolean[] } {
  const arena = new Arena();
  const block = putBlock(arena, values, layout, offsets);
  const [pitch, bins, { stride }] = [rowBytes(layout), edges.length - 1, layout];
  const firsts = arena.reserve(2 * pitch);
  const ends = firsts + pitch;
  const limits = arena.put(new Float64Array(edges));
  const target = arena.reserve(8 * bins * energies.length);
  memory.bytes.fill(0, target, target + 8 * bins * energies.length);
  kernels.clear(firsts, 2 * pitch);
  kernels.findSpans(block, stride, layout.widths.length, firsts, ends);
  const filled = energies.map((at, step) => {
    if (!at) return false;
    const row = target + 8 * bins * step;
    return kernels.shareOut(row, limits, bins, block, stride, firsts, ends, at.energy, at.lower, at.share) === 1;
  });
  return { matrix: memory.doubles.slice(target / 8, target / 8 + bins * energies.length), filled };
}
