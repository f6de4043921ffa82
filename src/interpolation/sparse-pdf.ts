import { sharedArray, sharedCopy } from "../base/shared-memory.js";
import type { PdfLayout } from "../irf/pdf-layout.js";
import { filledSpans, integrateColumns } from "../kernels/columns.js";
import type { PackedPdf } from "../kernels/pdf.js";
import { clamp, intervalOf, sum } from "../base/numbers.js";

/** A template's PDFs, each as the probabilities from its first to its last filled bin. Most of an EDISP is empty. */
export interface SparsePdf extends PackedPdf {
  /** Shape (columns): of the bin centres, in the axis's unit. */
  mean: Float64Array;
  deviation: Float64Array;
}

function binCenters({ edges }: PdfLayout): Float64Array {
  return edges.subarray(1).map((upper, bin) => (edges[bin] + upper) / 2);
}

/** Fill in one column of `pdf`, whose `first` and `offsets` are set, from densities that integrate to `total`. */
function packColumn(
  pdf: SparsePdf,
  column: number,
  values: Float32Array,
  total: number,
  layout: PdfLayout,
  centers: Float64Array,
): void {
  const { starts, stride, widths, edges } = layout;
  const low = pdf.first[column];
  let moment = 0;
  let square = 0;
  for (let at = pdf.offsets[column], bin = low; at < pdf.offsets[column + 1]; at++, bin++) {
    const probability = (values[starts[column] + bin * stride] * widths[bin]) / total;
    const apart = centers[bin] - centers[low];
    pdf.mass[at] = probability;
    moment += probability * apart;
    square += probability * apart * apart;
  }
  pdf.mean[column] = centers[low] + moment;
  // All in one bin: the spread of a uniform distribution over it.
  pdf.deviation[column] =
    Math.sqrt(Math.max(square - moment * moment, 0)) || (edges[low + 1] - edges[low]) / Math.sqrt(12);
}

/** From densities that are finite and not negative. They need not be normalised. */
export function packPdf(values: Float32Array, layout: PdfLayout): SparsePdf {
  const { starts, stride, widths } = layout;
  const [totals, spans] = [integrateColumns(values, layout), filledSpans(values, layout)];
  const [first, offsets] = [sharedArray(Int32Array, starts.length), sharedArray(Int32Array, starts.length + 1)];
  // The methods rely on both end bins being filled, also as float32.
  const vanishes = (column: number, bin: number): boolean =>
    !(Math.fround((values[starts[column] + bin * stride] * widths[bin]) / totals[column]) > 0);
  for (let column = 0; column < starts.length; column++) {
    let low = spans[2 * column];
    let end = spans[2 * column + 1];
    while (low < end && vanishes(column, low)) low++;
    while (end > low && vanishes(column, end - 1)) end--;
    first[column] = low;
    offsets[column + 1] = offsets[column] + end - low;
  }
  const [mean, deviation] = [sharedArray(Float64Array, starts.length), sharedArray(Float64Array, starts.length)];
  const pdf = { first, offsets, mass: sharedArray(Float32Array, offsets[starts.length]), mean, deviation };
  const centers = binCenters(layout);
  for (let column = 0; column < starts.length; column++)
    if (isFilled(pdf, column)) packColumn(pdf, column, values, totals[column], layout, centers);
  return pdf;
}

export function isFilled(pdf: SparsePdf, column: number): boolean {
  return pdf.offsets[column + 1] > pdf.offsets[column];
}

/** A column as the distribution of `factor` × x, by its piecewise-linear CDF. What leaves the axis is shared out. */
function stretched(
  mass: Float32Array,
  first: number,
  edges: Float64Array,
  factor: number,
): { first: number; mass: Float32Array } {
  const below = [0];
  for (const probability of mass) below.push(below[below.length - 1] + probability);
  const own = edges.subarray(first, first + below.length);
  const cumulative = (x: number): number => {
    const bin = intervalOf(own, x);
    return below[bin] + mass[bin] * clamp((x - own[bin]) / (own[bin + 1] - own[bin]), 0, 1);
  };
  const [low, high] = [own[0], own[mass.length]].map((edge) => intervalOf(edges, factor * edge));
  const moved = Float32Array.from(
    edges.subarray(low, high + 1),
    (edge, k) => cumulative(edges[low + k + 1] / factor) - cumulative(edge / factor),
  );
  const [start, total] = [moved.findIndex((one) => one > 0), sum(moved)];
  if (start < 0) return { first, mass };
  return {
    first: low + start,
    mass: moved.slice(start, moved.findLastIndex((one) => one > 0) + 1).map((one) => one / total),
  };
}

/** The PDFs whose column c is the column `source[c]` of these, stretched by `factorOf(c)`. */
export function pickColumns(
  pdf: SparsePdf,
  source: Int32Array,
  edges: Float64Array,
  factorOf: (column: number) => number,
): SparsePdf {
  const columns = Array.from(source, (from, column) => {
    const [factor, mass] = [factorOf(column), pdf.mass.subarray(pdf.offsets[from], pdf.offsets[from + 1])];
    const own = factor === 1 ? { first: pdf.first[from], mass } : stretched(mass, pdf.first[from], edges, factor);
    return { ...own, mean: factor * pdf.mean[from], deviation: factor * pdf.deviation[from] };
  });
  const offsets = sharedArray(Int32Array, source.length + 1);
  columns.forEach(({ mass }, column) => (offsets[column + 1] = offsets[column] + mass.length));
  const mass = sharedArray(Float32Array, offsets[source.length]);
  columns.forEach((own, column) => mass.set(own.mass, offsets[column]));
  const all = (name: "first" | "mean" | "deviation"): number[] => columns.map((own) => own[name]);
  return {
    offsets,
    mass,
    first: sharedCopy(Int32Array, all("first")),
    mean: sharedCopy(Float64Array, all("mean")),
    deviation: sharedCopy(Float64Array, all("deviation")),
  };
}

/** One of a blend's templates, with its mask if that applies. */
export interface PdfTemplate {
  table: SparsePdf;
  weight: number;
  mask?: Uint8Array;
}

/** The named methods are the published ones, so they pass over stand-ins. */
export function hasColumn({ table, mask }: PdfTemplate, column: number): boolean {
  return isFilled(table, column) && !mask?.[column];
}
