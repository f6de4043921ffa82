// Baak, Gadatsch, Harrington and Verkerke (2015), NIM A 771, 39.
import { sum } from "../../base/numbers.js";
import { MISSING } from "../missing/mask.js";
import { hasColumn, type PdfTemplate } from "../sparse-pdf.js";
import type { PdfBuilder } from "./pdf-builder.js";

/** All the weight goes to the templates with data. Negative ones lose theirs: a slope needs both its ends. */
function withData(templates: readonly PdfTemplate[], column: number): PdfTemplate[] {
  const weights = templates.map(({ weight, mask }) => (weight > 0 && mask?.[column] !== MISSING ? weight : 0));
  const total = sum(weights) || 1;
  return templates.map((template, k) => ({ ...template, weight: weights[k] / total }));
}

/**
 * Move and stretch each template's column to the blended mean and deviation, then blend the densities:
 * p(x) = Σ w a pᵢ(a x + b), with a = σᵢ / σ and b = μᵢ - a μ, taken at the bin centres.
 * A column that is empty in one template has no blended moments, and stays empty, unless that template has no data there.
 */
export function momentMorphPdf(all: readonly PdfTemplate[], builder: PdfBuilder): void {
  for (let column = 0; builder.enter(column); column++) {
    const templates = all.some(({ mask }) => mask?.[column] === MISSING) ? withData(all, column) : all;
    let filled = 0;
    let unused = 0;
    let mean = 0;
    let deviation = 0;
    for (let k = 0; k < templates.length; k++) {
      const { table, weight } = templates[k];
      if (weight === 0) unused++;
      else if (hasColumn(templates[k], column)) filled++;
      mean += weight * table.mean[column];
      deviation += weight * table.deviation[column];
    }
    if (!filled) continue;
    if (filled + unused === templates.length && deviation !== 0) {
      for (let k = 0; k < templates.length; k++) {
        const { table, weight } = templates[k];
        if (weight === 0) continue;
        const a = table.deviation[column] / deviation;
        builder.addMorphed(k, column, weight * a, a, table.mean[column] - a * mean);
      }
      if (deviation < 0) builder.invertedColumns++;
      // Normalising comes before cutting negative bins, so a negative integral turns the column over.
      builder.makePositive();
    }
    if (!builder.finish(column)) builder.lostColumns++;
  }
}
