// One column of an EDISP_2D or a PSF_TABLE, at any energy and offset.
import { clamp, intervalOf } from "../../base/numbers.js";
import { CLASSES } from "../classes.js";
import { integralsOf, keepsIntegral } from "../integrals.js";
import type { Irf } from "../irf.js";
import { pdfLayout } from "../pdf-layout.js";
import { blendTaps, filledTaps, tapsAt, type Taps } from "./taps.js";

/** A binned distribution that is even within each bin. */
export interface Distribution {
  /** Shape (bins + 1). */
  edges: Float64Array;
  /** Shape (bins + 1): the probability below each edge, from 0 to 1. */
  below: Float64Array;
  /** The probability of lying on the axis at all: 1, unless the table keeps its integrals. */
  integral: number;
}

/** What the filled columns around a position hold. */
export function integralAt(taps: Taps, integralOf: (column: number) => number): number {
  const filled = filledTaps(taps, (column) => integralOf(column) > 0);
  return filled ? clamp(blendTaps(filled, integralOf), 0, 1) : 0;
}

/**
 * Gives the distribution at a true energy in TeV and an offset in deg; undefined outside the axes and in an empty
 * bin. With `extendIntoEmpty`, a filled bin also serves as far as the centre of an empty neighbour, as in gammapy.
 */
export function distributionsOf(
  pdf: Irf,
  extendIntoEmpty = false,
): (energy: number, offset: number) => Distribution | undefined {
  const { edges, widths, starts, stride } = pdfLayout(pdf);
  const axes = pdf.axes.filter(({ name }) => name !== CLASSES[pdf.class].pdfAxis);
  const [values] = pdf.data;
  const integrals = keepsIntegral(pdf) && integralsOf(pdf);
  const isFilled = (column: number): boolean => widths.some((_, bin) => values[starts[column] + bin * stride] > 0);
  return (energy, offset) => {
    const taps = tapsAt(axes, [energy, offset]);
    if (!taps || !(extendIntoEmpty || isFilled(taps.own))) return undefined;
    const below = new Float64Array(edges.length);
    let bin = 0;
    const density = (column: number): number => values[starts[column] + bin * stride];
    for (; bin < widths.length; bin++)
      below[bin + 1] = below[bin] + Math.max(blendTaps(taps, density), 0) * widths[bin];
    // An empty neighbour adds nothing, so this also leaves it out.
    const total = below[widths.length];
    for (bin = 1; bin < below.length; bin++) below[bin] /= total;
    return total > 0
      ? { edges, below, integral: integrals ? integralAt(taps, (cell) => integrals[cell]) : 1 }
      : undefined;
  };
}

/** The piecewise linear function through (xs, ys), constant beyond its ends. `xs` never falls. */
function through(xs: Float64Array, ys: Float64Array, x: number): number {
  const last = xs.length - 1;
  if (x >= xs[last]) return ys[last];
  if (x < xs[0]) return ys[0];
  const at = intervalOf(xs, x);
  return ys[at] + ((ys[at + 1] - ys[at]) * (x - xs[at])) / (xs[at + 1] - xs[at]);
}

export function probabilityBelow({ edges, below }: Distribution, value: number): number {
  return through(edges, below, value);
}

export function quantile({ edges, below }: Distribution, probability: number): number {
  return through(below, edges, probability);
}

export function moments({ edges, below }: Distribution): { mean: number; deviation: number } {
  let [first, second] = [0, 0];
  for (let bin = 0; bin + 1 < edges.length; bin++) {
    const [low, high, share] = [edges[bin], edges[bin + 1], below[bin + 1] - below[bin]];
    first += (share * (low + high)) / 2;
    second += (share * (low * low + low * high + high * high)) / 3;
  }
  return { mean: first, deviation: Math.sqrt(Math.max(second - first * first, 0)) };
}
