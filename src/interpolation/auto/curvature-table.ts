import type { ShiftedBins } from "../../kernels/shift.js";
import type { Stencil } from "../geometry/curvature.js";
import type { AutoTemplate } from "./model.js";

/** Apply a stencil to a field of `cells` values at each node; the result has shape (cells, terms). NaN anywhere gives 0. */
export function curvatureTable(stencil: Stencil, cells: number, fieldAt: (node: number) => Float64Array): Float32Array {
  const terms = stencil[0]?.coefficients.length ?? 0;
  const totals = new Float64Array(cells * terms);
  for (const { node, coefficients } of stencil) {
    const field = fieldAt(node);
    coefficients.forEach((coefficient, term) => {
      for (let cell = 0; cell < cells && coefficient !== 0; cell++)
        totals[term * cells + cell] += coefficient * field[cell];
    });
  }
  const table = new Float32Array(totals.length);
  for (let at = 0; at < totals.length; at++) table[at] = totals[at] || 0;
  return table;
}

/** Add one template's −½ wᵢ dᵢᵀ Hᵢ dᵢ to a field of shape (energies, rows), read where its own table is. */
export function addCurvature(
  field: Float64Array,
  { weight, curvatureFactors, curvature: { table } }: AutoTemplate,
  { lower, upper, share }: ShiftedBins,
): void {
  const cells = table.length / curvatureFactors.length;
  for (let term = 0; term < curvatureFactors.length && cells > 0; term++) {
    const factor = weight * curvatureFactors[term];
    for (let bin = 0; bin < share.length; bin++) {
      const above = factor * share[bin];
      const below = factor - above;
      const a = term * cells + lower[bin] - bin;
      const b = term * cells + upper[bin] - bin;
      for (let cell = bin; cell < cells; cell += share.length)
        field[cell] += below * table[a + cell] + above * table[b + cell];
    }
  }
}
