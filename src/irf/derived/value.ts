// The value of a component at one position.
import { indices, intervalOf } from "../../base/numbers.js";
import { CLASSES } from "../classes.js";
import type { Irf } from "../irf.js";
import { parametricDensity, psfParameters } from "./psf.js";
import { axisTaps, blendTaps, blendValues, curveTaps, filledTaps, ownTap, tapsAt, type Taps } from "./taps.js";

/** `nearest` takes the value of the bin that holds the position, which is how a cut is applied to events. */
export const LOOKUPS = ["linear", "nearest"] as const;
export type Lookup = (typeof LOOKUPS)[number];

/** No event passes a gammaness cut of 1, so that too is a fill value. */
function isCut(irf: Irf, value: number): boolean {
  return value < Infinity && !(irf.class === "GH_CUTS_2D" && value === 1);
}

/** A background falls as a power law, so it is straight in logarithms. */
export function rateAt(values: Float32Array, taps: Taps): number {
  const filled = values[taps.own] > 0 && filledTaps(taps, (cell) => values[cell] > 0);
  return filled ? Math.exp(blendTaps(filled, (cell) => Math.log(values[cell]))) : 0;
}

function isAmong(rising: readonly number[], cell: number): boolean {
  const at = intervalOf(rising, cell);
  return rising[at] === cell || rising[at + 1] === cell;
}

function areaAt({ data: [values], missing }: Irf, taps: Taps): number {
  const known = missing ? !isAmong(missing, taps.own) && filledTaps(taps, (cell) => !isAmong(missing, cell)) : taps;
  return known ? Math.max(blendValues(known, values), 0) : 0;
}

/**
 * `position` has a value for each axis and, for a parametric PSF, the radius after them. NaN outside the axes.
 * An empty bin gives 0, and a bin without a cut infinity.
 */
export function valueAt(irf: Irf, position: readonly number[], lookup: Lookup = "linear"): number {
  const around = tapsAt(irf.axes, position);
  if (!around) return NaN;
  const taps = lookup === "nearest" ? ownTap(around) : around;
  const [values] = irf.data;
  switch (CLASSES[irf.class].kind) {
    case "area":
      return areaAt(irf, taps);
    case "pdf":
      return Math.max(blendValues(taps, values), 0);
    case "rate":
      return rateAt(values, taps);
    case "cut": {
      const filled = isCut(irf, values[taps.own]) && filledTaps(taps, (cell) => isCut(irf, values[cell]));
      // A classifier's score may be negative, but an angle may not.
      return filled ? Math.max(blendValues(filled, values), irf.class === "GH_CUTS_2D" ? -Infinity : 0) : Infinity;
    }
    case "psf-parameters": {
      const parameters = psfParameters(irf, taps);
      return parameters ? parametricDensity(parameters, position[irf.axes.length]) : 0;
    }
  }
}

/** `valueAt` of an AEFF for many energies at one offset. */
export function areaCurve(aeff: Irf, energies: readonly number[], offset: number): number[] {
  if (aeff.missing) return energies.map((energy) => valueAt(aeff, [energy, offset]));
  const [energyAxis, offsetAxis] = aeff.axes;
  const rows = axisTaps(offsetAxis, offset);
  if (!rows) return energies.map(() => NaN);
  const bins = energyAxis.lo.length;
  const area = energyAxis.lo.map((_, bin) => blendTaps(rows, (row) => aeff.data[0][bin + bins * row]));
  return curveTaps(energyAxis, energies).map((taps) => (taps ? Math.max(blendValues(taps, area), 0) : NaN));
}

const RING = indices(16).map((step) => [Math.cos((step * Math.PI) / 8), Math.sin((step * Math.PI) / 8)]);

/** The places in a background's field of view that stand for an offset. */
export function ringAt(bkg: Irf, offset: number): number[][] {
  return bkg.class === "BKG_3D" ? RING.map(([x, y]) => [offset * x, offset * y]) : [[offset]];
}

/** In s⁻¹ MeV⁻¹ sr⁻¹ at a reconstructed energy. For BKG_3D, the mean over the part of the ring at `offset` that it covers. */
export function backgroundRate(bkg: Irf, energy: number, offset: number, lookup?: Lookup): number {
  const rates = ringAt(bkg, offset).map((place) => valueAt(bkg, [energy, ...place], lookup));
  const inside = rates.filter((rate) => !Number.isNaN(rate));
  return inside.reduce((total, rate) => total + rate, 0) / inside.length;
}
