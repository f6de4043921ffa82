// The response to a point source at one offset, in energy bins: what an ARF and an RMF hold.
import { IrfError } from "../../base/errors.js";
import { rounded } from "../../base/numbers.js";
import type { Component } from "../classes.js";
import type { Irf, IrfSet } from "../irf.js";
import { energyEdges, energyRange, logCenters, type Binning } from "./binning.js";
import { requirePositive, requireThat } from "./checks.js";
import { offsetAxisOf } from "./coverage.js";
import { chooseOffset } from "./defaults.js";
import { migrationRows } from "./migration-rows.js";
import { psfProfiles, type PsfProfile } from "./psf.js";
import { curveStencil, describeAxis, requireCovered } from "./stencil.js";
import { areaCurve } from "./area.js";
import { warning, type Warning } from "../../base/warnings.js";

export const CM2_PER_M2 = 1e4;

export interface AreaOptions {
  /** In deg. Default: 0.5, or the nearest bin's centre if the AEFF does not reach there. */
  offset?: number;
  /** Default: the AEFF's range, 30 bins a decade. */
  trueEnergy?: Binning;
  /** In deg. Multiplies a full-enclosure area by the PSF's fraction within this radius. */
  onRadius?: number;
}

export interface MatrixOptions extends Omit<AreaOptions, "onRadius"> {
  /** Reconstructed energy. Default: the AEFF's range, 10 bins a decade. */
  energy?: Binning;
}

interface Response {
  offset: number;
  /** In TeV; shape (true bins + 1). Values are taken at the bins' geometric centres, as gammapy takes them. */
  trueEdges: number[];
  warnings: string[];
}

export interface AreaResponse extends Response {
  /** In m²; shape (true bins). */
  area: number[];
  onRadius?: number;
}

export interface MatrixResponse extends Response {
  /** In TeV; shape (bins + 1). */
  edges: number[];
  /** Shape (true bins, bins). A row sums to the EDISP's integral, less what migrates out of the bins; it is 0 where the EDISP says nothing. */
  rows: Float64Array[];
}

export function requireIrf(irfs: IrfSet, component: Component, purpose: string): Irf {
  const irf = irfs[component];
  if (!irf) throw new IrfError("not-found", `there is no ${component}, which ${purpose} needs`);
  return irf;
}

export function requireOffset(irf: Irf, offset: number): void {
  requireCovered(offsetAxisOf(irf), offset, `the ${irf.class}`);
}

/** The ARF and the RMF take their defaults from the same component, so that they fit each other. */
function trueBins(leading: Irf, options: AreaOptions): Omit<Response, "warnings"> {
  const [min, max] = energyRange(leading);
  return {
    offset: chooseOffset(leading, options.offset),
    trueEdges: energyEdges("true energy", options.trueEnergy ?? {}, { min, max, perDecade: 30 }),
  };
}

/** "in 3 true energy bins between 0.01 and 0.02 TeV <fault>" */
export function binWarnings(edges: readonly number[], affected: readonly boolean[], fault: string): Warning[] {
  const count = affected.filter(Boolean).length;
  if (!count) return [];
  const [low, high] = [affected.indexOf(true), affected.lastIndexOf(true) + 1].map((at) => rounded(edges[at], 4));
  return [
    warning(
      "missing-data",
      `in ${count} true energy bin${count > 1 ? "s" : ""} between ${low} and ${high} TeV ${fault}`,
    ),
  ];
}

/** The PSF in each true bin. Where there is none no area counts, which is warned of where there is `area`. */
export function binProfiles(
  irfs: IrfSet,
  { offset, trueEdges, energies }: Omit<Response, "warnings"> & { energies: readonly number[] },
  area: readonly number[],
  warnings: Warning[],
): (PsfProfile | undefined)[] {
  const psf = requireIrf(irfs, "psf", "the containment within a radius");
  requireOffset(psf, offset);
  const profiles = psfProfiles(psf, energies, offset);
  const unknown = profiles.map((profile, bin) => !profile && area[bin] > 0);
  warnings.push(...binWarnings(trueEdges, unknown, "the area is set to 0: there is no PSF"));
  return profiles;
}

export function checkRadius(aeff: Pick<Irf, "pointLike">, radius: number): void {
  requirePositive("the radius", radius);
  requireThat(!aeff.pointLike, "a point-like area already includes its directional cut, so it takes no radius");
}

export const NO_DISPERSION = "the response is set to 0: there is no energy dispersion";

export function areaResponse(irfs: IrfSet, options: AreaOptions = {}): AreaResponse {
  const aeff = requireIrf(irfs, "aeff", "an ARF");
  const { offset, trueEdges } = trueBins(aeff, options);
  const centers = logCenters(trueEdges);
  const whole = areaCurve(aeff, centers, offset).map((area) => area || 0);
  const outside = curveStencil(aeff.axes[0], centers).map((stencil) => !stencil);
  const warnings = binWarnings(trueEdges, outside, `the area is set to 0: outside its ${describeAxis(aeff.axes[0])}`);
  const { onRadius } = options;
  if (onRadius === undefined) return { offset, trueEdges, area: whole, warnings };

  checkRadius(aeff, onRadius);
  const profiles = binProfiles(irfs, { offset, trueEdges, energies: centers }, whole, warnings);
  const area = whole.map((value, bin) => value * (profiles[bin]?.fractionWithin(onRadius) ?? 0));
  return { offset, trueEdges, onRadius, area, warnings };
}

export function matrixResponse(irfs: IrfSet, options: MatrixOptions = {}): MatrixResponse {
  const edisp = requireIrf(irfs, "edisp", "an RMF");
  const { aeff } = irfs;
  const { offset, trueEdges } = trueBins(aeff ?? edisp, options);
  requireOffset(edisp, offset);
  const [min, max] = energyRange(aeff ?? edisp);
  const edges = energyEdges("reconstructed energy", options.energy ?? {}, { min, max, perDecade: 10 });
  const centers = logCenters(trueEdges);
  const { matrix, filled } = migrationRows(edisp, offset, centers, edges);
  const bins = edges.length - 1;
  const rows = centers.map((_, step) => matrix.subarray(step * bins, (step + 1) * bins));
  const areas = aeff && areaCurve(aeff, centers, offset);
  const lost = filled.map((isFilled, step) => !isFilled && areas?.[step] !== 0);
  return { offset, trueEdges, edges, rows, warnings: binWarnings(trueEdges, lost, NO_DISPERSION) };
}
