// Second derivatives at a node, as fixed combinations of its neighbours' values (a weighted least-squares quadratic).
import { indices, sum } from "../../base/numbers.js";
import { latticeLine, type Lattice, type Neighbour } from "./lattice.js";
import { dot, invert } from "./matrix.js";

/** For any field f, Σ coefficients[term] × f(node) over the entries is that term's factor in f around the node. */
export type Stencil = { node: number; coefficients: number[] }[];

/**
 * Keeps the fit defined, and its curvature small, where scattered nodes are too few to fix it. A quadratic term whose variance
 * over the neighbours is q keeps q / (q + RIDGE) of its size. Well-spread nodes have q of about 0.1 or more and lose a few per
 * cent; nodes that fix a term only to a twentieth of their squared distance, where noise would pass for curvature, lose half.
 */
export const RIDGE = 0.003;

/** u², and with `mixed` also √2 uₐu_b, so that their sum of squares does not depend on direction. */
export function quadraticTerms(offset: readonly number[], mixed: boolean): number[] {
  const terms: number[] = [];
  for (let a = 0; a < offset.length; a++) {
    terms.push(offset[a] * offset[a]);
    for (let b = a + 1; mixed && b < offset.length; b++) terms.push(Math.SQRT2 * offset[a] * offset[b]);
  }
  return terms;
}

/** Twice as many neighbours as a quadratic in this many dimensions has coefficients. */
export function stencilSize(dimension: number): number {
  return (dimension + 1) * (dimension + 2);
}

/** The indices of the `count` least distances, and of those that tie with the last. */
export function nearestIndices(distances: Float64Array, count: number): number[] {
  const least: number[] = [];
  for (const value of distances) {
    if (least.length === count && value >= least[count - 1]) continue;
    least.splice(least.findLastIndex((other) => other <= value) + 1, 0, value);
    least.length = Math.min(least.length, count);
  }
  const found: number[] = [];
  for (let index = 0; index < distances.length; index++)
    if (distances[index] <= least[least.length - 1] * (1 + 1e-9)) found.push(index);
  return found;
}

/** Nodes closer than this share of a stencil's length differ by their noise alone. */
const LEAST_GAP = 0.002;

/** Whether nodes on a line, in ascending order, lie at the three distinct places that a parabola needs. */
function fixesParabola(line: readonly Neighbour[]): boolean {
  const places = line.map(({ offset }) => offset[0]);
  const least = LEAST_GAP * (places[places.length - 1] - places[0]);
  return places.filter((place, at) => at > 0 && place - places[at - 1] > least).length >= 2;
}

/** `near` includes the node itself, at offset 0. */
export function fitStencil(near: Neighbour[], ridge: number): Stencil {
  const dimension = near[0].offset.length;
  const variance = sum(near.map(({ offset }) => dot(offset, offset))) / near.length;
  const rows = near
    .map(({ offset }) => offset.map((value) => value / Math.sqrt(variance)))
    .map((u) => [1, ...u, ...quadraticTerms(u, true)]);
  const closeness = near.map(({ offset }) => 1 / (1 + (4 * dot(offset, offset)) / variance));
  const total = sum(closeness);
  const size = rows[0].length;
  const normal = new Float64Array(size * size);
  rows.forEach((row, j) => {
    for (let a = 0; a < size; a++)
      for (let b = 0; b < size; b++) normal[a * size + b] += (closeness[j] / total) * row[a] * row[b];
  });
  for (let a = 1; a < size; a++) normal[a * size + a] += a > dimension ? ridge : 1e-12;
  const { inverse, determinant } = invert(normal, size);
  if (determinant === 0) return [];
  const terms = indices(size)
    .slice(dimension + 1)
    .map((term) => inverse.slice(term * size, (term + 1) * size));
  return near.map(({ node }, j) => ({
    node,
    coefficients: terms.map((term) => (dot(rows[j], term) * closeness[j]) / total / variance),
  }));
}

/** By lattice, then by axis and coordinate: a line's stencil, whose `node` counts along the line. Parallel lines share it. */
const lineStencils = new WeakMap<Lattice, Map<string, Stencil>>();

function fitLine(line: Neighbour[], axis: number, dimension: number): Stencil {
  const near = nearestIndices(
    Float64Array.from(line, ({ offset }) => Math.abs(offset[0])),
    stencilSize(1),
  ).map((at) => ({ node: at, offset: line[at].offset }));
  return (fixesParabola(near) ? fitStencil(near, 0) : []).map(({ node, coefficients }) => ({
    node,
    coefficients: indices(dimension).map((term) => (term === axis ? coefficients[0] : 0)),
  }));
}

/** The stencil of a complete lattice's node. Multilinear weights already hold the mixed terms, so each line is fitted alone. */
export function latticeStencil(lattice: Lattice, point: readonly number[]): Stencil {
  const known = lineStencils.get(lattice) ?? new Map<string, Stencil>();
  lineStencils.set(lattice, known);
  return lattice.ticks.flatMap((ticks, k) => {
    if (ticks.length < 3) return [];
    const line = latticeLine(lattice, point, k);
    const key = `${k} ${point[k]}`;
    const fitted = known.get(key) ?? fitLine(line, k, point.length);
    known.set(key, fitted);
    return fitted.map(({ node, coefficients }) => ({ node: line[node].node, coefficients }));
  });
}
