import type { IrfClass } from "../../irf/classes.js";
import { GAUSS, KING, normalizeParametricPsf } from "../../irf/psf-models.js";
import { linearValues, linearWherePresent } from "./linear-values.js";
import type { Weighted } from "./weighted.js";

export function isPsfWidth(name: IrfClass, parameter: number): boolean {
  return name === "PSF_KING" ? parameter === KING.sigma : GAUSS.gaussians.some(({ sigma }) => sigma === parameter);
}

function logarithmsOf(widths: Float32Array): Float32Array {
  const logs = new Float32Array(widths.length);
  for (let cell = 0; cell < logs.length; cell++) logs[cell] = Math.log(widths[cell]);
  return logs;
}

/** Blend each parameter of a PSF_3GAUSS or PSF_KING, then normalise. */
export function linearPsfParameters(
  name: IrfClass,
  templates: readonly Weighted<Float32Array[]>[],
  widths: "arithmetic" | "geometric" = "arithmetic",
): Float32Array[] {
  const data = templates[0].table.map((_, parameter) => {
    const columns = templates.map(({ table, weight }) => ({ table: table[parameter], weight }));
    if (!isPsfWidth(name, parameter)) return linearValues(columns);
    // A Gaussian that a template does not use has amplitude 0 there, and no width to speak of.
    const present = (k: number, cell: number): boolean => columns[k].table[cell] > 0;
    if (widths === "arithmetic") return linearWherePresent(columns, present);
    const logs = columns.map(({ table, weight }) => ({ table: logarithmsOf(table), weight }));
    const blended = linearWherePresent(logs, present);
    for (let cell = 0; cell < blended.length; cell++) blended[cell] = Math.exp(blended[cell]);
    return blended;
  });
  normalizeParametricPsf({ class: name, data });
  return data;
}
