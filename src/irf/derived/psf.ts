// Containment for all three PSF classes. Radii and offsets are in degrees, energies are true and in TeV.
import { nearlyEqual, RADIANS_PER_DEGREE } from "../../base/numbers.js";
import { gaussIntegral, keepsIntegral } from "../integrals.js";
import type { Irf } from "../irf.js";
import { GAUSS, isFilledPsf, KING, normalizeParametricPsf, psfRadius, psfTail } from "../psf-models.js";
import { requireFraction, requireKind, requireThat } from "./checks.js";
import { distributionsOf, integralAt, probabilityBelow, quantile, type Distribution } from "./distribution.js";
import { blendTaps, filledTaps, ownTap, tapsAt, type Taps } from "./taps.js";

/** The PSF at one energy and offset. */
export interface PsfProfile {
  fractionWithin(radius: number): number;
  radiusHolding(fraction: number): number;
}

/** A parametric PSF of one cell, normalised, and what it really holds. */
type Parameters = Pick<Irf, "class" | "data"> & { integral: number };

const WIDTHS: readonly number[] = GAUSS.gaussians.map(({ sigma }) => sigma);

function blendPositive(taps: Taps, values: Float32Array): number {
  const isUsed = (cell: number): boolean => values[cell] > 0;
  const used = taps.cells.some(isUsed) && filledTaps(taps, isUsed);
  return used ? blendTaps(used, (cell) => values[cell]) : 0;
}

/** The blended parameters; undefined in an empty cell. Empty neighbours are left out: their σ = 0 is no width. */
export function psfParameters(psf: Irf, taps: Taps): Parameters | undefined {
  const filled = isFilledPsf(psf, taps.own) && filledTaps(taps, (cell) => isFilledPsf(psf, cell));
  if (!filled) return undefined;
  const data = psf.data.map((values, column) => {
    // Likewise for the width of a Gaussian that only some of the cells have.
    const isWidth = psf.class === "PSF_3GAUSS" && WIDTHS.includes(column);
    const blended = new Float32Array(1);
    blended[0] = isWidth ? blendPositive(filled, values) : blendTaps(filled, (cell) => values[cell]);
    return blended;
  });
  const integral = keepsIntegral(psf) ? integralAt(taps, (cell) => gaussIntegral(psf.data, cell)) : 1;
  const blended = { class: psf.class, data, integral };
  normalizeParametricPsf(blended);
  // Beyond the outermost centre a steep slope can leave the model's domain.
  return isFilledPsf(blended, 0) || taps.cells.length === 1 ? blended : psfParameters(psf, ownTap(taps));
}

/** dP/dΩ in sr⁻¹, as GADF 0.3 defines the two models. */
export function parametricDensity({ class: name, data, integral }: Parameters, radius: number): number {
  if (name === "PSF_KING") {
    const [gamma, sigma] = [data[KING.gamma][0], data[KING.sigma][0]];
    const peak = (1 - 1 / gamma) / (2 * Math.PI * (sigma * RADIANS_PER_DEGREE) ** 2);
    return peak * (1 + (radius * radius) / (2 * gamma * sigma * sigma)) ** -gamma;
  }
  let total = 0;
  for (const { amplitude, sigma } of GAUSS.gaussians) {
    const height = amplitude === undefined ? 1 : data[amplitude][0];
    if (data[sigma][0] > 0) total += height * Math.exp(-0.5 * (radius / data[sigma][0]) ** 2);
  }
  return (data[GAUSS.scale][0] / Math.PI) * total * integral;
}

const WHOLE_SKY = 180;

function parametricProfile(parameters: Parameters): PsfProfile {
  const fractionWithin = (radius: number): number => 1 - psfTail(parameters, 0, radius);
  return {
    fractionWithin,
    // A King profile with γ near 1 may not hold the fraction on the whole sky.
    radiusHolding: (fraction) => (fractionWithin(WHOLE_SKY) < fraction ? NaN : psfRadius(parameters, 0, 1 - fraction)),
  };
}

/** Linear in the radius between the rings' edges, as in gammapy; in a central disc it grows with the area. */
function tableProfile(rings: Distribution): PsfProfile {
  const disc = rings.edges[0] === 0 ? { radius: rings.edges[1], holds: rings.below[1] } : { radius: 0, holds: 0 };
  return {
    fractionWithin: (radius) =>
      radius < disc.radius ? disc.holds * (radius / disc.radius) ** 2 : probabilityBelow(rings, radius),
    radiusHolding: (fraction) =>
      fraction < disc.holds ? disc.radius * Math.sqrt(fraction / disc.holds) : quantile(rings, fraction),
  };
}

/** The profile of a PSF that holds only `integral`. No radius holds more. */
function holding(integral: number, whole: PsfProfile): PsfProfile {
  return {
    fractionWithin: (radius) => integral * whole.fractionWithin(radius),
    radiusHolding: (fraction) =>
      fraction > integral && !nearlyEqual(fraction, integral)
        ? NaN
        : whole.radiusHolding(Math.min(fraction / integral, 1)),
  };
}

/** Gives the profile at an energy and offset; undefined outside the axes and in an empty bin. */
export function psfProfiles(psf: Irf): (energy: number, offset: number) => PsfProfile | undefined {
  requireKind(psf, "psf");
  const rings = psf.class === "PSF_TABLE" ? distributionsOf(psf) : undefined;
  return (energy, offset) => {
    if (rings) {
      const found = rings(energy, offset);
      return found && holding(found.integral, tableProfile(found));
    }
    const taps = tapsAt(psf.axes, [energy, offset]);
    const parameters = taps && psfParameters(psf, taps);
    return parameters && holding(parameters.integral, parametricProfile(parameters));
  };
}

/** The radius that holds `fraction` of the PSF. NaN outside the axes and in an empty bin. */
export function containmentRadius(psf: Irf, fraction: number, energy: number, offset: number): number {
  requireFraction("the fraction", fraction);
  return psfProfiles(psf)(energy, offset)?.radiusHolding(fraction) ?? NaN;
}

/** The fraction of the PSF within `radius`. NaN outside the axes and in an empty bin. */
export function containmentFraction(psf: Irf, radius: number, energy: number, offset: number): number {
  requireThat(radius >= 0, `the radius must be 0 or more, not ${radius}`);
  return psfProfiles(psf)(energy, offset)?.fractionWithin(radius) ?? NaN;
}
