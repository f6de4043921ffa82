import { RADIANS_PER_DEGREE } from "../base/numbers.js";
import { integrateColumns, scaleColumns, type ColumnLayout } from "../kernels/columns.js";
import { axisEdges } from "./axis.js";
import { CLASSES } from "./classes.js";
import { shapeOf, type IrfFrame } from "./irf.js";

export { integrateColumns, scaleColumns };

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

/** The layout of a table with shape (inner, bins, outer), `inner` running fastest. */
export function createPdfLayout(edges: Float64Array, measure: Measure, inner: number, outer: number): PdfLayout {
  const measured = measure === "linear" ? edges : edges.map(coneSolidAngle);
  const widths = measured.subarray(1).map((upper, bin) => upper - measured[bin]);
  const starts = new Int32Array(inner * outer).map(
    (_, column) => (column % inner) + Math.floor(column / inner) * inner * widths.length,
  );
  return { edges, widths, measure, starts, stride: inner };
}

/** The layout of an EDISP_2D or a PSF_TABLE. */
export function pdfLayout(frame: Pick<IrfFrame, "class" | "axes">): PdfLayout {
  const position = frame.axes.findIndex((axis) => axis.name === CLASSES[frame.class].pdfAxis);
  if (position < 0) throw new TypeError(`${frame.class} is not a binned PDF`);
  const shape = shapeOf(frame.axes);
  const size = (lengths: number[]): number => lengths.reduce((product, length) => product * length, 1);
  const axis = frame.axes[position];
  return createPdfLayout(
    axisEdges(axis),
    axis.name === "rad" ? "solid-angle" : "linear",
    size(shape.slice(0, position)),
    size(shape.slice(position + 1)),
  );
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
