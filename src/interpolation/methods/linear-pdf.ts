import { hasColumn, type PdfTemplate } from "../sparse-pdf.js";
import type { PdfBuilder } from "./pdf-builder.js";

/** Σ w p, bin by bin, over the templates that fill a column. */
export function linearPdf(templates: readonly PdfTemplate[], builder: PdfBuilder): void {
  for (let column = 0; builder.enter(column); column++) {
    // An extrapolation's slope means nothing once one of its ends is missing.
    const complete = templates.every((template) => hasColumn(template, column));
    for (let k = 0; k < templates.length; k++)
      if (complete || (templates[k].weight > 0 && hasColumn(templates[k], column)))
        builder.add(k, column, templates[k].weight);
    builder.finish(column);
  }
}
