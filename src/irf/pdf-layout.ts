import { RADIANS_PER_DEGREE } from "../base/numbers.js";
import { filledSpans, integrateColumns, scaleColumns, type ColumnLayout } from "../kernels/columns.js";
import { axisEdges, type Axis } from "./axis.js";
import { CLASSES } from "./classes.js";
import { sizeOf, type IrfFrame } from "./irf.js";

export { filledSpans, integrateColumns, scaleColumns };

/** What a density is integrated over: its own axis, or the solid angle of rings whose radii are in degrees. */
export type Measure = "linear" | "solid-angle";

/** In an IRF, a PDF is column `energy + energies * offset`, and `widths` are in migra or sr. */
export interface PdfLayout extends ColumnLayout {
  measure: Measure;
}

/** Solid angle in sr of a cone with this radius in degrees; exact also for small radii. */
export function coneSolidAngle(radius: number): number {
  return 4 * Math.PI * Math.sin((radius * RADIANS_PER_DEGREE) / 2) ** 2;
}

type Bins = Pick<PdfLayout, "edges" | "widths" | "measure">;

function binsOf(edges: Float64Array, measure: Measure): Bins {
  const measured = measure === "linear" ? edges : edges.map(coneSolidAngle);
  return { edges, widths: measured.subarray(1).map((upper, bin) => upper - measured[bin]), measure };
}

function layoutOf({ edges, widths, measure }: Bins, inner: number, outer: number): PdfLayout {
  const starts = new Int32Array(inner * outer);
  for (let block = 0, column = 0; block < outer; block++)
    for (let at = 0; at < inner; at++) starts[column++] = at + block * inner * widths.length;
  return { edges, widths, measure, starts, stride: inner };
}

/** The layout of a table with shape (inner, bins, outer), `inner` running fastest. */
export function createPdfLayout(edges: Float64Array, measure: Measure, inner: number, outer: number): PdfLayout {
  return layoutOf(binsOf(edges, measure), inner, outer);
}

// A grid's axes are the same objects in every estimate.
const binsByAxis = new WeakMap<Axis, Bins>();

/** The layout of an EDISP_2D or a PSF_TABLE. */
export function pdfLayout({ class: name, axes }: Pick<IrfFrame, "class" | "axes">): PdfLayout {
  const position = axes.findIndex((axis) => axis.name === CLASSES[name].pdfAxis);
  if (position < 0) throw new TypeError(`${name} is not a binned PDF`);
  const axis = axes[position];
  const bins = binsByAxis.get(axis) ?? binsOf(axisEdges(axis), axis.name === "rad" ? "solid-angle" : "linear");
  binsByAxis.set(axis, bins);
  return layoutOf(bins, sizeOf(axes.slice(0, position)), sizeOf(axes.slice(position + 1)));
}

/** Scale each column, in place, to an integral of 1. Empty columns stay empty. */
export function normalizeColumns(values: Float32Array, layout: PdfLayout): void {
  scaleColumns(
    values,
    layout,
    integrateColumns(values, layout),
    layout.widths.map(() => 1),
  );
}
