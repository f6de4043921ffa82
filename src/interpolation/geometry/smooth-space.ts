// The geometry of `auto`: weights in sec(zenith), multilinear on rectangular grids, with a bounded curvature term.
import { extent } from "../../base/numbers.js";
import { findZenithAxis, type ZenithAxis } from "./air-mass.js";
import { fromCoordinateNear, toCoordinate, toCoordinates, type GridAxis } from "./axes.js";
import { buildCells, closestHullPoint, nearestCorners, type Cells } from "./cells.js";
import { withPeriodicCopies } from "./cloud.js";
import {
  fitStencil,
  latticeStencil,
  nearestIndices,
  quadraticTerms,
  RIDGE,
  stencilSize,
  type Stencil,
} from "./curvature.js";
import { findLattice, isComplete, latticeCorners, latticeSimplex, intoLattice, type Neighbour } from "./lattice.js";
import { affineRank, difference, distance, dot } from "./matrix.js";
import { NEGLIGIBLE, totalWeight, type Weight } from "./weights.js";

/** Every axis runs from 0 to this, the range of a periodic one, so that none outweighs another. */
export const SCALED_RANGE = 2 * Math.PI;

export interface Scaling {
  axes: GridAxis[];
  zenith?: ZenithAxis;
  low: number[];
  factor: number[];
}

export interface SmoothSpace {
  scaling: Scaling;
  /** Shape (nodes, d). */
  points: number[][];
  cells: Cells;
}

export interface Corner extends Weight {
  /** A field is Σ weight × (its value + curvatureFactors · its curvature terms) over the corners. */
  curvatureFactors: number[];
}

export interface Cell {
  /** Weights are positive. Across a periodic seam a node can be two corners. */
  corners: Corner[];
  /** √(Σ weight × distance²): 0 at a node, greatest far from all. */
  remoteness: number;
  /** How far the point lies beyond the corners; 0 inside the hull, but for rounding. */
  shortfall: number;
}

/** The curvature's weights on all nodes together stay below this many times 1 - Σ w², which bounds the noise it adds. */
const CURVATURE_CAP = 1.5;

/** A lattice this large has small cells with many corners: blending all 2ᵈ would cost several times more than it gains. */
const SPLIT_FROM = { axes: 5, nodes: 1000 };

export function scaled({ axes, low, factor }: Scaling, values: readonly number[]): number[] {
  return axes.map((axis, k) => (toCoordinate(axis, values[k]) - low[k]) * factor[k]);
}

function scalingOn(axes: GridAxis[], nodes: readonly number[][], zenith?: ZenithAxis): Scaling {
  const coordinates = nodes.map((node) => toCoordinates(axes, node));
  const ranges = axes.map((axis, k) => (axis.period ? [0, 2 * Math.PI] : extent(coordinates.map((point) => point[k]))));
  return {
    axes,
    zenith,
    low: ranges.map(([low]) => low),
    factor: ranges.map(([low, high]) => SCALED_RANGE / (high - low || 1)),
  };
}

/** `nodes` span the named methods' space. `inherited` is the whole grid's scaling, for a part of it that serves one point. */
export function buildSmoothSpace(axes: GridAxis[], nodes: readonly number[][], inherited?: Scaling): SmoothSpace {
  const zenith = inherited ? inherited.zenith : findZenithAxis(axes, nodes);
  // Air mass, which the response follows more nearly than cos(zenith).
  const own = zenith?.followed ? axes.with(zenith.index, zenith.axis) : axes;
  const periodic = axes.map((axis) => axis.period !== undefined);
  const spans = (candidate: Scaling): boolean =>
    affineRank(
      nodes.map((node) => scaled(candidate, node)),
      periodic,
      1e-6,
    ) === axes.length;
  // Nodes can lie on one line in sec(zenith) although they do not in cos(zenith).
  const scaling = [inherited ?? scalingOn(own, nodes, zenith)].find(spans) ?? scalingOn(axes, nodes, zenith);
  const points = nodes.map((node) => scaled(scaling, node));
  const lattice = findLattice(points, periodic);
  const cells = lattice && isComplete(lattice) ? lattice : buildCells(points, periodic, inherited !== undefined);
  return { scaling, points, cells };
}

/** The `count` nodes nearest to one, itself and ties included. A periodic node may come up once for each of its copies. */
export function nearestNeighbours({ points, cells }: SmoothSpace, node: number, count: number): Neighbour[] {
  // Copies grow threefold with each periodic axis, so a lattice of many axes brings each node once, from its nearer side.
  const nearer = (value: number, k: number): number =>
    cells.periodic[k] ? value - 2 * Math.PI * Math.round((value - points[node][k]) / (2 * Math.PI)) : value;
  const vertices =
    "vertices" in cells
      ? cells.vertices
      : cells.ticks.length > 2 && cells.periodic.includes(true)
        ? points.map((point) => point.map(nearer))
        : withPeriodicCopies(points, cells.periodic);
  const distances = new Float64Array(vertices.length);
  for (let vertex = 0; vertex < vertices.length; vertex++) distances[vertex] = distance(vertices[vertex], points[node]);
  return nearestIndices(distances, count).map((vertex) => ({
    node: vertex % points.length,
    offset: difference(vertices[vertex], points[node]),
  }));
}

export function stencilAt(space: SmoothSpace, node: number): Stencil {
  const { points, cells } = space;
  if (points.length < 3) return [];
  return "ticks" in cells
    ? latticeStencil(cells, points[node])
    : fitStencil(nearestNeighbours(space, node, stencilSize(cells.dimension)), RIDGE);
}

function linearCorners({ cells, points }: SmoothSpace, point: number[]): (Neighbour & Weight)[] {
  if ("ticks" in cells) {
    const split = point.length >= SPLIT_FROM.axes && points.length >= SPLIT_FROM.nodes;
    return split ? latticeSimplex(cells, intoLattice(cells, point)) : latticeCorners(cells, point);
  }
  if (points.length === 1) return [{ node: 0, weight: 1, offset: point.map(() => 0) }];
  return nearestCorners(cells, point);
}

/** Σ |weight| of the curvature over all the nodes that it draws on. */
function curvatureWeight(corners: Corner[], stencilOf: (node: number) => Stencil): number {
  const pulls = new Map<number, number>();
  for (const { node, weight, curvatureFactors } of corners) {
    for (const entry of stencilOf(node))
      pulls.set(entry.node, (pulls.get(entry.node) ?? 0) + weight * dot(curvatureFactors, entry.coefficients));
  }
  let size = 0;
  for (const pull of pulls.values()) size += Math.abs(pull);
  return size;
}

function shortfallOf({ cells }: SmoothSpace, point: number[], corners: readonly (Neighbour & Weight)[]): number {
  if ("ticks" in cells) return distance(intoLattice(cells, point), point);
  return Math.hypot(...point.map((_, k) => corners.reduce((mean, { weight, offset }) => mean + weight * offset[k], 0)));
}

/** The cell of a point inside the grid, given in the axes' own units. */
export function locateCell(space: SmoothSpace, values: readonly number[], stencilOf: (node: number) => Stencil): Cell {
  const point = scaled(space.scaling, values);
  const found = linearCorners(space, point);
  const total = totalWeight(found);
  const corners: Corner[] = [];
  let squaredWeights = 0;
  let squaredDistance = 0;
  for (const { node, weight, offset } of found) {
    corners.push({ node, weight: weight / total, curvatureFactors: quadraticTerms(offset, !("ticks" in space.cells)) });
    squaredWeights += (weight / total) * (weight / total);
    squaredDistance += weight * dot(offset, offset);
  }
  const size = curvatureWeight(corners, stencilOf);
  const gain = size > 0 ? Math.min(1, (CURVATURE_CAP * (1 - squaredWeights)) / size) : 0;
  // A chord lies above a convex field by exactly Σ w Q(offset), so that is taken off.
  for (const { curvatureFactors } of corners)
    for (let term = 0; term < curvatureFactors.length; term++) curvatureFactors[term] *= -gain;
  const remoteness = found.length > 1 ? Math.sqrt(squaredDistance) : 0;
  return { corners, remoteness, shortfall: shortfallOf(space, point, found) };
}

export interface HullPoint {
  /** In the axes' own units. */
  values: number[];
  cell: Cell;
  /** From the point that was asked for, in the units of `remoteness`; 0 inside. */
  distance: number;
}

/**
 * The point of `auto`'s hull that is nearest to any point, which is the point itself inside. All three parts are continuous
 * in the point. Along slanted faces this hull is not quite the named methods', which decides what counts as inside.
 */
export function nearestHullPoint(
  space: SmoothSpace,
  values: readonly number[],
  stencilOf: (node: number) => Stencil,
): HullPoint {
  const { axes, low, factor } = space.scaling;
  const point = scaled(space.scaling, values);
  const foot = closestHullPoint(space.cells, point);
  const moved = axes.map((axis, k) =>
    Math.abs(foot[k] - point[k]) <= NEGLIGIBLE
      ? values[k]
      : fromCoordinateNear(axis, low[k] + foot[k] / factor[k], values[k]),
  );
  return { values: moved, cell: locateCell(space, moved, stencilOf), distance: distance(foot, point) };
}
