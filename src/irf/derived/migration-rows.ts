// An EDISP at one offset as a matrix from true to reconstructed energy.
import { migrationMatrix } from "../../kernels/migration.js";
import { integralsOf, keepsIntegral } from "../integrals.js";
import type { Irf } from "../irf.js";
import { pdfLayout } from "../pdf-layout.js";
import { integralAt } from "./distribution.js";
import { axisStencil, curveStencil, joinStencil } from "./stencil.js";

/**
 * `matrix` has shape (bins, energies): the probability that a true energy is reconstructed in each bin, all in TeV.
 * `filled` says where the EDISP has a distribution; a filled bin serves as far as the centre of an empty neighbour,
 * as in gammapy.
 */
export function migrationRows(
  edisp: Irf,
  offset: number,
  energies: readonly number[],
  edges: readonly number[],
): { matrix: Float64Array; filled: boolean[] } {
  const [energyAxis, , offsetAxis] = edisp.axes;
  const bins = edges.length - 1;
  const offsets = axisStencil(offsetAxis, offset);
  if (!offsets) return { matrix: new Float64Array(bins * energies.length), filled: energies.map(() => false) };
  const columns = curveStencil(energyAxis, energies);
  const places = columns.map(
    (stencil, step) => stencil && { energy: energies[step], lower: stencil.cells[0], share: stencil.weights[1] ?? 0 },
  );
  const layout = pdfLayout(edisp);
  const { matrix, filled } = migrationMatrix(edisp.data[0], layout, offsets, places, edges);
  if (!keepsIntegral(edisp)) return { matrix, filled };
  const integrals = integralsOf(edisp);
  columns.forEach((stencil, step) => {
    const integral = stencil ? integralAt(joinStencil(stencil, layout.stride, offsets), (cell) => integrals[cell]) : 0;
    for (let at = step * bins; at < (step + 1) * bins; at++) matrix[at] *= integral;
  });
  return { matrix, filled };
}
