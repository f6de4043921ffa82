// A source's flux against true energy, and against time.
import { clamp, indices, intervalOf } from "../base/numbers.js";
import { unitFactor } from "../irf/units.js";
import { requirePositive, requireThat } from "../irf/derived/checks.js";
import { integrateLog } from "./quadrature.js";

/**
 * dN/dE = amplitude (E / reference)^(-index - curvature ln(E / reference)) exp(-E / cutoff) table(E): gammapy's power
 * law, log parabola and exponential cut-off.
 */
export interface Spectrum {
  /** In cm⁻² s⁻¹ TeV⁻¹. */
  amplitude: number;
  index: number;
  /** Default: 0, a power law. */
  curvature?: number;
  /** In TeV. Default: 1. */
  reference?: number;
  /** In TeV. Default: none. */
  cutoff?: number;
  /** The power of E / cutoff. Default: 1. */
  cutoffIndex?: number;
  /** A factor, such as the absorption on the way. The spectrum is known only between its first and last energy. */
  table?: SpectrumTable;
  /** τ at each of `DEPTH_ENERGIES`, which multiplies the spectrum by exp(−τ). It holds level beyond them. */
  opticalDepths?: readonly number[];
}

const DEPTHS_PER_DECADE = 25;
/** In TeV: 1 GeV to 1 PeV. */
export const DEPTH_ENERGIES = indices(6 * DEPTHS_PER_DECADE + 1).map((k) => 10 ** (k / DEPTHS_PER_DECADE - 3));
const LOG_DEPTH_ENERGIES = DEPTH_ENERGIES.map(Math.log);

function depthAt(depths: readonly number[], energy: number): number {
  const place = clamp(DEPTHS_PER_DECADE * Math.log10(energy / DEPTH_ENERGIES[0]), 0, depths.length - 1);
  const row = Math.min(Math.floor(place), depths.length - 2);
  return depths[row] + (place - row) * (depths[row + 1] - depths[row]);
}

/** A power law joins neighbouring rows, or a straight line where one of them is 0. */
export interface SpectrumTable {
  /** In TeV, rising. */
  energy: readonly number[];
  values: readonly number[];
}

/** The flux goes as (t / reference)^-index, where t is the time since the onset. */
export interface Decay {
  index: number;
  /** In s: t at the start of the observation. */
  delay: number;
  /** In s: the t at which the source has its stated spectrum. Default: `delay`. */
  reference?: number;
}

/** The Crab Nebula as MAGIC measured it from 50 GeV to 30 TeV: Aleksić et al. (2015), JHEAp 5, 30. */
export const CRAB: Spectrum = { amplitude: 3.23e-11, index: 2.47, curvature: 0.24 / Math.LN10 };

/**
 * The spectrum through these values of dN/dE in cm⁻² s⁻¹ TeV⁻¹, at energies in TeV.
 * @example
 * const spectrum = tabulatedSpectrum([0.05, 0.5, 5], [2e-8, 6e-11, 1e-14]);
 */
export function tabulatedSpectrum(energy: readonly number[], dnde: readonly number[]): Spectrum {
  return { amplitude: 1, index: 0, table: { energy, values: dnde } };
}

function checkTable({ energy, values }: SpectrumTable): void {
  const lengths = `${energy.length} energies and ${values.length} values`;
  requireThat(energy.length === values.length, `the spectrum's table has ${lengths}; give a value for each energy`);
  requireThat(energy.length > 1, "the spectrum's table needs at least two energies");
  for (const one of energy) requirePositive("an energy of the spectrum's table", one);
  const fault = energy.findIndex((one, row) => row > 0 && one <= energy[row - 1]);
  requireThat(fault < 0, `the spectrum's energies must rise, but ${energy[fault]} follows ${energy[fault - 1]}`);
  const bad = values.find((value) => !(value >= 0 && value < Infinity));
  requireThat(bad === undefined, `the spectrum's values must be finite and 0 or more, not ${bad}`);
}

export function checkSpectrum({
  amplitude,
  index,
  curvature = 0,
  reference = 1,
  cutoff,
  cutoffIndex = 1,
  table,
}: Spectrum): void {
  requirePositive("the cut-off's index", cutoffIndex);
  requirePositive("the amplitude", amplitude);
  requirePositive("the reference energy", reference);
  requireThat(Number.isFinite(index + curvature), "index and curvature must be finite numbers");
  if (cutoff !== undefined) requirePositive("the cut-off energy", cutoff);
  if (table) checkTable(table);
}

export function checkDecay({ index, delay, reference = delay }: Decay): void {
  requireThat(index >= 0 && index <= 10, `the decay's index must be from 0 to 10, not ${index}`);
  requirePositive("the time from the onset to the start", delay);
  requirePositive("the decay's reference time", reference);
}

/** In TeV: where the spectrum is known. Undefined if that is everywhere. */
export function spectrumRange({ table }: Spectrum): [min: number, max: number] | undefined {
  return table && [table.energy[0], table.energy[table.energy.length - 1]];
}

function tableValue({ energy: energies, values }: SpectrumTable, energy: number): number {
  // Bin edges are rounded, so they may lie just beyond the table's ends.
  if (energy < energies[0] * (1 - 1e-6) || energy > energies[energies.length - 1] * (1 + 1e-6)) return NaN;
  const row = intervalOf(energies, energy);
  const share = Math.log(energy / energies[row]) / Math.log(energies[row + 1] / energies[row]);
  const [low, high] = [values[row], values[row + 1]];
  return low > 0 && high > 0 ? low * (high / low) ** share : Math.max(low + share * (high - low), 0);
}

/** dN/dE in cm⁻² s⁻¹ TeV⁻¹ at an energy in TeV; NaN beyond the spectrum's table. */
export function fluxAt(spectrum: Spectrum, energy: number): number {
  const {
    amplitude,
    index,
    curvature = 0,
    reference = 1,
    cutoff = Infinity,
    cutoffIndex = 1,
    table,
    opticalDepths,
  } = spectrum;
  const depth = opticalDepths ? depthAt(opticalDepths, energy) : 0;
  const log = Math.log(energy / reference);
  return (
    amplitude *
    Math.exp(-log * (index + curvature * log) - (energy / cutoff) ** cutoffIndex - depth) *
    (table ? tableValue(table, energy) : 1)
  );
}

const ERG_PER_TEV = unitFactor("TeV", "erg");

/** E² dN/dE in erg cm⁻² s⁻¹. */
export function energyFluxAt(spectrum: Spectrum, energy: number): number {
  return fluxAt(spectrum, energy) * energy * energy * ERG_PER_TEV;
}

/** A segment of a table is cut into pieces over which it changes by a factor of e, but into no more than so many. */
const MOST_PIECES = 50;

/** In ln E: the rows `first` to `last` of a table, and places between those that differ much. */
function tableKnots({ energy, values }: SpectrumTable, first: number, last: number): number[] {
  return indices(last - first).flatMap((k) => {
    const [low, high] = [Math.log(energy[first + k]), Math.log(energy[first + k + 1])];
    const change = Math.abs(Math.log(values[first + k + 1] / values[first + k]));
    const pieces = change > 1 && change < Infinity ? Math.min(Math.ceil(change), MOST_PIECES) : 1;
    return indices(pieces).map((piece) => low + ((high - low) * piece) / pieces);
  });
}

/** ln of the exponents at which a cut-off is cut into pieces: each time it has fallen by e², down to e⁻¹⁰⁰. */
const CUTOFF_KNOTS = indices(MOST_PIECES).map((piece) => Math.log(2 * (piece + 1)));

/** In cm⁻² s⁻¹ between two energies in TeV. */
export function integralFlux(spectrum: Spectrum, low: number, high: number): number {
  const { table, opticalDepths, cutoff, cutoffIndex = 1 } = spectrum;
  const knots = [
    ...(table ? tableKnots(table, intervalOf(table.energy, low), intervalOf(table.energy, high) + 1) : []),
    ...(opticalDepths ? LOG_DEPTH_ENERGIES : []),
    ...(cutoff ? CUTOFF_KNOTS.map((knot) => Math.log(cutoff) + knot / cutoffIndex) : []),
  ];
  return integrateLog((energy) => fluxAt(spectrum, energy), low, high, knots);
}

/**
 * dN/dE for the midpoint rule in ln E between `edges`; shape (steps). A step that holds a row of the spectrum's table
 * gets what gives its integral, since a line or an edge may be narrower than the step.
 */
export function stepFluxes(spectrum: Spectrum, edges: readonly number[]): number[] {
  const { table } = spectrum;
  return edges.slice(1).map((high, step) => {
    const low = edges[step];
    const center = Math.sqrt(low * high);
    if (!table || intervalOf(table.energy, low) === intervalOf(table.energy, high)) return fluxAt(spectrum, center);
    return integralFlux(spectrum, low, high) / (center * Math.log(high / low));
  });
}

/** The mean flux over the stated one, from `from` to `to` seconds after the observation's start. */
export function meanDecay(decay: Decay | undefined, from: number, to: number): number {
  if (!decay) return 1;
  const { index, delay, reference = delay } = decay;
  const first = ((delay + from) / reference) ** -index;
  const growth = (to - from) / (delay + from);
  if (!(growth > 0)) return first;
  const log = Math.log1p(growth);
  return (first * (index === 1 ? log : Math.expm1((1 - index) * log) / (1 - index))) / growth;
}
