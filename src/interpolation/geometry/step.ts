// The step from `auto`'s hull to a point beyond it, and the weights that say how any field changes along it.
import { extent, indices, sum } from "../../base/numbers.js";
import { transformOf } from "./axes.js";
import { stencilSize, type Stencil } from "./curvature.js";
import { latticeLine, type Neighbour } from "./lattice.js";
import { difference, distance, dot, invert } from "./matrix.js";
import {
  locateCell,
  nearestHullPoint,
  nearestNeighbours,
  scaled,
  type Cell,
  type SmoothSpace,
} from "./smooth-space.js";
import type { Weight } from "./weights.js";

export interface Step {
  /** The nearest point of the hull, in the axes' own units. */
  from: number[];
  /** δ, in the space's scaled coordinates. */
  offset: number[];
  /** u: Σ weight × field is a field's change along the step, if it is linear in air mass. The weights sum to 0. */
  linear: Weight[];
  /** v: the same, if it is linear in ln(air mass). */
  logarithmic: Weight[];
}

/** Beyond the hull, the cell is that of the step's start. */
export interface Place extends Cell {
  step?: Step;
}

/** A shorter step is the rounding of the weights. */
const LEAST_STEP = 1e-7;
/** So steep that a short step takes its slope from the nearest neighbour; a long one gets a longer baseline. */
const DISTANCE_POWER = 6;
/** Of the step. Over a shorter baseline a slope is mostly the two nodes' noise, so such a neighbour gives way to others. */
const LEAST_BASELINE = 1 / 3;
/** Of the normal matrix's trace, in case the neighbours lie in a plane. */
const FLAT_RIDGE = 1e-9;
/** For a parabola, a line through two nodes misses one step beyond them by twice what it misses one step between them. */
const REMOTENESS_BEYOND = 2;

const isElsewhere = ({ offset }: Neighbour): boolean => offset.some((value) => Math.abs(value) > LEAST_STEP);

/** The other nodes that a node's slopes are fitted to; on a lattice, those of its line along axis k. */
function neighboursOf(space: SmoothSpace, node: number, k: number): Neighbour[] {
  const { cells, points } = space;
  if (!("ticks" in cells)) return nearestNeighbours(space, node, stencilSize(cells.dimension)).filter(isElsewhere);
  return latticeLine(cells, points[node], k)
    .sort((a, b) => Math.abs(a.offset[0]) - Math.abs(b.offset[0]))
    .slice(1, stencilSize(1))
    .map((near) => ({ node: near.node, offset: points[node].map((_, axis) => (axis === k ? near.offset[0] : 0)) }));
}

/** The distance between nodes along axis k, near a node: a lattice's next step, or the mean over scattered neighbours. */
export function spacingAt(space: SmoothSpace, node: number, k: number): number {
  const apart = neighboursOf(space, node, k).map(({ offset }) => Math.abs(offset[k]));
  // In a lattice with holes, most neighbours lie along the other axes.
  return "ticks" in space.cells ? apart[0] : sum(apart) / (apart.filter((step) => step > LEAST_STEP).length || 1);
}

/** Each neighbour's factor in the change along `step`, by a least-squares gradient through the node. */
function gradientFactors(offsets: readonly number[][], step: readonly number[]): number[] {
  const size = step.length;
  const apart = offsets.map((offset) => Math.max(distance(offset, step), LEAST_STEP));
  const least = LEAST_BASELINE * Math.hypot(...step);
  const closeness = apart.map(
    (own, j) => ((Math.min(...apart) / own) * Math.min(Math.hypot(...offsets[j]) / least, 1)) ** DISTANCE_POWER,
  );
  const ridge = FLAT_RIDGE * sum(offsets.map((offset, j) => closeness[j] * dot(offset, offset)));
  const normal = indices(size).flatMap((a) =>
    indices(size).map((b) => sum(offsets.map((d, j) => closeness[j] * d[a] * d[b])) + (a === b ? ridge : 0)),
  );
  const { inverse } = invert(normal, size);
  const solved = indices(size).map((a) => dot(step, inverse.slice(a * size, (a + 1) * size)));
  return offsets.map((offset, j) => closeness[j] * dot(offset, solved));
}

/** (9) The corners' gradients along the step, by their weights. `warp` gives the coordinates that they are linear in. */
function trendWeights(
  space: SmoothSpace,
  corners: readonly Weight[],
  [from, to]: number[][],
  warp: (point: number[]) => number[],
): Weight[] {
  const step = difference(warp(to), warp(from));
  const parts =
    "ticks" in space.cells
      ? indices(step.length).flatMap((k) => (step[k] ? [{ k, part: step.map(() => 0).with(k, step[k]) }] : []))
      : [{ k: 0, part: step }];
  const weights = new Map<number, number>();
  const add = (node: number, weight: number): unknown => weights.set(node, (weights.get(node) ?? 0) + weight);
  for (const { node, weight } of corners) {
    const own = space.points[node];
    for (const { k, part } of parts) {
      const near = neighboursOf(space, node, k);
      const offsets = near.map(({ offset }) => difference(warp(own.map((x, axis) => x + offset[axis])), warp(own)));
      gradientFactors(offsets, part).forEach((factor, j) => {
        add(near[j].node, weight * factor);
        add(node, -weight * factor);
      });
    }
  }
  return [...weights].map(([node, weight]) => ({ node, weight }));
}

/** Air mass becomes its logarithm, over the same range. */
function withLogAirMass({ scaling, points }: SmoothSpace): (point: number[]) => number[] {
  const { axes, zenith, low, factor } = scaling;
  if (!zenith || transformOf(axes[zenith.index]) !== zenith.axis.transform) return (point) => point;
  const k = zenith.index;
  const log = (coordinate: number): number => Math.log(low[k] + coordinate / factor[k]);
  const [least, most] = extent(points.map((point) => point[k]));
  return (point) => point.with(k, (log(point[k]) * (most - least)) / (log(most) - log(least)));
}

/**
 * The place of any point, given in the axes' own units; continuous in it. A point that counts as inside the grid has a
 * step too where it lies between the named methods' hull and `auto`'s, or there would be a jump at the first.
 */
export function locatePlace(
  space: SmoothSpace,
  values: readonly number[],
  stencilOf: (node: number) => Stencil,
): Place {
  const inside = locateCell(space, values, stencilOf);
  if (inside.shortfall <= LEAST_STEP) return inside;
  const { values: from, cell, distance: length } = nearestHullPoint(space, values, stencilOf);
  const to = scaled(space.scaling, values);
  const start = scaled(space.scaling, from).map((value, k) => (space.cells.periodic[k] ? to[k] : value));
  const step = {
    from,
    offset: difference(to, start),
    linear: trendWeights(space, cell.corners, [start, to], (point) => point),
    logarithmic: trendWeights(space, cell.corners, [start, to], withLogAirMass(space)),
  };
  return { ...cell, remoteness: Math.hypot(cell.remoteness, REMOTENESS_BEYOND * length), step };
}
