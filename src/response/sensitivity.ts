// The faintest source that can be detected, in each bin of reconstructed energy and above each.
//
// With b background events in the ON region, the excess s must meet three criteria: the significance of Li & Ma (1983),
// ApJ 272, 317, equation 17; a least number of events; and a share of b, for the background's systematic error. The
// flux is the given spectrum's, times s over that spectrum's own signal.
import { indices } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { logCenters } from "../irf/derived/binning.js";
import { requirePositive, requireThat } from "../irf/derived/checks.js";
import type { IrfSet } from "../irf/irf.js";
import { exposed } from "./counts.js";
import type { Extension } from "./extension.js";
import { exposureRatios, requireBackground, type Frame, type OnOffOptions } from "./frame.js";
import { bestRadius, offRegionWarnings } from "./radii.js";
import { excessFor, USUAL_CRITERIA } from "./significance.js";
import { checkSource, extensionWarnings } from "./source.js";
import { CRAB, energyFluxAt, fluxAt, integralFlux, type Spectrum } from "./spectrum.js";
import {
  BACKGROUND,
  foldIrfs,
  isCounted,
  namedBins,
  rowOf,
  SIGNAL,
  signalError,
  tallyWarnings,
  withinRadius,
  type Row,
  type Tally,
} from "./tally.js";

export const SENSITIVITY_LIMITS = ["significance", "events", "background"] as const;

export interface SensitivityOptions extends OnOffOptions {
  /** In s. */
  livetime: number;
  /** In deg, for full-enclosure IRFs. Default: the best for each bin. */
  onRadius?: number;
  /** Its shape decides what migrates into a bin. Default: E⁻², as in gammapy. */
  spectrum?: Spectrum;
  /** Default: a point. */
  extension?: Extension;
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
  /** In ln: what the area's error does to the flux. NaN unless a grid tells it. */
  error: number;
  /** In deg; NaN for point-like IRFs. */
  onRadius: number;
  /** The counts in the ON region. */
  excess: number;
  background: number;
  limitedBy: (typeof SENSITIVITY_LIMITS)[number] | null;
}

export interface Sensitivity extends Required<
  Omit<SensitivityOptions, "onRadius" | "spectrum" | "energy" | "extension">
> {
  /** In TeV; shape (bins + 1). */
  edges: number[];
  /** Of each bin alone. `e2dnde` is in erg cm⁻² s⁻¹, at the bin's geometric centre. */
  differential: (Faintest & { e2dnde: number })[];
  /** Of each bin and all above it. `flux` is in cm⁻² s⁻¹ over those bins, and `crab` its ratio to the Crab's. */
  integral: (Faintest & { flux: number; crab: number })[];
  warnings: Warning[];
}

export const USUAL_SPECTRUM: Spectrum = { amplitude: 1e-12, index: 2 };
/** With a resolution of 15%, such a spectrum has about twice the events in a bin that truly belong there. */
const STEEPEST_INDEX = 8;
const UNKNOWN: Faintest = { scale: NaN, error: NaN, onRadius: NaN, excess: NaN, background: NaN, limitedBy: null };

type Criteria = Omit<Sensitivity, "offset" | "edges" | "differential" | "integral" | "warnings">;

function criteriaOf(options: SensitivityOptions): Criteria {
  const {
    livetime,
    significance = USUAL_CRITERIA.significance,
    minEvents = USUAL_CRITERIA.minEvents,
    backgroundFraction = USUAL_CRITERIA.backgroundFraction,
  } = options;
  requirePositive("the livetime", livetime);
  requirePositive("the significance", significance);
  requireThat(minEvents >= 0 && backgroundFraction >= 0, "the least excess must be 0 or more");
  return { livetime, ...exposureRatios(options), significance, minEvents, backgroundFraction };
}

function leastExcess(
  background: number,
  { significance, onOffRatio, minEvents, backgroundFraction }: Criteria,
): number {
  return Math.max(excessFor(significance, background, onOffRatio), minEvents, backgroundFraction * background);
}

function atBestRadius(
  row: Row,
  frame: Frame,
  criteria: Criteria,
): { signal: number; background: number; onRadius: number } {
  const within = withinRadius(row, frame);
  const cost = (log: number): number => {
    const { signal, background } = within(log);
    return leastExcess(background, criteria) / signal;
  };
  const onRadius = bestRadius(cost, frame.offset, criteria.onOffRatio);
  return { ...within(Math.log(onRadius)), onRadius };
}

function faintest(row: Row, frame: Frame, criteria: Criteria, isFree: boolean): Faintest {
  const { signal, background, onRadius } = isFree
    ? atBestRadius(row, frame, criteria)
    : { signal: row[SIGNAL], background: row[BACKGROUND], onRadius: frame.onRadius ?? NaN };
  const excess = leastExcess(background, criteria);
  const limitedBy =
    excess === criteria.minEvents
      ? "events"
      : excess === criteria.backgroundFraction * background
        ? "background"
        : "significance";
  return { scale: excess / signal, error: signalError(row), onRadius, excess, background, limitedBy };
}

function binWarnings(tally: Tally, spectrum: Spectrum, known: readonly boolean[]): Warning[] {
  const { frame, threshold } = tally;
  const { edges } = frame;
  const fallsSteeply = (bin: number): boolean =>
    fluxAt(spectrum, edges[bin + 1]) < fluxAt(spectrum, edges[bin]) * (edges[bin] / edges[bin + 1]) ** STEEPEST_INDEX;
  const empty = namedBins(frame, (bin) => isCounted(tally, bin) && !known[bin]);
  const steep = namedBins(frame, (bin) => known[bin] && fallsSteeply(bin));
  const low = namedBins(frame, (bin) => known[bin] && edges[bin] < threshold);
  const migrated =
    "their events have migrated from lower energies, so their fluxes say little of the sensitivity there";
  const optimistic =
    "the background changes faster there than its table tells, and the best radius may be one that no analysis would use";
  return [
    empty && warning("no-signal", `no gamma ray is expected in ${empty}`),
    steep && warning("steep-spectrum", `the spectrum falls faster than E^-${STEEPEST_INDEX} in ${steep}; ${migrated}`),
    low &&
      warning(
        "near-threshold",
        `${low} reach below the threshold, so their sensitivity can be optimistic by a factor of 2: ${optimistic}`,
      ),
  ].flatMap((text) => text ?? []);
}

/** From the rates of the options' source. They are folded `withRadii`, unless the options state a radius. */
export function readSensitivity(rates: Tally, options: SensitivityOptions): Sensitivity {
  const { spectrum = USUAL_SPECTRUM } = options;
  const criteria = criteriaOf(options);
  const tally = exposed(rates, criteria.livetime, criteria);
  const { frame } = tally;
  const { offset, edges, spanned } = frame;
  const isFree = options.onRadius === undefined && frame.withRadii;
  const centers = logCenters(edges);
  const rows = centers.map((_, bin) => rowOf(tally, bin));
  // The last column holds all of the signal.
  const hasSignal = (row: Row): boolean => row[isFree ? row.length - 1 : SIGNAL] > 0;
  const known = rows.map((row, bin) => isCounted(tally, bin) && hasSignal(row) && fluxAt(spectrum, centers[bin]) > 0);
  const differential = rows.map((row, bin) => {
    const found = known[bin] ? faintest(row, frame, criteria, isFree) : UNKNOWN;
    return { ...found, e2dnde: found.scale * energyFluxAt(spectrum, centers[bin]) };
  });

  const above = { row: new Float64Array(tally.columns), own: 0, crab: 0 };
  const downwards = indices(rows.length)
    .reverse()
    .map((bin) => {
      for (let column = 0; known[bin] && column < tally.columns; column++) above.row[column] += rows[bin][column];
      if (spanned[bin]) above.own += integralFlux(spectrum, edges[bin], edges[bin + 1]);
      if (spanned[bin]) above.crab += integralFlux(CRAB, edges[bin], edges[bin + 1]);
      const found = known[bin] ? faintest(above.row, frame, criteria, isFree) : UNKNOWN;
      return { ...found, flux: found.scale * above.own, crab: (found.scale * above.own) / above.crab };
    });
  const radius = isFree ? Math.max(...differential.map(({ onRadius }) => onRadius || 0)) : tally.radius;
  const warnings = [
    ...offRegionWarnings(radius, offset, criteria.onOffRatio),
    ...extensionWarnings(options, offset),
    ...tallyWarnings(tally, "bins", "they have no sensitivity"),
    ...binWarnings(tally, spectrum, known),
  ];
  return { ...criteria, offset, edges, differential, integral: downwards.reverse(), warnings };
}

/**
 * Differential and integral sensitivity, by default as CTAO defines it.
 * @example
 * const { edges, differential } = sensitivityOf(demoIrfs({ zenith: 20 }), { livetime: 50 * 3600 });
 * console.log(edges[10], differential[10].e2dnde, differential[10].limitedBy);
 */
export function sensitivityOf(irfs: IrfSet, options: SensitivityOptions): Sensitivity {
  const { spectrum = USUAL_SPECTRUM, extension, onRadius } = options;
  checkSource({ spectrum, extension });
  requireBackground(irfs, "a sensitivity");
  return readSensitivity(
    foldIrfs(irfs, { spectrum, extension }, { ...options, withRadii: onRadius === undefined }),
    options,
  );
}
