// The value of a component at one position.
import { CLASSES } from "../classes.js";
import type { Irf } from "../irf.js";
import { parametricDensity, psfParameters } from "./psf.js";
import { blendValues, filledStencil, ownStencil, stencilAt } from "./stencil.js";
import { areaCurve } from "./area.js";
import { backgroundCurve } from "./rate.js";

/** `nearest` takes the value of the bin that holds the position, which is how a cut is applied to events. */
export const LOOKUPS = ["linear", "nearest"] as const;
export type Lookup = (typeof LOOKUPS)[number];

/** No event passes a gammaness cut of 1, so that too is a fill value. */
function isCut(irf: Irf, value: number): boolean {
  return value < Infinity && !(irf.class === "GH_CUTS_2D" && value === 1);
}

/**
 * `position` has a value for each axis and, for a parametric PSF, the radius after them. NaN outside the axes.
 * An empty bin gives 0, and a bin without a cut infinity.
 */
export function valueAt(irf: Irf, position: readonly number[], lookup: Lookup = "linear"): number {
  const around = stencilAt(irf.axes, position);
  if (!around) return NaN;
  const stencil = lookup === "nearest" ? ownStencil(around) : around;
  const [values] = irf.data;
  switch (CLASSES[irf.class].kind) {
    case "area":
      return lookup === "nearest" ? Math.max(values[stencil.own], 0) : areaCurve(irf, [position[0]], position[1])[0];
    case "pdf":
      return Math.max(blendValues(stencil, values), 0);
    case "rate":
      return backgroundCurve(irf, [position.slice(1)], lookup === "nearest")(position[0]);
    case "cut": {
      const filled = isCut(irf, values[stencil.own]) && filledStencil(stencil, (cell) => isCut(irf, values[cell]));
      // A classifier's score may be negative, but an angle may not.
      return filled ? Math.max(blendValues(filled, values), irf.class === "GH_CUTS_2D" ? -Infinity : 0) : Infinity;
    }
    case "psf-parameters": {
      const parameters = psfParameters(irf, stencil);
      return parameters ? parametricDensity(parameters, position[irf.axes.length]) : 0;
    }
  }
}
