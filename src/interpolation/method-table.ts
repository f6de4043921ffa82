// The methods, and the kinds of table that each fits. Requests, schemas and the blend itself all follow this table.
import { extent } from "../base/numbers.js";
import { CLASSES, type IrfClass, type Kind } from "../irf/classes.js";
import { linearPdf } from "./methods/linear-pdf.js";
import { linearPsfParameters } from "./methods/linear-psf.js";
import { linearArea, linearCuts, linearValues } from "./methods/linear-values.js";
import { momentMorphPdf } from "./methods/moment-morph.js";
import type { PdfTemplate } from "./sparse-pdf.js";
import type { PdfBuilder } from "./methods/pdf-builder.js";
import { quantilePdf } from "./methods/quantile.js";
import type { Weighted } from "./methods/weighted.js";
import { isFillValue, type ValueStack } from "./stack.js";

export const METHODS = ["auto", "linear", "quantile", "moment-morph", "nearest"] as const;
export type Method = (typeof METHODS)[number];
export type NamedMethod = Exclude<Method, "auto">;

type Templates = readonly Weighted<Float32Array[]>[];
type ValueBlend = (templates: Templates, stack: ValueStack) => Float32Array[];
type PdfBlend = (templates: readonly PdfTemplate[], builder: PdfBuilder) => void;

interface MethodRow {
  /** A method fits the kinds that it has a blend for. */
  blends: { [K in Kind]?: K extends "pdf" ? PdfBlend : ValueBlend };
  /** Takes over for PDFs where a weight is negative. */
  outside?: NamedMethod;
}

const onlyColumn = (templates: Templates): Weighted<Float32Array>[] =>
  templates.map(({ table, weight }) => ({ table: table[0], weight }));

/** Gammaness ends at 0 and 1, but a classifier's score may go as far as the templates show. An angle is not negative. */
function cutRange(templates: Templates, name: IrfClass): [number, number] {
  if (CLASSES[name].component !== "gh_cuts") return [0, Infinity];
  return extent([0, 1, ...templates.flatMap(({ table }) => [...table[0]].filter(Number.isFinite))]);
}

const CELL_BY_CELL: Required<MethodRow["blends"]> = {
  area: (templates) => [linearArea(onlyColumn(templates))],
  rate: (templates) => [linearValues(onlyColumn(templates), 0)],
  cut: (templates, stack) => [
    linearCuts(onlyColumn(templates), (cut) => isFillValue(stack, cut), cutRange(templates, stack.class)),
  ],
  pdf: linearPdf,
  "psf-parameters": (templates, stack) => linearPsfParameters(stack.class, templates),
};

/** `auto` is not among them: it fits every kind, and has weights of its own. */
export const NAMED_METHODS: Record<NamedMethod, MethodRow> = {
  linear: { blends: CELL_BY_CELL },
  // With a negative weight the blended quantile function may fall, and then belongs to no PDF.
  quantile: { blends: { pdf: quantilePdf }, outside: "moment-morph" },
  "moment-morph": { blends: { pdf: momentMorphPdf } },
  // It has one position, whose twins may have to be averaged.
  nearest: { blends: CELL_BY_CELL },
};

const KIND_NAMES: Record<Kind, string> = {
  area: "effective areas",
  rate: "backgrounds",
  cut: "cuts",
  pdf: "binned PDFs",
  "psf-parameters": "parametric PSFs",
};

export function fits(method: Method, name: IrfClass): boolean {
  return method === "auto" || CLASSES[name].kind in NAMED_METHODS[method].blends;
}

export function methodsFor(name: IrfClass): readonly Method[] {
  return METHODS.filter((method) => fits(method, name));
}

/** "binned PDFs" */
export function describeKinds(method: NamedMethod): string {
  return Object.entries(KIND_NAMES)
    .flatMap(([kind, words]) => (kind in NAMED_METHODS[method].blends ? [words] : []))
    .join(", ");
}
