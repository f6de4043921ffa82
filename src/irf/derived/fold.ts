// The IRFs at one offset, folded as far as they can be without knowing the spectrum.
import { indices, rounded } from "../../base/numbers.js";
import { listed } from "../../base/text.js";
import type { IrfSet } from "../irf.js";
import { backgroundRates } from "./background.js";
import { energyEdges, energyRange, logCenters, MAX_BINS, type Binning } from "./binning.js";
import { requireThat } from "./checks.js";
import { areaResponse, CM2_PER_M2, matrixResponse, requireIrf } from "./response.js";
import { stepFluxes, type Spectrum } from "./spectrum.js";

/** How a point source is observed. */
export interface OnOffOptions {
  /** In deg. Default: 0.5, or the nearest bin's centre if the AEFF does not reach there. */
  offset?: number;
  /** Default: the range that the AEFF, the background and the spectrum's table share, 5 bins a decade. */
  energy?: Binning;
  /** In deg, for full-enclosure IRFs; default 0.1. Point-like ones have their RAD_MAX. */
  onRadius?: number;
  /** Li & Ma's α. Default: 0.2, for five OFF regions. */
  onOffRatio?: number;
}

export interface FoldOptions extends OnOffOptions {
  /** In TeV: where the spectrum is known. */
  range?: [min: number, max: number];
  /** Of true energy. */
  stepsPerDecade?: number;
}

export interface SignalKernel {
  offset: number;
  /** Undefined where no cut was applied. */
  onRadius?: number;
  /** Of reconstructed energy, in TeV; shape (bins + 1). */
  edges: number[];
  /** In TeV; shape (steps + 1). */
  trueEdges: number[];
  /** Their centres; shape (steps). */
  energies: number[];
  /** In cm² TeV; shape (steps). Times dN/dE, it is the rate of gamma rays from that step. */
  acceptance: number[];
  /** Shape (steps, bins): the share of them in each bin. */
  rows: readonly ArrayLike<number>[];
  /** Shape (bins): whether the steps span the bin. */
  spanned: boolean[];
  warnings: string[];
}

export interface FoldedResponse extends SignalKernel {
  /** In s⁻¹; shape (bins). Undefined if the IRFs have none. */
  background?: number[];
  /** The bins that have a signal and, if the IRFs have one at all, a background. */
  counted: number[];
}

export const USUAL_ON_OFF_RATIO = 0.2;
const USUAL_ON_RADIUS = 0.1;
/** Of the midpoint rule in ln E, which is then good to 1e-4 for an index of 3. */
const STEPS_PER_DECADE = 100;

/** Shape (true bins, bins): without an EDISP, each true bin is shared out by its overlap in ln E. */
function diagonalRows(trueEdges: readonly number[], edges: readonly number[]): number[][] {
  return trueEdges.slice(1).map((high, step) => {
    const low = trueEdges[step];
    const overlap = (upper: number, bin: number): number => Math.log(Math.min(upper, high) / Math.max(edges[bin], low));
    return edges.slice(1).map((upper, bin) => Math.max(overlap(upper, bin), 0) / Math.log(high / low));
  });
}

/** Without `onRadius`, of all that the AEFF counts. */
export function signalKernel(irfs: IrfSet, options: FoldOptions): SignalKernel {
  const aeff = requireIrf(irfs, "aeff", "a count of the signal");
  const { onRadius, range: [from, to] = [0, Infinity], stepsPerDecade = STEPS_PER_DECADE } = options;
  const [first, last] = energyRange(aeff);
  const [min, max] = [Math.max(first, from), Math.min(last, to)];
  const table = `the spectrum's table covers ${rounded(from, 4)} to ${rounded(to, 4)} TeV`;
  const own = `the aeff ${rounded(first, 4)} to ${rounded(last, 4)} TeV`;
  requireThat(min * (1 + 1e-3) < max, `${table}, but ${own}; its energies are in TeV unless they name a unit`);
  const perDecade = Math.min(stepsPerDecade, (MAX_BINS - 1) / Math.log10(max / min));
  const trueEnergy = { min, max, perDecade };
  const { offset, trueEdges, area, warnings } = areaResponse(irfs, { offset: options.offset, onRadius, trueEnergy });
  if (min > first * (1 + 1e-3) || max < last * (1 - 1e-3))
    warnings.push(`${table} and ${own}; the table is not extrapolated, so gamma rays from beyond it are not counted`);

  // Reconstructed over true energy, where no EDISP says it.
  const gain = irfs.edisp ? 1 : (aeff.energyScale ?? 1);
  const [lowest, highest] = [gain * min, gain * max];
  const [least, most] = irfs.bkg ? energyRange(irfs.bkg) : [lowest, highest];
  const shared = { min: Math.max(lowest, least), max: Math.min(highest, most), perDecade: 5 };
  const edges = energyEdges("reconstructed energy", options.energy ?? {}, shared);
  const matrix = irfs.edisp && matrixResponse(irfs, { offset, trueEnergy: { edges: trueEdges }, energy: { edges } });
  const assumed = `reconstructed energy is taken to be ${gain === 1 ? "" : `${gain} times the `}true energy`;
  warnings.push(...(matrix?.warnings ?? [`there is no edisp, so ${assumed}`]));
  const energies = logCenters(trueEdges);
  const width = Math.log(max / min) / energies.length;
  return {
    offset,
    onRadius,
    edges,
    trueEdges,
    energies,
    acceptance: energies.map((energy, step) => area[step] * CM2_PER_M2 * energy * width),
    rows:
      matrix?.rows ??
      diagonalRows(
        trueEdges.map((edge) => gain * edge),
        edges,
      ),
    spanned: edges.slice(1).map((high, bin) => edges[bin] > lowest * (1 - 1e-3) && high < highest * (1 + 1e-3)),
    warnings,
  };
}

/** In s⁻¹; shape (steps): the gamma rays of each true energy. */
export function stepRates({ trueEdges, acceptance }: SignalKernel, spectrum: Spectrum): number[] {
  return stepFluxes(spectrum, trueEdges).map((flux, step) => acceptance[step] * flux);
}

/** Shape (bins), from `rates` of shape (steps). NaN in a bin that the steps do not span. */
export function binRates({ rows, spanned }: SignalKernel, rates: readonly number[]): number[] {
  const totals = new Float64Array(spanned.length);
  for (let step = 0; step < rows.length; step++) {
    const row = rows[step];
    const rate = rates[step];
    for (let bin = 0; bin < totals.length; bin++) totals[bin] += rate * row[bin];
  }
  return spanned.map((known, bin) => (known ? totals[bin] : NaN));
}

/** Adds the background within `onRadius`, or else within RAD_MAX. `outcome` says what comes of a bin that is not covered. */
export function withBackground(irfs: IrfSet, kernel: SignalKernel, outcome: string): FoldedResponse {
  const { edges, spanned } = kernel;
  const warnings = [...kernel.warnings];
  const background = backgroundRates(irfs, kernel, warnings);
  const isCounted = (bin: number): boolean => spanned[bin] && !Number.isNaN(background?.[bin] ?? 0);
  const all = indices(spanned.length);
  const missing = all.filter((bin) => !isCounted(bin)).map((bin) => rounded(edges[bin], 4));
  if (missing.length) warnings.push(`the IRFs do not cover the bins that start at ${listed(missing)} TeV; ${outcome}`);
  return { ...kernel, background, counted: all.filter(isCounted), warnings };
}

export function foldResponse(irfs: IrfSet, options: FoldOptions): FoldedResponse {
  const onRadius = options.onRadius ?? (irfs.aeff?.pointLike ? undefined : USUAL_ON_RADIUS);
  return withBackground(irfs, signalKernel(irfs, { ...options, onRadius }), "the total leaves them out");
}

/** Refuses IRFs from which no significance follows. */
export function requireBackground(irfs: IrfSet, purpose: string): void {
  requireIrf(irfs, "bkg", purpose);
  if (requireIrf(irfs, "aeff", purpose).pointLike) requireIrf(irfs, "rad_max", `${purpose} with point-like IRFs`);
}
