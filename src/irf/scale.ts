// IRFs changed on purpose, to bracket a systematic error. docs/accuracy.md states the convention.
import { IrfError } from "../base/errors.js";
import type { Axis } from "./axis.js";
import { CLASSES } from "./classes.js";
import type { Irf } from "./irf.js";

/** Named as in the query and the JSON answer. The factors default to 1. */
export interface Scales {
  /** A gamma ray of energy E is detected and reconstructed as the unscaled IRFs say of this times E. */
  energy_scale?: number;
  area_scale?: number;
  /** The area times exp(this × its error), bin by bin. It takes a grid, so the estimate applies it and `scaleIrf` does not. */
  aeff_sigma?: number;
}

/** Wide for a systematic error, and narrow enough to refuse "10" or "0.1" for 10%. */
export const SCALE_RANGE = { minimum: 0.5, maximum: 2 } as const;

export const SIGMA_RANGE = { minimum: -5, maximum: 5 } as const;

/** The scales that change anything; undefined if none does. */
export function effectiveScales(scales: Scales = {}): Scales | undefined {
  const { minimum, maximum } = SCALE_RANGE;
  const factors = (["energy_scale", "area_scale"] as const).flatMap((name) => {
    const factor = scales[name] ?? 1;
    if (!(factor >= minimum && factor <= maximum))
      throw new IrfError("invalid-parameter", `${name} is a factor from ${minimum} to ${maximum}: 1.1 for 10% more`);
    return factor === 1 ? [] : [[name, factor] as const];
  });
  const { aeff_sigma: sigma = 0 } = scales;
  if (!(Math.abs(sigma) <= SIGMA_RANGE.maximum))
    throw new IrfError("invalid-parameter", `aeff_sigma must be from ${SIGMA_RANGE.minimum} to ${SIGMA_RANGE.maximum}`);
  const changes = [...factors, ...(sigma ? [["aeff_sigma", sigma] as const] : [])];
  return changes.length ? Object.fromEntries(changes) : undefined;
}

function stretched({ name, lo, hi }: Axis, factor: number): Axis {
  return { name, lo: lo.map((edge) => edge * factor), hi: hi.map((edge) => edge * factor) };
}

/**
 * With k the energy scale: A′(E) = area_scale × A(kE), PSF′(r | E) = PSF(r | kE), and p′(μ | E) = p(μ/k | kE) / k.
 * The axes move, so no bin is resampled. Background and cuts are given in reconstructed energy, and stay.
 *
 * @example
 * const dimmer = scaleIrf(demoIrfs({ zenith: 30 }).aeff, { energy_scale: 0.9 });
 */
export function scaleIrf(irf: Irf, scales: Scales): Irf {
  const { energy_scale: energy = 1, area_scale: area = 1 } = effectiveScales(scales) ?? {};
  const axes = irf.axes.map((axis) =>
    axis.name === "energy_true" ? stretched(axis, 1 / energy) : axis.name === "migra" ? stretched(axis, energy) : axis,
  );
  const { component } = CLASSES[irf.class];
  const factor = component === "aeff" ? area : component === "edisp" ? 1 / energy : 1;
  const data = factor === 1 ? irf.data : [irf.data[0].map((value) => value * factor)];
  return { ...irf, axes, data, ...(component === "aeff" && { energyScale: (irf.energyScale ?? 1) * energy }) };
}

export function scaleWarnings(scales?: Scales): string[] {
  const factors = Object.entries(scales ?? {}).map(([name, factor]) => `${name}=${factor}`);
  return factors.length ? [`these are not the nominal IRFs: ${factors.join(", ")}`] : [];
}
