// Read (1999), NIM A 425, 357; for several templates, Hollister and Pang (2013), "Interpolation of non-Gaussian
// probability distributions for ensemble visualization".
import { hasColumn, type PdfTemplate } from "../sparse-pdf.js";
import type { PdfBuilder } from "./pdf-builder.js";

/** Q(p) = Σ w Qᵢ(p), exactly, for piecewise-linear CDFs, over the templates that fill a column. Weights must be positive. */
export function quantilePdf(templates: readonly PdfTemplate[], builder: PdfBuilder): void {
  const weights = new Float64Array(templates.length);
  for (let column = 0; builder.enter(column); column++) {
    let total = 0;
    for (let k = 0; k < templates.length; k++)
      total += weights[k] = hasColumn(templates[k], column) ? templates[k].weight : 0;
    if (total === 0) continue;
    for (let k = 0; k < templates.length; k++) weights[k] /= total;
    builder.blendQuantiles(column, weights);
    builder.finish(column);
  }
}
