// The named methods: from weights and one component's templates to a table.
import { IrfError } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import { CLASSES } from "../irf/classes.js";
import { setIntegrals } from "../irf/integrals.js";
import type { Weight } from "./geometry/weights.js";
import { NAMED_METHODS, type Method, type NamedMethod } from "./method-table.js";
import { linearPdf } from "./methods/linear-pdf.js";
import { linearIntegrals } from "./methods/linear-values.js";
import { PdfBuilder } from "./methods/pdf-builder.js";
import { weighted } from "./methods/weighted.js";
import { applyMask, gapsOf, type Gaps } from "./missing/mask.js";
import type { PdfStack, Stack, ValueStack } from "./stack.js";

export { METHODS, methodsFor, type Method, type NamedMethod } from "./method-table.js";
export { isFillValue, type PdfStack, type Stack, type ValueStack } from "./stack.js";

export interface Blend {
  data: Float32Array[];
  /** The method that was really used. */
  method: Method;
  warnings: Warning[];
  gaps?: Gaps;
}

/** Requests are checked against `methodsFor` first, so a method without a blend here is a bug. */
function required<T>(blend: T | undefined, method: NamedMethod, what: string): T {
  if (!blend) throw new TypeError(`method ${method} has no blend for ${what}`);
  return blend;
}

export function blendPdfs({ layout, pdfs, mask }: PdfStack, weights: readonly Weight[], asked: NamedMethod): Blend {
  const { outside = asked } = NAMED_METHODS[asked];
  const method = weights.some(({ weight }) => weight < 0) ? outside : asked;
  const blendColumns = required(NAMED_METHODS[method].blends.pdf, method, "PDFs");
  const builder = new PdfBuilder(
    layout,
    weights.map(({ node }) => pdfs[node]),
  );
  const templates = weights.map(({ node, weight }) => ({ table: pdfs[node], weight, mask: mask?.[node] }));
  (weights.length === 1 ? linearPdf : blendColumns)(templates, builder);
  const swapped =
    method === asked ? [] : [warning("method-replaced", `${asked} cannot extrapolate, so ${method} was used`)];
  const { data, warnings } = builder.result();
  return { data, method, warnings: [...swapped, ...warnings] };
}

function blendValues(stack: ValueStack, weights: readonly Weight[], method: NamedMethod): Float32Array[] {
  const { kind } = CLASSES[stack.class];
  const blendCells = required(kind === "pdf" ? undefined : NAMED_METHODS[method].blends[kind], method, stack.class);
  const templates = weighted(stack.tables, weights);
  return templates.length === 1 ? templates[0].table.map((column) => column.slice()) : blendCells(templates, stack);
}

/** In place, the last step of every method: PDFs get their integrals, and a mask takes out what no template has simulated. */
export function finishBlend(stack: Stack, weights: readonly Weight[], blended: Blend): Blend {
  const { integrals, mask } = stack;
  const { data } = blended;
  if (integrals) {
    const { frame, tables } = integrals;
    setIntegrals({ ...frame, data }, linearIntegrals(weighted(tables, weights)));
  }
  if (!mask) return blended;
  const used = weights.map(({ node }) => node);
  if ("tables" in stack) applyMask(data, mask, used);
  const gaps = gapsOf(mask, used);
  return gaps ? { ...blended, gaps } : blended;
}

export function blend(stack: Stack, weights: readonly Weight[], method: NamedMethod): Blend {
  if ("pdfs" in stack) return finishBlend(stack, weights, blendPdfs(stack, weights, method));
  const data = blendValues(stack, weights, method);
  if (
    CLASSES[stack.class].kind !== "cut" &&
    weights.some(({ weight }) => weight < 0) &&
    data.some((column) => column.includes(Infinity))
  ) {
    throw new IrfError("outside-grid", "the point is so far outside the grid that the extrapolation overflows");
  }
  return finishBlend(stack, weights, { data, method, warnings: [] });
}
