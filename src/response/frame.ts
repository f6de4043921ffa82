// What all responses of one question share: the offset, the ON region, and the bins of both energies.
import { rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { checkRadius, requireIrf } from "../irf/derived/arf-rmf.js";
import { energyEdges, energyRange, logCenters, MAX_BINS, type Binning } from "../irf/derived/binning.js";
import { requirePositive, requireThat } from "../irf/derived/checks.js";
import { chooseOffset } from "../irf/derived/defaults.js";
import type { IrfSet } from "../irf/irf.js";

/** How a source is observed. */
export interface OnOffOptions {
  /** In deg. Default: 0.5, or the nearest bin's centre if the AEFF does not reach there. */
  offset?: number;
  /** Default: the range that the AEFF, the background and the spectrum's table share, 5 bins a decade. */
  energy?: Binning;
  /** In deg, for full-enclosure IRFs; default 0.1. Point-like ones have their RAD_MAX. */
  onRadius?: number;
  /** Li & Ma's α. Default: 0.2, for five OFF regions. */
  onOffRatio?: number;
  /** Live time over on-time. Default: 1. */
  liveFraction?: number;
}

export interface FrameOptions extends OnOffOptions {
  /** In TeV: where the spectrum is known. */
  range?: [min: number, max: number];
  /** Of true energy. */
  stepsPerDecade?: number;
  /** Whether the signal is wanted within each of `RADII` too. */
  withRadii?: boolean;
}

export interface Frame {
  offset: number;
  /** Undefined for point-like IRFs. */
  onRadius?: number;
  withRadii: boolean;
  /** Of reconstructed energy, in TeV; shape (bins + 1). */
  edges: number[];
  /** In TeV; shape (steps + 1). */
  trueEdges: number[];
  /** Their centres; shape (steps). */
  energies: number[];
  /** Shape (bins): whether the steps span the bin. */
  spanned: boolean[];
  /** Reconstructed over true energy, where no EDISP says it. */
  gain: number;
  hasBackground: boolean;
  warnings: Warning[];
}

export const USUAL_ON_OFF_RATIO = 0.2;
const USUAL_ON_RADIUS = 0.1;
/** Of the midpoint rule in ln E, which is then good to 1e-4 for an index of 3. */
const STEPS_PER_DECADE = 100;

/** With the defaults. Refuses what cannot be. */
export function exposureRatios(options: OnOffOptions): { onOffRatio: number; liveFraction: number } {
  const { onOffRatio = USUAL_ON_OFF_RATIO, liveFraction = 1 } = options;
  requirePositive("the ratio of ON to OFF exposure", onOffRatio);
  requireThat(
    liveFraction > 0 && liveFraction <= 1,
    `the live fraction must be above 0 and at most 1, not ${liveFraction}`,
  );
  return { onOffRatio, liveFraction };
}

/** Only the IRFs' axes matter. */
export function frameOf(irfs: IrfSet, options: FrameOptions): Frame {
  const aeff = requireIrf(irfs, "aeff", "a count of the signal");
  const { range: [from, to] = [0, Infinity], stepsPerDecade = STEPS_PER_DECADE } = options;
  const onRadius = options.onRadius ?? (aeff.pointLike ? undefined : USUAL_ON_RADIUS);
  if (onRadius !== undefined) checkRadius(aeff, onRadius);
  const [first, last] = energyRange(aeff);
  const [min, max] = [Math.max(first, from), Math.min(last, to)];
  const table = `the spectrum's table covers ${rounded(from, 4)} to ${rounded(to, 4)} TeV`;
  const own = `the aeff ${rounded(first, 4)} to ${rounded(last, 4)} TeV`;
  requireThat(min * (1 + 1e-3) < max, `${table}, but ${own}; its energies are in TeV unless they name a unit`);
  const perDecade = Math.min(stepsPerDecade, (MAX_BINS - 1) / Math.log10(max / min));
  const trueEdges = energyEdges("true energy", {}, { min, max, perDecade });

  const gain = irfs.edisp ? 1 : (aeff.energyScale ?? 1);
  const [lowest, highest] = [gain * min, gain * max];
  const [least, most] = irfs.bkg ? energyRange(irfs.bkg) : [lowest, highest];
  const shared = { min: Math.max(lowest, least), max: Math.min(highest, most), perDecade: 5 };
  const edges = energyEdges("reconstructed energy", options.energy ?? {}, shared);

  const hasBackground = Boolean(irfs.bkg && (onRadius ?? irfs.rad_max));
  const warnings: Warning[] = [];
  if (min > first * (1 + 1e-3) || max < last * (1 - 1e-3))
    warnings.push(
      warning(
        "outside-table",
        `${table} and ${own}; the table is not extrapolated, so gamma rays from beyond it are not counted`,
      ),
    );
  const assumed = `reconstructed energy is taken to be ${gain === 1 ? "" : `${gain} times the `}true energy`;
  if (!irfs.edisp) warnings.push(warning("component-missing", `there is no edisp, so ${assumed}`));
  if (!hasBackground)
    warnings.push(
      warning("component-missing", `there is no ${irfs.bkg ? "rad_max" : "bkg"}, so no background and no significance`),
    );
  return {
    offset: chooseOffset(aeff, options.offset),
    onRadius,
    withRadii: Boolean(options.withRadii) && onRadius !== undefined,
    edges,
    trueEdges,
    energies: logCenters(trueEdges),
    spanned: edges.slice(1).map((high, bin) => edges[bin] > lowest * (1 - 1e-3) && high < highest * (1 + 1e-3)),
    gain,
    hasBackground,
    warnings,
  };
}

/** Refuses IRFs from which no significance follows. */
export function requireBackground(irfs: IrfSet, purpose: string): void {
  requireIrf(irfs, "bkg", purpose);
  if (requireIrf(irfs, "aeff", purpose).pointLike) requireIrf(irfs, "rad_max", `${purpose} with point-like IRFs`);
}
