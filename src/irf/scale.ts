// IRFs changed on purpose, to bracket a systematic error. docs/accuracy.md states the convention.
import { IrfError } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import type { Axis } from "./axis.js";
import { CLASSES, type Component } from "./classes.js";
import type { Irf } from "./irf.js";

/** Named as in the query and the JSON answer. The factors default to 1. */
export interface Scales {
  /** A gamma ray of energy E is detected and reconstructed as the unscaled IRFs say of this times E. */
  energy_scale?: number;
  area_scale?: number;
  /** The area times exp(this × its error), bin by bin. It takes a grid, so the estimate applies it and `scaleIrf` does not. */
  aeff_sigma?: number;
  background_scale?: number;
}

/** Wide for a systematic error, and narrow enough to refuse "10" or "0.1" for 10%. */
const FACTOR = { minimum: 0.5, maximum: 2 } as const;

export const SCALE_RANGES = {
  energy_scale: FACTOR,
  area_scale: FACTOR,
  aeff_sigma: { minimum: -5, maximum: 5 },
  // Moonlight can raise the background many times.
  background_scale: { minimum: 0.1, maximum: 100 },
} as const;

export const SCALE_NAMES = Object.keys(SCALE_RANGES) as (keyof Scales)[];

/** The scales that change anything; undefined if none does. */
export function effectiveScales(scales: Scales = {}): Scales | undefined {
  const changes = SCALE_NAMES.flatMap((name) => {
    const neutral = name === "aeff_sigma" ? 0 : 1;
    const [value, { minimum, maximum }] = [scales[name] ?? neutral, SCALE_RANGES[name]];
    if (value >= minimum && value <= maximum) return value === neutral ? [] : [[name, value] as const];
    const range = `from ${minimum} to ${maximum}`;
    throw new IrfError(
      "invalid-parameter",
      neutral ? `${name} is a factor ${range}: 1.1 for 10% more` : `${name} must be ${range}`,
    );
  });
  return changes.length ? Object.fromEntries(changes) : undefined;
}

function stretched(axis: Axis, factor: number): Axis {
  // Stencils are remembered by their axis, so one that does not move stays the same object.
  if (factor === 1) return axis;
  const { name, lo, hi } = axis;
  return { name, lo: lo.map((edge) => edge * factor), hi: hi.map((edge) => edge * factor) };
}

/**
 * With k the energy scale: A′(E) = area_scale × A(kE), PSF′(r | E) = PSF(r | kE), and p′(μ | E) = p(μ/k | kE) / k.
 * The axes move, so no bin is resampled. Background and cuts are given in reconstructed energy, so k leaves them.
 *
 * @example
 * const dimmer = scaleIrf(demoIrfs({ zenith: 30 }).aeff, { energy_scale: 0.9 });
 */
export function scaleIrf(irf: Irf, scales: Scales): Irf {
  const { energy_scale: energy = 1, area_scale: area = 1, background_scale: bkg = 1 } = effectiveScales(scales) ?? {};
  const axes = irf.axes.map((axis) =>
    axis.name === "energy_true" ? stretched(axis, 1 / energy) : axis.name === "migra" ? stretched(axis, energy) : axis,
  );
  const { component } = CLASSES[irf.class];
  const factors: Partial<Record<Component, number>> = { aeff: area, edisp: 1 / energy, bkg };
  const factor = factors[component] ?? 1;
  const data = factor === 1 ? irf.data : [irf.data[0].map((value) => value * factor)];
  return { ...irf, axes, data, ...(component === "aeff" && { energyScale: (irf.energyScale ?? 1) * energy }) };
}

export function scaleWarnings(scales?: Scales): Warning[] {
  const factors = Object.entries(scales ?? {}).map(([name, factor]) => `${name}=${factor}`);
  return factors.length ? [warning("scaled", `these are not the nominal IRFs: ${factors.join(", ")}`)] : [];
}
