// Templates' PDFs as the kernels read them.
import { kernels, PDF_SOURCE_BYTES } from "./compiled.js";
import type { Arena, KernelArray } from "./memory.js";
import type { ShiftedBins } from "./shift.js";

/** PDFs, each as the probabilities from its first to its last filled bin. */
export interface PackedPdf {
  /** Shape (columns): the first filled bin. */
  first: Int32Array;
  /** Shape (columns + 1): column c is mass[offsets[c]] up to mass[offsets[c + 1]]. */
  offsets: Int32Array;
  /** Each filled column sums to 1. */
  mass: Float32Array;
}

/** Where a template's PDFs lie and how wide they are. All have shape (energies, offsets). */
export interface PdfShape {
  /** 1 from an offset's first simulated energy to its last. A column that no template covers stays empty. */
  covered: Uint8Array;
  /** ln of the median; NaN in a template without any PDF. */
  logMedian: Float32Array;
  /** Half of ln(84% quantile / 16% quantile). */
  logWidth: Float32Array;
}

export interface ShiftedPdf {
  weight: number;
  bins: ShiftedBins;
  shape: PdfShape;
}

/**
 * Each column is Σ weight × the two columns around its shifted energy. One whose median lies over `nearWidths` of its
 * width from the common one is first stretched to that distance, and all together so that the common median stays.
 */
export interface ShiftedBlend {
  pdfs: readonly PackedPdf[];
  templates: readonly ShiftedPdf[];
  nearWidths: number;
  /** ln of a further stretch for each column. */
  stretches?: Float64Array;
  /** Whether to make the columns that no template covers, too. */
  whole: boolean;
}

export interface WeightedBlend extends ShiftedBlend {
  /** Shape (columns), all above 0. */
  weights: Float64Array;
}

/** The address of a blend's sources, which still lack their probabilities. `put` copies in what belongs to a template. */
export function putSources(
  arena: Arena,
  { templates, pdfs, whole }: ShiftedBlend,
  put: (table: KernelArray) => number,
): number {
  const sources = arena.reserve(PDF_SOURCE_BYTES * templates.length);
  templates.forEach(({ weight, bins, shape }, k) =>
    kernels.setPdfSource(
      sources,
      k,
      weight,
      arena.put(bins.lower),
      arena.put(bins.share),
      whole ? 0 : put(shape.covered),
      put(shape.logMedian),
      put(shape.logWidth),
      put(pdfs[k].first),
      put(pdfs[k].offsets),
    ),
  );
  return sources;
}
