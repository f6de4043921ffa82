// The columns of `auto`: a positive sum of template columns, taken at the same distance from threshold.
import { get } from "../arrays";
import { add, addStretched } from "./add";
import { bins } from "./axis";
import { finish } from "./column";

/** A template in use: its weight, then the addresses of the arrays of its `ShiftedPdf` and `PackedPdf`. */
@unmanaged
class PdfSource {
  weight: f64 = 0;
  lower: usize = 0;
  share: usize = 0;
  covered: usize = 0;
  logMedian: usize = 0;
  logWidth: usize = 0;
  first: usize = 0;
  offsets: usize = 0;
  mass: usize = 0;
}
/** Padded, so that each one's weight is aligned. */
export const PDF_SOURCE_BYTES: usize = (offsetof<PdfSource>() + 7) & ~7;

export function setPdfSource(
  sources: usize,
  k: i32,
  weight: f64,
  lower: usize,
  share: usize,
  covered: usize,
  logMedian: usize,
  logWidth: usize,
  first: usize,
  offsets: usize,
): void {
  const source = changetype<PdfSource>(sources + PDF_SOURCE_BYTES * k);
  source.weight = weight;
  source.lower = lower;
  source.share = share;
  source.covered = covered;
  source.logMedian = logMedian;
  source.logWidth = logWidth;
  source.first = first;
  source.offsets = offsets;
}

/** Its probabilities move with the window. */
export function setPdfMass(sources: usize, k: i32, mass: usize): void {
  changetype<PdfSource>(sources + PDF_SOURCE_BYTES * k).mass = mass;
}

/** One of the template columns that an estimated column is made of. */
@unmanaged
export class Part {
  weight: f64 = 0;
  logMedian: f64 = 0;
  /** At first how far, in ln, its median may lie from the common one; then how far it lies beyond that. */
  excess: f64 = 0;
  mass: usize = 0;
  first: i32 = 0;
  count: i32 = 0;
}
export const PART_BYTES: usize = (offsetof<Part>() + 7) & ~7;

let nearWidths: f64 = 0;

/** A part stays where it is while its median is within `near` of its widths from the common one. */
export function setNearWidths(near: f64): void {
  nearWidths = near;
}

function integer(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** Returns the address of the next part. */
function putPart(at: usize, source: PdfSource, column: i32, weight: f64): usize {
  const part = changetype<Part>(at);
  const offset = integer(source.offsets, column);
  part.weight = weight;
  part.logMedian = <f64>load<f32>(source.logMedian + ((<usize>column) << 2));
  part.excess = nearWidths * <f64>load<f32>(source.logWidth + ((<usize>column) << 2));
  part.mass = source.mass + ((<usize>offset) << 2);
  part.first = integer(source.first, column);
  part.count = integer(source.offsets, column + 1) - offset;
  return at + PART_BYTES;
}

/** List a column's parts at `parts`; returns their end. There are none where no template covers its energy `bin`. */
export function findParts(parts: usize, sources: usize, count: i32, column: i32, bin: i32): usize {
  let end = parts;
  let covered = 0;
  for (let k = 0; k < count; k++) {
    const source = changetype<PdfSource>(sources + PDF_SOURCE_BYTES * k);
    if (integer(source.offsets, column + 1) == integer(source.offsets, column)) continue;
    const share = get(source.share, bin);
    const lower = column - bin + integer(source.lower, bin);
    const upper = share > 0 ? lower + 1 : lower;
    const flags = source.covered;
    covered |= flags ? load<u8>(flags + column) | load<u8>(flags + lower) | load<u8>(flags + upper) : 1;
    end = putPart(end, source, lower, source.weight * (1 - share));
    if (share > 0) end = putPart(end, source, upper, source.weight * share);
  }
  return covered ? end : parts;
}

/** Work out each part's `excess`; returns its weighted mean, which the parts get back so that the common median stays. */
export function measure(parts: usize, end: usize): f64 {
  let total: f64 = 0;
  let common: f64 = 0;
  for (let at = parts; at < end; at += PART_BYTES) {
    const part = changetype<Part>(at);
    total += part.weight;
    common += part.weight * part.logMedian;
  }
  common /= total;
  let mean: f64 = 0;
  for (let at = parts; at < end; at += PART_BYTES) {
    const part = changetype<Part>(at);
    const apart = part.logMedian - common;
    part.excess = abs(apart) > part.excess ? apart - copysign(part.excess, apart) : 0;
    mean += part.weight * part.excess;
  }
  return mean / total;
}

/**
 * Write the columns `from` up to `to`, which are whole blocks of `stride`, at `target`; returns how many came out empty.
 * `stretches` is 0, or has ln of a further stretch for each column. `parts` has room for two for each source.
 */
export function blendColumns(
  target: usize,
  from: i32,
  to: i32,
  stride: i32,
  energies: i32,
  sources: usize,
  count: i32,
  stretches: usize,
  parts: usize,
): i32 {
  let lost = 0;
  for (let row = from; row < to; row += energies) {
    const inBlock = row % stride;
    const start = target + ((<usize>((row - inBlock - from) * bins + inBlock)) << 2);
    for (let bin = 0; bin < energies; bin++) {
      const end = findParts(parts, sources, count, row + bin, bin);
      if (end == parts) continue;
      const common = measure(parts, end) + (stretches ? get(stretches, row + bin) : 0);
      for (let at = parts; at < end; at += PART_BYTES) {
        const part = changetype<Part>(at);
        const stretch = common - part.excess;
        if (stretch == 0) add(part.mass, part.first, part.count, part.weight);
        else addStretched(part.mass, part.first, part.count, part.weight, Math.exp(stretch));
      }
      if (!finish(start + ((<usize>bin) << 2), (<usize>stride) << 2)) lost++;
    }
  }
  return lost;
}
