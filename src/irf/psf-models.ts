// The parametric PSFs of GADF 0.3, in the small-angle approximation that defines them. Radii and σ are in degrees.
import { fastExp } from "../base/fast-exp.js";
import { RADIANS_PER_DEGREE } from "../base/numbers.js";
import { LEAST_TAIL, tabulateTails, TAIL_NUMBERS, type Tails } from "../kernels/rings.js";
import { axisFromEdges, type Axis } from "./axis.js";
import { integralsOf, keepsIntegral, setIntegrals } from "./integrals.js";
import type { Irf, IrfFrame } from "./irf.js";
import { pdfLayout } from "./pdf-layout.js";

/** Positions in `Irf.data`. The first Gaussian's amplitude is 1 by definition. */
export const GAUSS = {
  scale: 0,
  gaussians: [
    { amplitude: undefined, sigma: 1 },
    { amplitude: 2, sigma: 3 },
    { amplitude: 4, sigma: 5 },
  ],
} as const;
export const KING = { gamma: 0, sigma: 1 } as const;

/** Σ A σ² exp(-r² / 2σ²) in deg²: in proportion to the probability beyond r. */
function gaussTail(data: Float32Array[], cell: number, radius: number): number {
  let tail = 0;
  for (let k = 0; k < GAUSS.gaussians.length; k++) {
    const gaussian = GAUSS.gaussians[k];
    const sigma = data[gaussian.sigma][cell];
    const variance = sigma * sigma;
    if (!(variance > 0)) continue;
    const amplitude = gaussian.amplitude === undefined ? 1 : data[gaussian.amplitude][cell];
    tail += amplitude * variance * (radius === 0 ? 1 : Math.exp((-radius * radius) / (2 * variance)));
  }
  return tail;
}

export function isFilledPsf({ class: name, data }: Pick<Irf, "class" | "data">, cell: number): boolean {
  return name === "PSF_KING"
    ? data[KING.gamma][cell] > 1 && data[KING.sigma][cell] > 0
    : data[GAUSS.gaussians[0].sigma][cell] > 0 && gaussTail(data, cell, 0) > 0;
}

/** The probability beyond `radius` for one (energy, offset) cell of a PSF_3GAUSS or PSF_KING; 0 for an empty cell. */
export function psfTail(psf: Pick<Irf, "class" | "data">, cell: number, radius: number): number {
  if (!isFilledPsf(psf, cell)) return 0;
  if (psf.class === "PSF_3GAUSS") return gaussTail(psf.data, cell, radius) / gaussTail(psf.data, cell, 0);
  const [gamma, sigma] = [psf.data[KING.gamma][cell], psf.data[KING.sigma][cell]];
  return (1 + (radius * radius) / (2 * gamma * sigma * sigma)) ** (1 - gamma);
}

/** `psfTail` of one cell, for many radii. */
export function psfTailCurve(psf: Pick<Irf, "class" | "data">, cell: number): (radius: number) => number {
  if (psf.class !== "PSF_3GAUSS") return (radius) => psfTail(psf, cell, radius);
  const { data } = psf;
  if (data[GAUSS.gaussians[1].sigma][cell] > 0 || data[GAUSS.gaussians[2].sigma][cell] > 0) {
    const whole = isFilledPsf(psf, cell) ? gaussTail(data, cell, 0) : Infinity;
    return (radius) => gaussTail(data, cell, radius) / whole;
  }
  // Most files have a single Gaussian.
  const sigma = data[GAUSS.gaussians[0].sigma][cell];
  const rate = -0.5 / (sigma * sigma);
  return sigma > 0 ? (radius) => Math.exp(rate * radius * radius) : () => 0;
}

/** Into `shares`, from `start` on: the probability within each of `radii`, which rise, for a filled cell of a PSF_3GAUSS. */
export function gaussShares(
  data: Float32Array[],
  cell: number,
  radii: Float64Array,
  shares: Float64Array,
  start: number,
): void {
  const whole = gaussTail(data, cell, 0);
  for (let at = 0; at < radii.length; at++) shares[start + at] = 1;
  for (const { amplitude, sigma } of GAUSS.gaussians) {
    const variance = data[sigma][cell] * data[sigma][cell];
    if (!(variance > 0)) continue;
    const weight = ((amplitude === undefined ? 1 : data[amplitude][cell]) * variance) / whole;
    // Beyond 9σ lies 3e-18, which 1 cannot lose.
    for (let at = 0; at < radii.length && radii[at] * radii[at] < 81 * variance; at++)
      shares[start + at] -= weight * fastExp((-radii[at] * radii[at]) / (2 * variance));
  }
}

/** The radius beyond which a filled cell has the probability `tail`. A tail of 0 counts as the least that 1 can lose. */
export function psfRadius({ class: name, data }: Pick<Irf, "class" | "data">, cell: number, tail: number): number {
  const wanted = Math.max(tail, Number.EPSILON / 4);
  if (name === "PSF_KING") {
    const [gamma, sigma] = [data[KING.gamma][cell], data[KING.sigma][cell]];
    return sigma * Math.sqrt(2 * gamma * Math.expm1(Math.log(wanted) / (1 - gamma)));
  }
  // ln of the tail is convex in r², so Newton's steps rise to the root. For one Gaussian the first reaches it.
  const level = wanted * gaussTail(data, cell, 0);
  let square = 0;
  for (let step = 0, change = Infinity; step < 100 && change > 1e-13 * square; step++) {
    let beyond = 0;
    let slope = 0;
    for (const { amplitude, sigma } of GAUSS.gaussians) {
      const variance = data[sigma][cell] ** 2;
      if (!(variance > 0)) continue;
      const height = (amplitude === undefined ? 1 : data[amplitude][cell]) * Math.exp(-square / (2 * variance));
      beyond += height * variance;
      slope += height / 2;
    }
    change = (Math.log(beyond / level) * beyond) / slope;
    square += change;
  }
  return Math.sqrt(Math.max(square, 0));
}

/** In place: zero it if it is empty, and set SCALE so that (S/π) Σ A exp(-r²/2σ²) integrates to 1 over sr. False if it is empty. */
export function normalizePsfCell(psf: Pick<Irf, "class" | "data">, cell: number): boolean {
  const { data } = psf;
  if (psf.class === "PSF_3GAUSS") {
    for (const { amplitude, sigma } of GAUSS.gaussians) {
      if (amplitude !== undefined && !(data[amplitude][cell] > 0 && data[sigma][cell] > 0))
        data[amplitude][cell] = data[sigma][cell] = 0;
    }
    data[GAUSS.scale][cell] = 1 / (2 * gaussTail(data, cell, 0) * RADIANS_PER_DEGREE ** 2);
  }
  // A width so small that its peak overflows is a zero that was rounded badly.
  if (isFilledPsf(psf, cell) && data[0][cell] !== Infinity) return true;
  for (const column of data) column[cell] = 0;
  return false;
}

export function normalizeParametricPsf(psf: Pick<Irf, "class" | "data">): void {
  for (let cell = 0; cell < psf.data[0].length; cell++) normalizePsfCell(psf, cell);
}

/** 200 rings that widen outwards, out to 8 deg: 0.0007 deg wide at the centre, 3% of their radius beyond 0.05 deg. */
export const DEFAULT_RAD_EDGES: readonly number[] = Array.from(
  { length: 201 },
  (_, edge) => (8 * Math.sinh(edge / 30)) / Math.sinh(200 / 30),
);

const DEFAULT_RAD_AXIS = axisFromEdges("rad", DEFAULT_RAD_EDGES);

/** The frame of a parametric PSF as PSF_TABLE. */
export function psfTableFrame({ axes, pointLike, keywords }: IrfFrame, rad: Axis = DEFAULT_RAD_AXIS): IrfFrame {
  return { class: "PSF_TABLE", axes: [...axes, rad], pointLike, keywords };
}

/** A parametric PSF as terms for `tabulateTails`. Each filled cell holds `weights[cell]` within the rings' `edges`. */
export function psfTails(psf: Irf, edges: Float64Array, weights?: Float64Array): Tails {
  const { data } = psf;
  const cells = data[0].length;
  const isKing = psf.class === "PSF_KING";
  const perCell = isKing ? 1 : GAUSS.gaussians.length;
  const tails = new Float64Array(TAIL_NUMBERS * perCell * cells);
  for (let cell = 0; cell < cells; cell++) {
    const within = psfTail(psf, cell, edges[0]) - psfTail(psf, cell, edges[edges.length - 1]);
    if (!(within > LEAST_TAIL)) continue;
    const weight = (weights?.[cell] ?? 1) / within;
    let at = TAIL_NUMBERS * perCell * cell;
    if (isKing) {
      const [gamma, sigma] = [data[KING.gamma][cell], data[KING.sigma][cell]];
      tails.set([weight, 1 / (2 * gamma * sigma * sigma), 1 - gamma], at);
      continue;
    }
    const whole = gaussTail(data, cell, 0);
    for (const { amplitude, sigma } of GAUSS.gaussians) {
      const variance = data[sigma][cell] ** 2;
      if (variance > 0) {
        tails[at] = (weight * (amplitude === undefined ? 1 : data[amplitude][cell]) * variance) / whole;
        tails[at + 1] = 1 / (2 * variance);
      }
      at += TAIL_NUMBERS;
    }
  }
  return tails;
}

/** A PSF of any class as PSF_TABLE. Each ring gets the model's probability; what lies beyond the last is shared out. */
export function tabulatePsf(psf: Irf, radEdges?: ArrayLike<number>): Irf {
  if (psf.class === "PSF_TABLE") return psf;
  const frame = psfTableFrame(psf, radEdges && axisFromEdges("rad", radEdges));
  const layout = pdfLayout(frame);
  const table: Irf = { ...psf, ...frame, data: [tabulateTails([psfTails(psf, layout.edges)], layout).values] };
  if (keepsIntegral(psf)) setIntegrals(table, integralsOf(psf));
  return table;
}
