// Containment for all three PSF classes. Radii and offsets are in degrees, energies are true and in TeV.
import { indices, nearlyEqual, RADIANS_PER_DEGREE } from "../../base/numbers.js";
import { gaussIntegral, keepsIntegral } from "../integrals.js";
import type { Irf } from "../irf.js";
import { GAUSS, gaussShares, isFilledPsf, KING, normalizePsfCell, psfRadius, psfTailCurve } from "../psf-models.js";
import { requireFraction, requireKind, requireThat } from "./checks.js";
import { distributionsOf, integralAt, probabilityBelow, quantile, type Distribution } from "./distribution.js";
import {
  axisStencil,
  blendStencil,
  curveStencil,
  filledStencil,
  joinStencil,
  ownStencil,
  type Stencil,
} from "./stencil.js";

/** The PSF at one energy and offset. */
export interface PsfProfile {
  fractionWithin(radius: number): number;
  radiusHolding(fraction: number): number;
  /** Set where a triple Gaussian is all there is to it, for `fractionsWithin`. */
  gaussians?: Parameters;
}

/** A parametric PSF in one `cell` of `data`, normalised, and what it really holds. */
type Parameters = Pick<Irf, "class" | "data"> & { cell: number; integral: number };

const IS_WIDTH = indices(6).map((column) => GAUSS.gaussians.some(({ sigma }) => sigma === column));

function roomFor({ data }: Irf, cells: number): Float32Array[] {
  return data.map(() => new Float32Array(cells));
}

/** The width of a Gaussian that only some of the cells have is theirs. */
function blendParameter(stencil: Stencil, values: Float32Array, isWidth: boolean): number {
  const { cells, weights } = stencil;
  let total = 0;
  let used = 0;
  for (let k = 0; k < cells.length; k++) {
    total += weights[k] * values[cells[k]];
    if (values[cells[k]] > 0) used++;
  }
  if (!isWidth || used === cells.length) return total;
  return used ? blendUsed(stencil, values) : 0;
}

function blendUsed(stencil: Stencil, values: Float32Array): number {
  const used = filledStencil(stencil, (cell) => values[cell] > 0);
  return used ? blendStencil(used, (cell) => values[cell]) : 0;
}

/**
 * The blended parameters, written into a `cell` of `data`; undefined in an empty cell. Empty neighbours are left out: their
 * σ = 0 is no width.
 */
export function psfParameters(
  psf: Irf,
  stencil: Stencil,
  data = roomFor(psf, 1),
  cell = 0,
  isFilled = (near: number) => isFilledPsf(psf, near),
): Parameters | undefined {
  const filled = isFilled(stencil.own) && filledStencil(stencil, isFilled);
  if (!filled) return undefined;
  const isGauss = psf.class === "PSF_3GAUSS";
  for (let column = 0; column < data.length; column++)
    data[column][cell] = blendParameter(filled, psf.data[column], isGauss && IS_WIDTH[column]);
  const integral = keepsIntegral(psf) ? integralAt(stencil, (near) => gaussIntegral(psf.data, near)) : 1;
  const blended = { class: psf.class, data, cell, integral };
  // Beyond the outermost centre a steep slope can leave the model's domain.
  return normalizePsfCell(blended, cell) || stencil.cells.length === 1
    ? blended
    : psfParameters(psf, ownStencil(stencil), data, cell);
}

/** dP/dΩ in sr⁻¹, as GADF 0.3 defines the two models. */
export function parametricDensity({ class: name, data, cell, integral }: Parameters, radius: number): number {
  if (name === "PSF_KING") {
    const [gamma, sigma] = [data[KING.gamma][cell], data[KING.sigma][cell]];
    const peak = (1 - 1 / gamma) / (2 * Math.PI * (sigma * RADIANS_PER_DEGREE) ** 2);
    return peak * (1 + (radius * radius) / (2 * gamma * sigma * sigma)) ** -gamma;
  }
  let total = 0;
  for (const { amplitude, sigma } of GAUSS.gaussians) {
    const height = amplitude === undefined ? 1 : data[amplitude][cell];
    if (data[sigma][cell] > 0) total += height * Math.exp(-0.5 * (radius / data[sigma][cell]) ** 2);
  }
  return (data[GAUSS.scale][cell] / Math.PI) * total * integral;
}

const WHOLE_SKY = 180;

function parametricProfile(parameters: Parameters): PsfProfile {
  const tail = psfTailCurve(parameters, parameters.cell);
  const fractionWithin = (radius: number): number => 1 - tail(radius);
  return {
    gaussians: parameters.class === "PSF_3GAUSS" ? parameters : undefined,
    fractionWithin,
    // A King profile with γ near 1 may not hold the fraction on the whole sky.
    radiusHolding: (fraction) =>
      fractionWithin(WHOLE_SKY) < fraction ? NaN : psfRadius(parameters, parameters.cell, 1 - fraction),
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
  if (integral === 1) return whole;
  return {
    fractionWithin: (radius) => integral * whole.fractionWithin(radius),
    radiusHolding: (fraction) =>
      fraction > integral && !nearlyEqual(fraction, integral)
        ? NaN
        : whole.radiusHolding(Math.min(fraction / integral, 1)),
  };
}

/** The profile at each energy; undefined outside the axes and in an empty bin. */
export function psfProfiles(psf: Irf, energies: readonly number[], offset: number): (PsfProfile | undefined)[] {
  requireKind(psf, "psf");
  if (psf.class === "PSF_TABLE") {
    const rings = distributionsOf(psf);
    return energies.map((energy) => {
      const found = rings(energy, offset);
      return found && holding(found.integral, tableProfile(found));
    });
  }
  const [energyAxis, offsetAxis] = psf.axes;
  const rows = axisStencil(offsetAxis, offset);
  const room = roomFor(psf, energies.length);
  const filled = Array.from(psf.data[0], (_, cell) => isFilledPsf(psf, cell));
  const isFilled = (cell: number): boolean => filled[cell];
  return curveStencil(energyAxis, energies).map((stencil, cell) => {
    const parameters =
      stencil && rows && psfParameters(psf, joinStencil(stencil, energyAxis.lo.length, rows), room, cell, isFilled);
    return parameters && holding(parameters.integral, parametricProfile(parameters));
  });
}

/** Into `shares`, from `start` on: `fractionWithin` each of `radii`, which rise. */
export function fractionsWithin(profile: PsfProfile, radii: Float64Array, shares: Float64Array, start: number): void {
  const { gaussians } = profile;
  if (gaussians) gaussShares(gaussians.data, gaussians.cell, radii, shares, start);
  else for (let at = 0; at < radii.length; at++) shares[start + at] = profile.fractionWithin(radii[at]);
}

/** The radius that holds `fraction` of the PSF. NaN outside the axes and in an empty bin. */
export function containmentRadius(psf: Irf, fraction: number, energy: number, offset: number): number {
  requireFraction("the fraction", fraction);
  return psfProfiles(psf, [energy], offset)[0]?.radiusHolding(fraction) ?? NaN;
}

/** The fraction of the PSF within `radius`. NaN outside the axes and in an empty bin. */
export function containmentFraction(psf: Irf, radius: number, energy: number, offset: number): number {
  requireThat(radius >= 0, `the radius must be 0 or more, not ${radius}`);
  return psfProfiles(psf, [energy], offset)[0]?.fractionWithin(radius) ?? NaN;
}
