import { isFilled, type SparsePdf } from "../sparse-pdf.js";
import type { PdfBuilder } from "./pdf-builder.js";
import type { Weighted } from "./weighted.js";

/** Σ w p, bin by bin, over the templates that fill a column. */
export function linearPdf(templates: readonly Weighted<SparsePdf>[], builder: PdfBuilder): void {
  for (let column = 0; builder.enter(column); column++) {
    // An extrapolation's slope means nothing once one of its ends is missing.
    const complete = templates.every(({ table }) => isFilled(table, column));
    for (let k = 0; k < templates.length; k++)
      if (complete || templates[k].weight > 0) builder.add(k, column, templates[k].weight);
    builder.finish(column);
  }
}
