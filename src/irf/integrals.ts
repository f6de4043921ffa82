// PSFs and EDISPs that hold less than 1, as GADF allows. A column is one PDF: `energy + energies * offset`.
import { RADIANS_PER_DEGREE } from "../base/numbers.js";
import { CLASSES } from "./classes.js";
import type { Irf, IrfFrame } from "./irf.js";
import { integrateColumns, pdfLayout, scaleColumns } from "./pdf-layout.js";

/** False in a table whose integrals mean something. Any other table is normalised by whatever reads it. */
export const NORMALISED_KEYWORD = "NORMED";

export function keepsIntegral({ keywords }: Pick<IrfFrame, "keywords">): boolean {
  return keywords[NORMALISED_KEYWORD] === false;
}

/** Of one cell of a PSF_3GAUSS: 2 S Σ A σ², with σ in rad. */
export function gaussIntegral([scale, sigma1, ampl2, sigma2, ampl3, sigma3]: Float32Array[], cell: number): number {
  const variance = sigma1[cell] ** 2 + ampl2[cell] * sigma2[cell] ** 2 + ampl3[cell] * sigma3[cell] ** 2;
  return 2 * scale[cell] * variance * RADIANS_PER_DEGREE ** 2;
}

/** Of a binned PDF or a PSF_3GAUSS; shape (columns), 0 for an empty one. */
export function integralsOf(irf: Irf): Float64Array {
  return CLASSES[irf.class].kind === "pdf"
    ? integrateColumns(irf.data[0], pdfLayout(irf))
    : Float64Array.from(irf.data[0], (_, cell) => gaussIntegral(irf.data, cell));
}

/** In place: scale the columns to `integrals`. One that is empty, or whose integral is not above 0, stays as it is. */
export function setIntegrals(irf: Irf, integrals: ArrayLike<number>): void {
  const divisors = integralsOf(irf).map((own, column) =>
    own > 0 && integrals[column] > 0 ? own / integrals[column] : 1,
  );
  const [values] = irf.data;
  if (CLASSES[irf.class].kind !== "pdf") return divisors.forEach((divisor, cell) => (values[cell] /= divisor));
  const layout = pdfLayout(irf);
  scaleColumns(
    values,
    layout,
    divisors,
    layout.widths.map(() => 1),
  );
}
