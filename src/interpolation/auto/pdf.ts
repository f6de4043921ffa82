// EDISP and PSF_TABLE of `auto`: formulas (5) and (6) of docs/methods.md. Fields have shape (energies, offsets).
import { sharedCopy } from "../../base/shared-memory.js";
import type { Warning } from "../../base/warnings.js";
import type { ShiftedBlend, ShiftedPdf } from "../../kernels/pdf.js";
import { shiftedBins } from "../../kernels/shift.js";
import type { Stencil } from "../geometry/curvature.js";
import { PdfBuilder } from "../methods/pdf-builder.js";
import type { PdfStack } from "../stack.js";
import { confine } from "./confine.js";
import { addCurvature, curvatureTable } from "./curvature-table.js";
import { readShifted } from "./energy-shift.js";
import type { AutoModel, AutoTemplate } from "./model.js";

/**
 * A column stays where it is while its median is within this many widths of the common one. Two equal Gaussians show
 * two peaks from 1 on; below that, their plain sum keeps each template's tails and features in place.
 */
const NEAR_WIDTHS = 0.75;

/** Hᵢ of ln of the PSF's median, with each neighbour shifted to the node. */
export function psfCurvature({ logEnergy, traits, derived }: AutoModel, node: number, stencil: Stencil): Float32Array {
  const field = new Float64Array(derived[node].length);
  const fields = curvatureTable(stencil, field.length, (other) => {
    const bins = shiftedBins(logEnergy, traits[other].threshold - traits[node].threshold);
    for (let start = 0; start < field.length; start += logEnergy.length) {
      for (let bin = 0; bin < logEnergy.length; bin++)
        field[start + bin] = readShifted(bins, derived[other], start, bin);
    }
    return field;
  });
  return sharedCopy(Float32Array, fields);
}

/** (6) For each column, ln of the stretch that gives the PSF its `wholeMedians` and their curvature, held by (1). */
function curvatureStretch(
  templates: readonly AutoTemplate[],
  shifted: readonly ShiftedPdf[],
  whole: readonly Float32Array[],
): Float64Array {
  const energies = shifted[0].bins.share.length;
  const corrections = new Float64Array(shifted[0].shape.logMedian.length);
  templates.forEach((template, k) => addCurvature(corrections, template, shifted[k].bins));
  const medians = new Float64Array(templates.length);
  return corrections.map((correction, column) => {
    const bin = column % energies;
    let mean = 0;
    let unstretched = 0;
    for (let k = 0; k < shifted.length; k++) {
      const { bins, shape, weight } = shifted[k];
      const table = whole[templates[k].node];
      medians[k] = readShifted(bins, table, column - bin, bin);
      mean += weight * medians[k];
      unstretched +=
        weight * (table === shape.logMedian ? medians[k] : readShifted(bins, shape.logMedian, column - bin, bin));
    }
    return (correction === 0 ? mean : confine(mean + correction, templates, medians)) - unstretched || 0;
  });
}

/**
 * (5) p = Σ wᵢ pᵢ over the shifted columns, each first stretched to within `NEAR_WIDTHS` of the common median.
 * `further` has ln of one more stretch for each column.
 */
export function pdfBlend(
  { layout, pdfs, mask }: PdfStack,
  templates: readonly AutoTemplate[],
  { logEnergy, shapes, derived }: AutoModel,
  threshold: number,
  further?: Float64Array,
): ShiftedBlend {
  const isPsf = layout.measure === "solid-angle";
  const shifted = templates.map((template) => ({
    weight: template.weight,
    // A PSF follows the threshold up to the highest energies.
    bins: shiftedBins(logEnergy, template.threshold - threshold, isPsf ? Infinity : threshold),
    shape: shapes[template.node],
  }));
  const own = isPsf ? curvatureStretch(templates, shifted, derived) : undefined;
  const stretches = further?.map((stretch, column) => stretch + (own?.[column] ?? 0)) ?? own;
  const used = templates.map(({ node }) => pdfs[node]);
  return { pdfs: used, templates: shifted, nearWidths: NEAR_WIDTHS, stretches, whole: !mask };
}

export function buildPdf({ layout }: PdfStack, blend: ShiftedBlend): { data: Float32Array[]; warnings: Warning[] } {
  const builder = new PdfBuilder(layout, blend.pdfs);
  builder.blendShifted(blend);
  return builder.result();
}
