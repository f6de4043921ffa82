// The faintest point source that can be detected, in each bin of reconstructed energy and above each.
import { clamp, indices, intervalOf, rounded } from "../../base/numbers.js";
import { cubicAt, minimumOf } from "../../base/solve.js";
import { listed } from "../../base/text.js";
import type { IrfSet } from "../irf.js";
import { coneSolidAngle } from "../pdf-layout.js";
import { logCenters } from "./binning.js";
import { requirePositive, requireThat } from "./checks.js";
import {
  binRates,
  requireBackground,
  signalKernel,
  stepRates,
  USUAL_ON_OFF_RATIO,
  withBackground,
  type OnOffOptions,
  type SignalKernel,
} from "./fold.js";
import { fractionsWithin } from "./psf.js";
import { binProfiles } from "./response.js";
import { excessFor, USUAL_SIGNIFICANCE } from "./significance.js";
import { checkSpectrum, CRAB, energyFluxAt, fluxAt, integralFlux, spectrumRange, type Spectrum } from "./spectrum.js";

export const SENSITIVITY_LIMITS = ["significance", "events", "background"] as const;

export interface SensitivityOptions extends OnOffOptions {
  /** In s. */
  livetime: number;
  /** In deg, for full-enclosure IRFs. Default: the best for each bin. */
  onRadius?: number;
  /** Its shape decides what migrates into a bin. Default: E⁻², as in gammapy. */
  spectrum?: Spectrum;
  /** By Li & Ma. Default: 5. */
  significance?: number;
  /** The least excess. Default: 10. */
  minEvents?: number;
  /** The least excess, as a share of the background. Default: 0.05. */
  backgroundFraction?: number;
}

/** The faintest source in some bins. NaN, and null, where the IRFs do not tell. */
interface Faintest {
  /** In units of the spectrum that was given. */
  scale: number;
  /** In deg; NaN for point-like IRFs. */
  onRadius: number;
  /** The counts in the ON region. */
  excess: number;
  background: number;
  limitedBy: (typeof SENSITIVITY_LIMITS)[number] | null;
}

export interface Sensitivity extends Required<Omit<SensitivityOptions, "onRadius" | "spectrum" | "energy">> {
  /** In TeV; shape (bins + 1). */
  edges: number[];
  /** Of each bin alone. `e2dnde` is in erg cm⁻² s⁻¹, at the bin's geometric centre. */
  differential: (Faintest & { e2dnde: number })[];
  /** Of each bin and all above it. `flux` is in cm⁻² s⁻¹ over those bins, and `crab` its ratio to the Crab's. */
  integral: (Faintest & { flux: number; crab: number })[];
  warnings: string[];
}

export const USUAL_SENSITIVITY = { significance: USUAL_SIGNIFICANCE, minEvents: 10, backgroundFraction: 0.05 };
export const USUAL_SPECTRUM: Spectrum = { amplitude: 1e-12, index: 2 };
/** In ln deg: 0.01 to 2.5 deg. The signal is worked out at these radii, and is smooth between them. */
const LOG_RADII = indices(25).map((rung) => Math.log(0.01) + (rung * Math.LN10) / 10);
const RADII = Float64Array.from(LOG_RADII, Math.exp);
/** Of a PSF: below the rounding of its float32 numbers. */
const NO_GAIN = 1e-8;
/** With a resolution of 15%, such a spectrum has about twice the events in a bin that truly belong there. */
const STEEPEST_INDEX = 8;
/** Of radii that do equally well, such as all that hold the whole PSF, this favours the smallest. */
const SMALL_RADIUS_BONUS = 1e-3;
const UNKNOWN: Faintest = { scale: NaN, onRadius: NaN, excess: NaN, background: NaN, limitedBy: null };

type Criteria = Pick<Sensitivity, "livetime" | "onOffRatio" | keyof typeof USUAL_SENSITIVITY>;

/** Over a background in counts. */
function leastExcess(
  background: number,
  { significance, onOffRatio, minEvents, backgroundFraction }: Criteria,
): number {
  return Math.max(excessFor(significance, background, onOffRatio), minEvents, backgroundFraction * background);
}

/** For rates in s⁻¹. */
function faintest(signal: number, rate: number, onRadius: number, criteria: Criteria): Faintest {
  const { livetime, minEvents, backgroundFraction } = criteria;
  const background = rate * livetime;
  const excess = leastExcess(background, criteria);
  const limitedBy =
    excess === minEvents ? "events" : excess === backgroundFraction * background ? "background" : "significance";
  return { scale: excess / (signal * livetime), onRadius, excess, background, limitedBy };
}

/** `signals` are the rates within each of `LOG_RADII`, and `rate` is the background's within 1 deg. */
function faintestAtBestRadius(signals: number[], rate: number, criteria: Criteria): Faintest {
  // A ring-shaped or coarse PSF table may hold nothing within the smallest radii.
  const floor = 1e-30 * signals[signals.length - 1];
  const logs = signals.map((signal) => Math.log(Math.max(signal, floor)));
  const perSteradian = rate / coneSolidAngle(1);
  const signalAt = (log: number): number => {
    const rung = intervalOf(LOG_RADII, log);
    return Math.exp(clamp(cubicAt(LOG_RADII, logs, rung, log), logs[rung], logs[rung + 1]));
  };
  const rateAt = (log: number): number => perSteradian * coneSolidAngle(Math.exp(log));
  const cost = (log: number): number =>
    (leastExcess(rateAt(log) * criteria.livetime, criteria) / signalAt(log)) * (1 + SMALL_RADIUS_BONUS * log);
  const best = minimumOf(cost, LOG_RADII[0], LOG_RADII[LOG_RADII.length - 1], 0.005);
  return faintest(signalAt(best), rateAt(best), Math.exp(best), criteria);
}

/** In s⁻¹; shape (radii, bins). */
function ratesByRadius(irfs: IrfSet, kernel: SignalKernel, rates: number[]): number[][] {
  const { rows, spanned } = kernel;
  const profiles = binProfiles(irfs, kernel, kernel.acceptance, kernel.warnings);
  const rungs = RADII.length;
  const shares = new Float64Array(rungs);
  // Shape (bins, radii): what each radius adds to the one before, which is nothing once the whole PSF is within.
  const gains = new Float64Array(spanned.length * rungs);
  for (let step = 0; step < rows.length; step++) {
    const row = rows[step];
    const profile = profiles[step];
    if (!profile || rates[step] === 0) continue;
    fractionsWithin(profile, RADII, shares);
    let end = rungs;
    while (end > 1 && shares[end - 1] - shares[end - 2] < NO_GAIN) end--;
    for (let rung = end - 1; rung > 0; rung--) shares[rung] -= shares[rung - 1];
    for (let bin = 0; bin < spanned.length; bin++) {
      const rate = rates[step] * row[bin];
      // A true energy reaches only a few bins.
      if (rate === 0) continue;
      for (let rung = 0, at = bin * rungs; rung < end; rung++) gains[at++] += rate * shares[rung];
    }
  }
  const totals = spanned.map((known): number => (known ? 0 : NaN));
  return LOG_RADII.map((_, rung) => totals.map((total, bin) => (totals[bin] = total + gains[bin * rungs + rung])));
}

function criteriaOf(options: SensitivityOptions): Criteria {
  const {
    livetime,
    onOffRatio = USUAL_ON_OFF_RATIO,
    significance = USUAL_SENSITIVITY.significance,
    minEvents = USUAL_SENSITIVITY.minEvents,
    backgroundFraction = USUAL_SENSITIVITY.backgroundFraction,
  } = options;
  requirePositive("the livetime", livetime);
  requirePositive("the significance", significance);
  requirePositive("the ratio of ON to OFF exposure", onOffRatio);
  requireThat(minEvents >= 0 && backgroundFraction >= 0, "the least excess must be 0 or more");
  return { livetime, onOffRatio, significance, minEvents, backgroundFraction };
}

function steepnessWarnings(spectrum: Spectrum, edges: number[], known: boolean[]): string[] {
  const isSteep = (bin: number): boolean =>
    fluxAt(spectrum, edges[bin + 1]) < fluxAt(spectrum, edges[bin]) * (edges[bin] / edges[bin + 1]) ** STEEPEST_INDEX;
  const starts = known.flatMap((isKnown, bin) => (isKnown && isSteep(bin) ? rounded(edges[bin], 4) : []));
  const outcome = "their events have migrated from lower energies, so their fluxes say little of the sensitivity there";
  return starts.length
    ? [
        `the spectrum falls faster than E^-${STEEPEST_INDEX} in the bins that start at ${listed(starts)} TeV; ${outcome}`,
      ]
    : [];
}

/** Each value with all that follow it. */
function sumsAbove(values: number[]): number[] {
  const sums = [...values];
  for (let bin = sums.length - 2; bin >= 0; bin--) sums[bin] += sums[bin + 1];
  return sums;
}

/**
 * Differential and integral sensitivity, by default as CTAO defines it.
 * @example
 * const { edges, differential } = sensitivityOf(demoIrfs({ zenith: 20 }), { livetime: 50 * 3600 });
 * console.log(edges[10], differential[10].e2dnde, differential[10].limitedBy);
 */
export function sensitivityOf(irfs: IrfSet, options: SensitivityOptions): Sensitivity {
  const { spectrum = USUAL_SPECTRUM, onRadius } = options;
  const criteria = criteriaOf(options);
  checkSpectrum(spectrum);
  requireBackground(irfs, "a sensitivity");
  const isFree = onRadius === undefined && !irfs.aeff?.pointLike;
  const kernel = signalKernel(irfs, { ...options, range: spectrumRange(spectrum) });
  const rates = stepRates(kernel, spectrum);
  const signals = isFree ? ratesByRadius(irfs, kernel, rates) : [binRates(kernel, rates)];
  const folded = withBackground(irfs, isFree ? { ...kernel, onRadius: 1 } : kernel, "they have no sensitivity");
  const { offset, edges, counted, background = [], warnings } = folded;

  const centers = logCenters(edges);
  const blind = counted.filter((bin) => !(signals[signals.length - 1][bin] > 0 && fluxAt(spectrum, centers[bin]) > 0));
  const starts = blind.map((bin) => rounded(edges[bin], 4));
  if (blind.length) warnings.push(`no gamma ray is expected in the bins that start at ${listed(starts)} TeV`);
  const known = edges.slice(1).map((_, bin) => counted.includes(bin) && !blind.includes(bin));
  warnings.push(...steepnessWarnings(spectrum, edges, known));
  const whereKnown = (values: number[]): number[] => values.map((value, bin) => (known[bin] ? value : 0));
  const solve = (signal: number[][], level: number[]): Faintest[] =>
    known.map((isKnown, bin) => {
      if (!isKnown) return UNKNOWN;
      const own = signal.map((row) => row[bin]);
      return isFree
        ? faintestAtBestRadius(own, level[bin], criteria)
        : faintest(own[0], level[bin], onRadius ?? NaN, criteria);
    });

  const differential = solve(signals, background).map((found, bin) => ({
    ...found,
    e2dnde: found.scale * energyFluxAt(spectrum, centers[bin]),
  }));
  const [own, crab] = [spectrum, CRAB].map((source) =>
    sumsAbove(kernel.spanned.map((spanned, bin) => (spanned ? integralFlux(source, edges[bin], edges[bin + 1]) : 0))),
  );
  const above = (values: number[]): number[] => sumsAbove(whereKnown(values));
  const integral = solve(signals.map(above), above(background)).map((found, bin) => ({
    ...found,
    flux: found.scale * own[bin],
    crab: (found.scale * own[bin]) / crab[bin],
  }));
  return { ...criteria, offset, edges, differential, integral, warnings };
}
