import { sharedCopy } from "../base/shared-memory.js";
import { blendPdfs } from "../interpolation/blend.js";
import { nearestFilled } from "../interpolation/nearest-filled.js";
import { packPdf, type SparsePdf } from "../interpolation/sparse-pdf.js";
import type { Axis } from "../irf/axis.js";
import { CLASSES } from "../irf/classes.js";
import { integralsOf, keepsIntegral } from "../irf/integrals.js";
import type { Irf, IrfFrame } from "../irf/irf.js";
import { pdfLayout } from "../irf/pdf-layout.js";
import { normalizeParametricPsf } from "../irf/psf-models.js";
import { rebinIrf } from "../irf/rebin.js";

/** One component of one node as it is kept: in shared memory, and a PDF without its empty bins. */
export interface Template {
  file: string;
  frame: IrfFrame;
  /** PSFs and PDFs are normalised here. In an area or a rate, NaN means "no data". */
  table: Float32Array[] | SparsePdf;
  /** Shape (columns), where they are kept; 0 for an empty column. */
  integrals?: Float32Array;
  /** As in `Irf`. */
  noise?: Float32Array;
}

export function packTemplate(file: string, { data, noise, ...frame }: Irf): Template {
  const table =
    CLASSES[frame.class].kind === "pdf"
      ? packPdf(data[0], pdfLayout(frame))
      : data.map((column) => sharedCopy(Float32Array, column));
  if (!keepsIntegral(frame)) return { file, frame, table, ...(noise && { noise: sharedCopy(Float32Array, noise) }) };
  if (Array.isArray(table)) normalizeParametricPsf({ class: frame.class, data: table });
  return { file, frame, table, integrals: sharedCopy(Float32Array, integralsOf({ ...frame, data })) };
}

/** Normalised. */
export function unpackTemplate({ frame, table }: Template): Irf {
  const data = Array.isArray(table)
    ? table
    : blendPdfs({ layout: pdfLayout(frame), pdfs: [table] }, [{ node: 0, weight: 1 }], "nearest").data;
  return { ...frame, data };
}

/** On other axes. Integrals are rebinned apart from the shapes, like cuts, so that empty columns do not dilute them. */
export function rebinTemplate(template: Template, axes: Axis[], isFill: (cut: number) => boolean): Template {
  const { file, frame, integrals } = template;
  const noise = template.noise && rebinIrf({ ...frame, data: [template.noise] }, axes).data[0];
  const rebinned = packTemplate(file, { ...rebinIrf(unpackTemplate(template), axes, isFill), noise });
  if (!integrals || !rebinned.integrals) return rebinned;
  const ofColumns = (all: Axis[]): Axis[] => all.filter(({ name }) => name !== CLASSES[frame.class].pdfAxis);
  const energies = frame.axes[0].lo.length;
  const source = nearestFilled(integrals.length, energies, (column) => integrals[column] > 0);
  const data = [integrals.map((_, column) => integrals[source[column]] ?? Infinity)];
  const [held] = rebinIrf({ ...frame, class: "RAD_MAX_2D", axes: ofColumns(frame.axes), data }, ofColumns(axes)).data;
  const kept = rebinned.integrals.map((filled, column) => (filled > 0 ? Math.min(held[column], 1) : 0));
  return { ...rebinned, integrals: sharedCopy(Float32Array, kept) };
}
