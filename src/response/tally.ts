// A source folded with a response, and the sum of such over time. Every count, sensitivity, detection and plan is read from one.
import { indices, rounded } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import { requireThat } from "../irf/derived/checks.js";
import type { Irf, IrfSet } from "../irf/irf.js";
import { coneSolidAngle } from "../irf/pdf-layout.js";
import { blurWeights } from "./extension.js";
import { frameOf, type Frame, type FrameOptions } from "./frame.js";
import { radialCurve, RADII } from "./radii.js";
import { responseOf, type Response } from "./response.js";
import type { Source } from "./source.js";
import { spectrumRange, stepFluxes } from "./spectrum.js";
import { areaRatios } from "../irf/derived/area.js";

/** The columns of a tally. Those before `SIGNAL` go by on-time, and the others by live time and flux. */
export const BACKGROUND = 0;
const BACKGROUND_ON_STAND_INS = 1;
export const SIGNAL = 2;
const SIGNAL_ON_STAND_INS = 3;
/** The signal times the area's error in ln. */
export const SPREAD = 4;
/** From here on, the signal within each of `RADII`. */
const WITHIN = 5;

/** The columns of one bin, or of several together. */
export type Row = Float64Array;

export interface Tally {
  frame: Frame;
  /** Counts in the ON region, or for one moment their rates; shape (columns, bins). NaN where the IRFs do not tell. */
  values: Float64Array;
  columns: number;
  /** The greatest of the moments', in TeV and in deg. */
  threshold: number;
  radius: number;
  warnings: readonly Warning[];
}

/** A source on a frame's steps. */
export interface SteppedSource {
  /** dN/dE; shape (steps). */
  fluxes: number[];
  /** The area's error in ln; shape (steps). */
  errors?: readonly number[];
  /** For an extended source, its `blurWeights`: of the frame's radius, and of one of `RADII`. */
  blur?: (rung?: number) => Float64Array;
}

/** The frame that a source needs. */
export function optionsFor<Options extends FrameOptions>({ spectrum, extension }: Source, options: Options): Options {
  return { ...options, range: spectrumRange(spectrum), withRadii: options.withRadii || extension !== undefined };
}

export function steppedSource({ spectrum, extension }: Source, { trueEdges, onRadius }: Frame): SteppedSource {
  const fluxes = stepFluxes(spectrum, trueEdges);
  if (!extension) return { fluxes };
  requireThat(
    onRadius !== undefined,
    "point-like IRFs hold only for a point source; an extended one needs full-enclosure IRFs",
  );
  const known: Float64Array[] = [];
  return { fluxes, blur: (rung = RADII.length) => (known[rung] ??= blurWeights(extension, RADII[rung] ?? onRadius)) };
}

/** In place: from a point source's signal to an extended one's. */
function blurRow(row: Row, blur: NonNullable<SteppedSource["blur"]>, withRadii: boolean): void {
  const point = row.slice(WITHIN);
  const blurred = (rung?: number): number =>
    Math.max(
      blur(rung).reduce((total, weight, k) => total + weight * point[k], 0),
      0,
    );
  const signal = blurred();
  for (const column of [SIGNAL_ON_STAND_INS, SPREAD]) row[column] &&= (row[column] * signal) / row[SIGNAL];
  row[SIGNAL] = signal;
  if (withRadii) for (let rung = 0; rung < RADII.length; rung++) row[WITHIN + rung] = blurred(rung);
}

function addRadii(values: Float64Array, to: number, shares: Float64Array, from: number, rate: number): void {
  for (const end = from + RADII.length; from < end;) values[to++] += rate * shares[from++];
}

/** Rates in s⁻¹: in each bin, Σ over the steps of dN/dE × acceptance × containment × migration. */
export function fold(response: Response, { fluxes, errors, blur }: SteppedSource, withRadii = false): Tally {
  const { frame, acceptance, migration, reach, enclosed, onStandIns, background } = response;
  const withinRadii = withRadii || blur ? response.withinRadii : undefined;
  const [bins, rungs] = [frame.spanned.length, RADII.length];
  const columns = WITHIN + (withinRadii ? rungs : 0);
  const values = new Float64Array(columns * bins);
  for (let step = 0; step < acceptance.length; step++) {
    const gammas = acceptance[step] * fluxes[step];
    if (!(gammas > 0)) continue;
    const inside = gammas * enclosed[step];
    const standingIn = inside * onStandIns[step];
    const spread = inside * (errors ? errors[step] || 0 : NaN);
    for (let bin = reach[2 * step], end = reach[2 * step + 1]; bin < end; bin++) {
      const share = migration[step * bins + bin];
      const at = bin * columns;
      values[at + SIGNAL] += share * inside;
      values[at + SIGNAL_ON_STAND_INS] += share * standingIn;
      values[at + SPREAD] += share * spread;
      if (withinRadii) addRadii(values, at + WITHIN, withinRadii, step * rungs, share * gammas);
    }
  }
  for (let bin = 0, at = 0; bin < bins; bin++, at += columns) {
    if (blur) blurRow(values.subarray(at, at + columns), blur, withRadii);
    if (!frame.spanned[bin]) values[at + SIGNAL] = NaN;
    values[at + BACKGROUND] = background ? background.rates[bin] : NaN;
    values[at + BACKGROUND_ON_STAND_INS] = background?.onStandIns?.[bin] ?? 0;
  }
  return {
    frame,
    values,
    columns,
    threshold: response.threshold.energy,
    radius: background?.radius ?? NaN,
    warnings: response.warnings,
  };
}

/** The rates of a source for IRFs as they stand. `areaSpread` is their AEFF times its error. */
export function foldIrfs(irfs: IrfSet, source: Source, options: FrameOptions, areaSpread?: Irf): Tally {
  const frame = frameOf(irfs, optionsFor(source, options));
  const errors = areaSpread && irfs.aeff && areaRatios(areaSpread, irfs.aeff, frame.energies, frame.offset);
  return fold(responseOf(irfs, frame), { ...steppedSource(source, frame), errors }, options.withRadii);
}

/**
 * `total` and, after it, `rates` for so many `seconds` of on-time and so much `exposure`, which is the live time times the
 * flux over the stated one.
 */
export function added(total: Tally | undefined, rates: Tally, seconds: number, exposure: number): Tally {
  const values = total?.values.slice() ?? new Float64Array(rates.values.length);
  for (let at = 0; at < values.length; at += rates.columns)
    for (let column = 0; column < rates.columns; column++)
      values[at + column] += (column < SIGNAL ? seconds : exposure) * rates.values[at + column];
  if (!total) return { ...rates, values };
  return {
    ...rates,
    values,
    threshold: Math.max(total.threshold, rates.threshold),
    radius: Math.max(total.radius, rates.radius),
    warnings: rates.warnings.length ? [...new Set([...total.warnings, ...rates.warnings])] : total.warnings,
  };
}

export function rowOf({ values, columns }: Tally, bin: number): Row {
  return values.subarray(bin * columns, (bin + 1) * columns);
}

/** Whether a bin has a signal and, if the IRFs have one at all, a background. */
export function isCounted({ frame, values, columns }: Tally, bin: number): boolean {
  return frame.spanned[bin] && !(frame.hasBackground && Number.isNaN(values[bin * columns + BACKGROUND]));
}

/** Over the counted bins from `first` up to `end`; NaN if there are none. */
export function totalOf(tally: Tally, first = 0, end = tally.frame.spanned.length): Row {
  const { values, columns } = tally;
  const total = new Float64Array(columns);
  let counted = 0;
  for (let bin = first; bin < end; bin++) {
    if (!isCounted(tally, bin)) continue;
    counted++;
    for (let column = 0; column < columns; column++) total[column] += values[bin * columns + column];
  }
  return counted ? total : total.fill(NaN);
}

/** A row's signal and background within other radii, by their logarithm. Its tally must have been folded `withRadii`. */
export function withinRadius(
  row: Row,
  { onRadius = NaN }: Frame,
): (logRadius: number) => { signal: number; background: number } {
  const [signalAt, perSteradian] = [radialCurve(row.subarray(WITHIN)), row[BACKGROUND] / coneSolidAngle(onRadius)];
  return (log) => ({ signal: signalAt(log), background: perSteradian * coneSolidAngle(Math.exp(log)) });
}

/** In ln: what the area's error comes to if all energies err the same way. NaN if it is unknown, or there is no signal. */
export function signalError(row: Row): number {
  return row[SIGNAL] > 0 ? row[SPREAD] / row[SIGNAL] : NaN;
}

/** Of the signal or of the background, whichever is more. */
export function standInShare(row: Row): number {
  return Math.max(row[SIGNAL_ON_STAND_INS] / row[SIGNAL] || 0, row[BACKGROUND_ON_STAND_INS] / row[BACKGROUND] || 0);
}

/** A share of the counts that is worth a warning. */
const NOTABLE = 0.01;
const ON_STAND_INS = "rests on stand-ins for energies that a template did not simulate";

export function standInWarnings(share: number): Warning[] {
  return share > NOTABLE
    ? [warning("missing-data", `about ${rounded(100 * share, 2)}% of the counts ${ON_STAND_INS}`)]
    : [];
}

/** "the bins that start at 0.02, 0.03 TeV"; undefined if the test holds for none. */
export function namedBins({ edges }: Frame, test: (bin: number) => boolean): string | undefined {
  const starts = indices(edges.length - 1).filter(test);
  return starts.length
    ? `the bins that start at ${listed(starts.map((bin) => rounded(edges[bin], 4)))} TeV`
    : undefined;
}

/** What the reader of each bin must know, or else that of the total. `outcome` says what comes of a bin that is not counted. */
export function tallyWarnings(
  tally: Tally,
  reader: "bins" | "total",
  outcome = "the total leaves them out",
): Warning[] {
  const { frame } = tally;
  const total = totalOf(tally);
  const counted = (test: (row: Row) => boolean): string | undefined =>
    namedBins(frame, (bin) => isCounted(tally, bin) && test(rowOf(tally, bin)));
  const uncovered = namedBins(frame, (bin) => !isCounted(tally, bin));
  const standingIn = reader === "bins" && counted((row) => standInShare(row) > NOTABLE);
  const least = reader === "bins" ? 0 : NOTABLE * total[SIGNAL];
  const bare = counted((row) => row[BACKGROUND] === 0 && row[SIGNAL] > least);
  return [
    ...frame.warnings,
    ...tally.warnings,
    ...(uncovered ? [warning("outside-table", `the IRFs do not cover ${uncovered}; ${outcome}`)] : []),
    ...(standingIn
      ? [warning("missing-data", `in ${standingIn}, over ${100 * NOTABLE}% of the counts ${ON_STAND_INS}`)]
      : []),
    ...(reader === "total" ? standInWarnings(standInShare(total)) : []),
    ...(bare
      ? [warning("few-events", `no background event was simulated in ${bare}, so their significance is optimistic`)]
      : []),
  ];
}
