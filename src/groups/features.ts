// A few numbers that tell one run's IRFs from another's.
import { extent, sum } from "../base/numbers.js";
import { axisCenters } from "../irf/axis.js";
import { requirePositive } from "../irf/derived/checks.js";
import { chooseOffset, leadingIrf } from "../irf/derived/defaults.js";
import { energyMigration } from "../irf/derived/migration.js";
import { containmentRadius } from "../irf/derived/psf.js";
import { stencilAt } from "../irf/derived/stencil.js";
import { safeEnergyThreshold } from "../irf/derived/threshold.js";
import { valueAt } from "../irf/derived/value.js";
import type { Irf, IrfSet } from "../irf/irf.js";

/** Named as in the performance curves. */
export const FEATURE_UNITS = {
  psf_r68: "deg",
  energy_resolution: "",
  energy_bias: "",
  aeff: "m2",
  energy_threshold: "TeV",
  rad_max: "deg",
};
export type Feature = keyof typeof FEATURE_UNITS;
export const FEATURES = Object.keys(FEATURE_UNITS) as Feature[];

/** NaN where the IRFs do not tell. */
export type Features = Record<Feature, number>;

export interface FeatureOptions {
  /** In TeV. Default: 1. */
  energy?: number;
  /** In deg. Default: 0.5, or the nearest bin's centre if the AEFF does not reach there. */
  offset?: number;
}

/** gammapy's `get_irfs_features` takes bias and resolution from the row of the EDISP that holds the energy. */
function binCenter({ axes: [axis] }: Irf, energy: number): number {
  const stencil = stencilAt([axis], [energy]);
  return stencil ? axisCenters(axis)[stencil.own] : energy;
}

export function irfFeatures(irfs: IrfSet, { energy = 1, offset: asked }: FeatureOptions = {}): Features {
  requirePositive("the energy", energy);
  const { aeff, edisp, psf, rad_max: radMax } = irfs;
  const offset = chooseOffset(leadingIrf(irfs), asked);
  const migration = edisp && energyMigration(edisp, binCenter(edisp, energy), offset);
  const cut = radMax ? valueAt(radMax, [energy, offset]) : NaN;
  return {
    psf_r68: psf ? containmentRadius(psf, 0.68, energy, offset) : NaN,
    energy_resolution: migration?.resolution ?? NaN,
    energy_bias: migration?.bias ?? NaN,
    aeff: aeff ? valueAt(aeff, [energy, offset]) : NaN,
    energy_threshold: aeff ? safeEnergyThreshold(aeff, { offset }) : NaN,
    rad_max: cut < Infinity ? cut : NaN,
  };
}

export interface Spread {
  mean: number;
  /** The standard deviation about the mean. */
  deviation: number;
  min: number;
  max: number;
}

/** Of the values that are not NaN; undefined if there is none. */
export function spreadOf(values: readonly number[], weights?: readonly number[]): Spread | undefined {
  const known = values.flatMap((value, at) => (Number.isNaN(value) ? [] : [{ value, weight: weights?.[at] ?? 1 }]));
  if (!known.length) return undefined;
  const [min, max] = extent(known.map(({ value }) => value));
  if (min === max) return { mean: min, deviation: 0, min, max };
  const total = sum(known.map(({ weight }) => weight));
  const mean = sum(known.map(({ value, weight }) => weight * value)) / total;
  const variance = sum(known.map(({ value, weight }) => weight * (value - mean) ** 2)) / total;
  return { mean, deviation: Math.sqrt(variance), min, max };
}
