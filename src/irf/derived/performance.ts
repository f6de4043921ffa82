// What an IRF comes to against energy, at one offset.
import { warning, type Warning } from "../../base/warnings.js";
import type { Component } from "../classes.js";
import type { IrfSet } from "../irf.js";
import { areaCurve } from "./area.js";
import { backgroundCurve, placesAt } from "./rate.js";
import { requireFraction, requirePositive } from "./checks.js";
import { offsetAxisOf, outsideWarnings } from "./coverage.js";
import { chooseOffset, closedCenters, leadingIrf } from "./defaults.js";
import { distributionsOf } from "./distribution.js";
import { migrationOf } from "./migration.js";
import { psfProfiles } from "./psf.js";
import { biasThreshold, ratePeak, safeEnergyThreshold, THRESHOLD_IS_BOUND } from "./threshold.js";
import { valueAt } from "./value.js";

export const PERFORMANCE_COMPONENTS = ["aeff", "edisp", "psf", "rad_max", "bkg"] as const satisfies Component[];

export interface PerformanceOptions {
  /** In TeV: true energy, but reconstructed for RAD_MAX and the background. Default: the centres of the AEFF's bins. */
  energy?: readonly number[];
  /** In deg. Default: 0.5, or the nearest bin's centre if the AEFF does not reach there. */
  offset?: number;
  /** Adds `psf_radius`, the radius that holds this fraction. */
  psfFraction?: number;
  /** In deg. Adds `psf_containment`, the fraction within it. */
  onRadius?: number;
  /** Of the peak area, for `energy_threshold`. Default: 0.1. */
  thresholdFraction?: number;
}

export const CURVE_UNITS = {
  aeff: "m2",
  psf_r68: "deg",
  psf_r95: "deg",
  energy_resolution: "",
  energy_bias: "",
  energy_half_width_68: "",
  rad_max: "deg",
  bkg_rate: "s-1 MeV-1 sr-1",
  psf_radius: "deg",
  psf_containment: "",
};
export const THRESHOLD_NAMES = [
  "energy_threshold_rate",
  "energy_threshold",
  "energy_threshold_bias",
  "energy_threshold_header",
] as const;

type OptionalCurve = "psf_radius" | "psf_containment";
type Curves = Record<Exclude<keyof typeof CURVE_UNITS, OptionalCurve>, number[]> &
  Partial<Record<OptionalCurve, number[]>>;

/** NaN stands for an empty bin, an energy outside a component's axis, and a component that is not there. */
export interface Performance {
  offset: number;
  energy: number[];
  /** Each has the shape of `energy`. */
  curves: Curves;
  /** In TeV: by the rate of gamma rays, by the area, by the energy bias, and the AEFF's LO_THRES. */
  thresholds: Record<(typeof THRESHOLD_NAMES)[number], number>;
  warnings: Warning[];
}

/** A rate or a cut of 0 is a bin that nothing filled, and infinity is no cut. */
function whereFilled(value: number): number {
  return value > 0 && value < Infinity ? value : NaN;
}

export function performanceOf(irfs: IrfSet, options: PerformanceOptions = {}): Performance {
  const { aeff, edisp, psf, rad_max: radMax, bkg } = irfs;
  const { psfFraction, onRadius } = options;
  if (psfFraction !== undefined) requireFraction("the PSF's fraction", psfFraction);
  if (onRadius !== undefined) requirePositive("the radius", onRadius);
  const leading = leadingIrf(irfs);
  const offset = chooseOffset(leading, options.offset);
  const energy = [...(options.energy ?? closedCenters(leading.axes[0]))];
  for (const value of energy) requirePositive("an energy", value);

  const migraAt = edisp && distributionsOf(edisp, true);
  const rateAt = bkg && backgroundCurve(bkg, placesAt(bkg, offset));
  const profiles = psf ? psfProfiles(psf, energy, offset) : energy.map(() => undefined);
  const migrations = energy.map((value) => migrationOf(migraAt?.(value, offset)));
  const radii = (fraction: number): number[] => profiles.map((profile) => profile?.radiusHolding(fraction) ?? NaN);
  const curves: Curves = {
    aeff: aeff ? areaCurve(aeff, energy, offset) : energy.map(() => NaN),
    psf_r68: radii(0.68),
    psf_r95: radii(0.95),
    energy_resolution: migrations.map(({ resolution }) => resolution),
    energy_bias: migrations.map(({ bias }) => bias),
    energy_half_width_68: migrations.map(({ halfWidth68 }) => halfWidth68),
    rad_max: energy.map((value) => (radMax ? whereFilled(valueAt(radMax, [value, offset])) : NaN)),
    bkg_rate: energy.map((value) => whereFilled(rateAt?.(value) ?? NaN)),
  };
  if (psfFraction !== undefined) curves.psf_radius = radii(psfFraction);
  if (onRadius !== undefined)
    curves.psf_containment = profiles.map((profile) => profile?.fractionWithin(onRadius) ?? NaN);

  const peak = aeff && ratePeak(aeff, offset);
  const thresholds = {
    energy_threshold: aeff ? safeEnergyThreshold(aeff, { offset, fraction: options.thresholdFraction }) : NaN,
    energy_threshold_bias: edisp ? biasThreshold(edisp, offset) : NaN,
    energy_threshold_header: Number(aeff?.keywords.LO_THRES),
    energy_threshold_rate: peak?.energy ?? NaN,
  };
  const warnings = PERFORMANCE_COMPONENTS.flatMap((component) => irfs[component] ?? []).flatMap((irf) => [
    ...outsideWarnings(irf, offsetAxisOf(irf), [offset], "no values"),
    // Energies that nobody asked for are no cause for a warning.
    ...outsideWarnings(irf, irf.axes[0], options.energy ?? [], "no values there"),
  ]);
  if (peak?.isBound) warnings.push(THRESHOLD_IS_BOUND);
  if (!psf && (psfFraction ?? onRadius) !== undefined)
    warnings.push(warning("component-missing", "there is no psf, so no containment"));
  return { offset, energy, curves, thresholds, warnings };
}
