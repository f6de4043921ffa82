import type { IrfClass } from "../../irf/classes.js";
import { GAUSS, isFilledPsf, KING, normalizeParametricPsf } from "../../irf/psf-models.js";
import { linearWherePresent } from "./linear-values.js";
import type { Weighted } from "./weighted.js";

export function isPsfWidth(name: IrfClass, parameter: number): boolean {
  return name === "PSF_KING" ? parameter === KING.sigma : GAUSS.gaussians.some(({ sigma }) => sigma === parameter);
}

/** Blend each parameter of a PSF_3GAUSS or PSF_KING over the templates that fill a cell, then normalise. */
export function linearPsfParameters(
  name: IrfClass,
  templates: readonly Weighted<Float32Array[]>[],
  widths: "arithmetic" | "geometric" = "arithmetic",
): Float32Array[] {
  const data = templates[0].table.map((_, parameter) => {
    // A Gaussian that a template does not use has amplitude 0 there, and no width to speak of.
    const isWidth = isPsfWidth(name, parameter);
    const present = (k: number, cell: number): boolean =>
      isWidth ? templates[k].table[parameter][cell] > 0 : isFilledPsf({ class: name, data: templates[k].table }, cell);
    const inLogs = isWidth && widths === "geometric";
    const blended = linearWherePresent(
      templates.map(({ table, weight }) => ({
        table: inLogs ? table[parameter].map(Math.log) : table[parameter],
        weight,
      })),
      present,
    );
    return inLogs ? blended.map(Math.exp) : blended;
  });
  normalizeParametricPsf({ class: name, data });
  return data;
}
