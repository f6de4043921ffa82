// One column of an EDISP_2D or a PSF_TABLE, at any energy and offset.
import { clamp, intervalOf } from "../../base/numbers.js";
import { CLASSES } from "../classes.js";
import { integralsOf, keepsIntegral } from "../integrals.js";
import type { Irf } from "../irf.js";
import { filledSpans, pdfLayout, type PdfLayout } from "../pdf-layout.js";
import { blendStencil, filledStencil, stencilAt, type Stencil } from "./stencil.js";

/** A binned distribution that is even within each bin. */
export interface Distribution {
  /** Shape (bins + 1). */
  edges: Float64Array;
  /** Shape (bins + 1): the probability below each edge, from 0 to 1. */
  below: Float64Array;
  /** Only the bins from `first` up to `end` hold anything. */
  first: number;
  end: number;
  /** The probability of lying on the axis at all: 1, unless the table keeps its integrals. */
  integral: number;
}

/** What the filled columns around a position hold. */
export function integralAt(stencil: Stencil, integralOf: (column: number) => number): number {
  const filled = filledStencil(stencil, (column) => integralOf(column) > 0);
  return filled ? clamp(blendStencil(filled, integralOf), 0, 1) : 0;
}

/** Write the running sum of the blended bins from `first` up to `end`, none of them below 0, after `below[first]`. */
function accumulate(
  below: Float64Array,
  values: Float32Array,
  layout: PdfLayout,
  stencil: Stencil,
  first: number,
  end: number,
): number {
  const { starts, stride, widths } = layout;
  const { cells, weights } = stencil;
  // There are one, two or four stencil. Those that are not there get no weight.
  const [a, b, c, d] = [starts[cells[0]], starts[cells[1] ?? cells[0]], starts[cells[2] ?? 0], starts[cells[3] ?? 0]];
  const [ofA, ofB, ofC, ofD] = [weights[0], weights[1] ?? 0, weights[2] ?? 0, weights[3] ?? 0];
  const four = cells.length > 2;
  let total = 0;
  for (let bin = first, at = first * stride; bin < end; bin++, at += stride) {
    let density = ofA * values[a + at] + ofB * values[b + at];
    if (four) density += ofC * values[c + at] + ofD * values[d + at];
    // The positive part, without a branch that ragged tails would mispredict.
    total += 0.5 * (density + Math.abs(density)) * widths[bin];
    below[bin + 1] = total;
  }
  return total;
}

/**
 * Gives the distribution at a true energy in TeV and an offset in deg; undefined outside the axes and in an empty
 * bin. With `reuse`, each distribution overwrites the last, which is quicker.
 */
export function distributionsOf(pdf: Irf, reuse = false): (energy: number, offset: number) => Distribution | undefined {
  const layout = pdfLayout(pdf);
  const { edges } = layout;
  const axes = pdf.axes.filter(({ name }) => name !== CLASSES[pdf.class].pdfAxis);
  const [values] = pdf.data;
  const integrals = keepsIntegral(pdf) && integralsOf(pdf);
  const spans = filledSpans(values, layout);
  const shared = reuse && new Float64Array(edges.length);
  return (energy, offset) => {
    const stencil = stencilAt(axes, [energy, offset]);
    if (!stencil || !spans[2 * stencil.own + 1]) return undefined;
    let first = edges.length;
    let end = 0;
    for (const column of stencil.cells) {
      if (spans[2 * column + 1]) first = Math.min(first, spans[2 * column]);
      end = Math.max(end, spans[2 * column + 1]);
    }
    const below = shared || new Float64Array(edges.length);
    // An empty neighbour adds nothing, so this also leaves it out.
    const total = accumulate(below, values, layout, stencil, first, end);
    if (!(total > 0)) return undefined;
    for (let edge = first + 1; edge < end; edge++) below[edge] /= total;
    below.fill(0, 0, first + 1).fill(1, end);
    return { edges, below, first, end, integral: integrals ? integralAt(stencil, (cell) => integrals[cell]) : 1 };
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

export function probabilityBelow({ edges, below, first, end }: Distribution, value: number): number {
  return value <= edges[first] ? 0 : value >= edges[end] ? 1 : through(edges, below, value);
}

export function quantile({ edges, below }: Distribution, probability: number): number {
  return through(below, edges, probability);
}

export function moments({ edges, below, first, end }: Distribution): { mean: number; deviation: number } {
  let sum = 0;
  let squares = 0;
  for (let bin = first; bin < end; bin++) {
    const low = edges[bin];
    const high = edges[bin + 1];
    const share = below[bin + 1] - below[bin];
    sum += share * (low + high);
    squares += share * (low * low + low * high + high * high);
  }
  const mean = sum / 2;
  return { mean, deviation: Math.sqrt(Math.max(squares / 3 - mean * mean, 0)) };
}
