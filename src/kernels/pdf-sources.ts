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
  /** The nearest filled column at the same offset, which stands in for an empty one; -1 if there is none. */
  standIn: Int32Array;
  /** 1 from an offset's first filled energy to its last. */
  covered: Uint8Array;
  /** ln of the median; NaN where `standIn` is -1. */
  logMedian: Float32Array;
  /** Half of ln(84% quantile / 16% quantile). */
  logWidth: Float32Array;
}

export interface ShiftedPdf {
  weight: number;
  bins: ShiftedBins;
  shape: PdfShape;
}

/** The arguments of `PdfTable.blendShifted`, and the table's templates. */
export interface ShiftedBlend {
  pdfs: readonly PackedPdf[];
  templates: readonly ShiftedPdf[];
  nearWidths: number;
  stretches?: Float64Array;
}

export interface WeightedBlend extends ShiftedBlend {
  /** Shape (columns), all above 0. */
  weights: Float64Array;
}

/** The address of a blend's sources, which still lack their probabilities. `put` copies in what belongs to a template. */
export function putSources(
  arena: Arena,
  { templates, pdfs }: Pick<ShiftedBlend, "templates" | "pdfs">,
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
      put(shape.standIn),
      put(shape.covered),
      put(shape.logMedian),
      put(shape.logWidth),
      put(pdfs[k].first),
      put(pdfs[k].offsets),
    ),
  );
  return sources;
}
