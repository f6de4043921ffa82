// The named methods: from weights and one component's templates to a table.
import { IrfError } from "../base/errors.js";
import { extent, nearlyEqual } from "../base/numbers.js";
import { CLASSES, type IrfClass } from "../irf/classes.js";
import { setIntegrals } from "../irf/integrals.js";
import type { IrfFrame } from "../irf/irf.js";
import type { PdfLayout } from "../irf/pdf-layout.js";
import type { Weight } from "./geometry/weights.js";
import { linearPdf } from "./methods/linear-pdf.js";
import { linearPsfParameters } from "./methods/linear-psf.js";
import { linearArea, linearCuts, linearIntegrals, linearValues } from "./methods/linear-values.js";
import { momentMorphPdf } from "./methods/moment-morph.js";
import { PdfBuilder, type Term } from "./methods/pdf-builder.js";
import { quantilePdf } from "./methods/quantile.js";
import { gapsOf, type Gaps, type MissingCells } from "./missing/gaps.js";
import type { SparsePdf } from "./sparse-pdf.js";

export const METHODS = ["auto", "linear", "quantile", "moment-morph", "nearest"] as const;
export type Method = (typeof METHODS)[number];
export type NamedMethod = Exclude<Method, "auto">;

interface StackNotes {
  /** Where any template lacks data. An area's or a rate's table holds stand-ins there, and a PDF is empty. */
  missing?: MissingCells;
  /** Where PDFs keep their integrals: by node, shape (columns), 0 for an empty one. The tables are normalised. */
  integrals?: { frame: IrfFrame; tables: Float32Array[] };
}

/** Binned PDFs, one for each node. */
export interface PdfStack extends StackNotes {
  layout: PdfLayout;
  pdfs: SparsePdf[];
}

/** Any other class: for each node, its columns. */
export interface ValueStack extends StackNotes {
  class: IrfClass;
  tables: Float32Array[][];
  /** The finite value that stands for "no cut was found". */
  fill?: number;
}

export type Stack = PdfStack | ValueStack;

export interface Blend {
  data: Float32Array[];
  /** The method that was really used. */
  method: Method;
  warnings: string[];
  gaps?: Gaps;
}

const PDF_METHODS = { linear: linearPdf, nearest: linearPdf, quantile: quantilePdf, "moment-morph": momentMorphPdf };

const TABLE_METHODS = METHODS.filter((method) => method !== "quantile" && method !== "moment-morph");

export function methodsFor(name: IrfClass): readonly Method[] {
  return CLASSES[name].kind === "pdf" ? METHODS : TABLE_METHODS;
}

export function termsOf<T>(tables: readonly T[], weights: readonly Weight[]): Term<T>[] {
  return weights.map(({ node, weight }) => ({ table: tables[node], weight }));
}

export function isFillValue({ fill }: Pick<ValueStack, "fill">, cut: number): boolean {
  return cut === Infinity || (fill !== undefined && nearlyEqual(cut, fill));
}

export function blendPdfs({ layout, pdfs, missing }: PdfStack, weights: readonly Weight[], asked: NamedMethod): Blend {
  // With a negative weight the blended quantile function may fall, and then belongs to no PDF.
  const method = asked === "quantile" && weights.some(({ weight }) => weight < 0) ? "moment-morph" : asked;
  const builder = new PdfBuilder(
    layout,
    weights.map(({ node }) => pdfs[node]),
  );
  const terms = weights.map(({ node, weight }) => ({ table: pdfs[node], weight, missing: missing?.[node] }));
  (weights.length === 1 ? linearPdf : PDF_METHODS[method])(terms, builder);
  const swapped = method === asked ? [] : ["quantile cannot extrapolate, so moment-morph was used"];
  const { data, warnings } = builder.result();
  return { data, method, warnings: [...swapped, ...warnings] };
}

function blendValues(stack: ValueStack, weights: readonly Weight[]): Float32Array[] {
  const terms = termsOf(stack.tables, weights);
  if (terms.length === 1) return terms[0].table.map((column) => column.slice());
  const { kind, component } = CLASSES[stack.class];
  if (kind === "psf-parameters") return linearPsfParameters(stack.class, terms);
  const columns = terms.map(({ table, weight }) => ({ table: table[0], weight }));
  if (kind === "cut") {
    // Gammaness ends at 0 and 1, but a classifier's score may go as far as the templates show.
    const [low, high] = extent([0, 1, ...columns.flatMap(({ table }) => [...table].filter(Number.isFinite))]);
    return [
      linearCuts(columns, (cut) => isFillValue(stack, cut), component === "gh_cuts" ? [low, high] : [0, Infinity]),
    ];
  }
  return [kind === "area" ? linearArea(columns) : linearValues(columns, 0)];
}

/** In place, the last step of every method: PDFs get their integrals, and no stand-in is left that no data support. */
export function finishBlend(stack: Stack, weights: readonly Weight[], blended: Blend): Blend {
  const { integrals, missing } = stack;
  const { data } = blended;
  if (integrals) {
    const { frame, tables } = integrals;
    setIntegrals({ ...frame, data }, linearIntegrals(termsOf(tables, weights), frame.axes[0].lo.length));
  }
  const gaps = gapsOf(missing, weights);
  if (!gaps) return blended;
  if ("tables" in stack && data.length === 1) for (const cell of gaps.all) data[0][cell] = 0;
  return { ...blended, gaps };
}

export function blend(stack: Stack, weights: readonly Weight[], method: NamedMethod): Blend {
  if ("pdfs" in stack) return finishBlend(stack, weights, blendPdfs(stack, weights, method));
  const data = blendValues(stack, weights);
  if (
    CLASSES[stack.class].kind !== "cut" &&
    weights.some(({ weight }) => weight < 0) &&
    data.some((column) => column.includes(Infinity))
  ) {
    throw new IrfError("outside-grid", "the point is so far outside the grid that the extrapolation overflows");
  }
  return finishBlend(stack, weights, { data, method, warnings: [] });
}
