// The three ways to divide the space between nodes, behind one set of questions. docs/geometry.md compares them.
import { IrfError } from "../../base/errors.js";
import { buildCloud, inUnitCube, nearestVertex, nodeWeights, pointOf } from "./cloud.js";
import { allSimplices } from "./delaunay.js";
import { nearestSimplexWeights, projectedWeights, visibleEdgeWeights } from "./extrapolate.js";
import { nearestInHull } from "./hull-point.js";
import {
  findLattice,
  intoLattice,
  isComplete,
  latticeCorners,
  latticeSimplex,
  latticeSlopeWeights,
  type Lattice,
  type Neighbour,
} from "./lattice.js";
import { difference, distance, dot } from "./matrix.js";
import { buildMesh, findSimplex, simplexCount, vertexWeights, type Mesh } from "./mesh.js";
import {
  buildSearch,
  carriedSimplexWeights,
  carriedSlopeWeights,
  delaunayWeights,
  nearestSimplex,
  type Search,
} from "./search.js";
import { triangulate } from "./triangulate.js";
import { NEGLIGIBLE, tidyWeights, type Weight } from "./weights.js";

/** A complete lattice, a stored triangulation, or nodes that are searched. */
export type Cells = Lattice | Mesh | Search;

/** Above two axes, a larger triangulation costs more to store, and to search outside its hull, than it saves. */
const MOST_SIMPLICES = 12_000;
/** By number of axes, from one: about the fewest simplices that a large grid has for each vertex. */
const SIMPLICES_PER_VERTEX = [1, 2, 6, 15, 40, 100];
/** By number of axes, from one. Each scattered node keeps about d⁴ / 2 numbers for its curvature. */
const MOST_SCATTERED = [Infinity, Infinity, 10_000, 10_000, 10_000, 5000];
/** Each periodic axis triples the vertices that a search runs over. */
const MOST_VERTICES = 270_000;

function byAxes(table: number[], { length }: boolean[]): number {
  return table[Math.min(length, table.length) - 1];
}

function checkSize(count: number, periodic: boolean[], scattered: boolean): void {
  const wrapping = periodic.filter(Boolean).length;
  const plain = scattered ? byAxes(MOST_SCATTERED, periodic) : Infinity;
  const most = Math.min(plain, Math.floor(MOST_VERTICES / 3 ** wrapping));
  if (count <= most) return;
  throw new IrfError(
    "too-large",
    `there are ${count} nodes that form no complete lattice; the limit in ${periodic.length} axes${most < plain ? `, ${wrapping} of them periodic,` : ""} is ${most}. Use fewer nodes or axes, or every combination of the axes' values`,
  );
}

/**
 * `points` has shape (n, d): one node, or nodes that span all d dimensions. With `brief`, the cells serve a point or
 * two, and no more is stored than that needs.
 */
export function buildCells(points: readonly number[][], periodic: boolean[], brief = false): Cells {
  if (periodic.length <= 2 || points.length === 1) {
    const cloud = buildCloud(points, periodic);
    return buildMesh(cloud, points.length > 1 ? triangulate(cloud) : []);
  }
  const lattice = findLattice(points, periodic);
  if (lattice && isComplete(lattice)) return lattice;
  checkSize(points.length, periodic, !lattice);
  const search = buildSearch(buildCloud(points, periodic), lattice);
  if (brief || search.vertices.length * byAxes(SIMPLICES_PER_VERTEX, periodic) > MOST_SIMPLICES) return search;
  const simplices = allSimplices(search, search.metric, nearestSimplex(search, points[0]), MOST_SIMPLICES);
  if (!simplices || new Set(simplices.flat()).size < search.vertices.length) return search;
  const mesh = buildMesh(search, simplices);
  // A simplex that was left out as flat would be a gap.
  return simplexCount(mesh) === simplices.length ? mesh : search;
}

/** The simplex by rule, if the point lies in the lattice and no corner that it needs is a hole. */
function ruledCorners(lattice: Lattice | undefined, point: readonly number[]): (Neighbour & Weight)[] | undefined {
  const corners = lattice && latticeSimplex(lattice, point);
  return corners?.every(({ node, weight }) => node >= 0 && weight > 0) ? corners : undefined;
}

/** Barycentric weights inside the hull, its boundary included; undefined outside. */
export function interpolationWeights(cells: Cells, point: readonly number[]): Weight[] | undefined {
  if ("ticks" in cells || !("simplices" in cells)) {
    const ruled = ruledCorners("ticks" in cells ? cells : cells.lattice, point);
    if (ruled || "ticks" in cells) return ruled && tidyWeights(ruled);
    if (inUnitCube(cells, point).some((value) => Math.abs(value - 0.5) > 0.5 + NEGLIGIBLE)) return undefined;
    const { weights, apart } = nearestInHull(cells, point);
    return apart <= NEGLIGIBLE ? nodeWeights(cells, delaunayWeights(cells, weights)) : undefined;
  }
  if (cells.nodeCount === 1)
    return cells.vertices.some((vertex) => distance(vertex, point) <= NEGLIGIBLE)
      ? [{ node: 0, weight: 1 }]
      : undefined;
  const simplex = findSimplex(cells, point);
  return simplex < 0 ? undefined : nodeWeights(cells, vertexWeights(cells, simplex, point));
}

/** The corners of a point's simplex, with positive weights; outside the hull, those of its nearest point. Offsets are from `point`. */
export function nearestCorners(cells: Mesh | Search, point: readonly number[]): (Neighbour & Weight)[] {
  let weights: Weight[];
  if ("simplices" in cells) {
    const simplex = findSimplex(cells, point);
    weights = simplex < 0 ? projectedWeights(cells, point) : vertexWeights(cells, simplex, point);
  } else {
    const ruled = ruledCorners(cells.lattice, point);
    if (ruled) return ruled;
    weights = delaunayWeights(cells, nearestInHull(cells, point).weights);
  }
  return weights
    .filter(({ weight }) => weight > NEGLIGIBLE)
    .map(({ node, weight }) => ({
      node: node % cells.nodeCount,
      weight,
      offset: difference(cells.vertices[node], point),
    }));
}

/** Weights outside the hull of two or more nodes. `steps` is the typical distance between nodes on each axis. */
export function extrapolationWeights(
  cells: Cells,
  point: readonly number[],
  mode: "simplex" | "visible-edges",
  steps: readonly number[],
): Weight[] {
  const single = mode === "simplex";
  if ("ticks" in cells) return tidyWeights((single ? latticeSimplex : latticeSlopeWeights)(cells, point));
  if ("simplices" in cells) return (single ? nearestSimplexWeights : visibleEdgeWeights)(cells, point);
  return single ? carriedSimplexWeights(cells, point) : carriedSlopeWeights(cells, point, steps);
}

/** The point of the hull nearest to `point`, with each coordinate in units of its range. */
export function closestHullPoint(cells: Cells, point: readonly number[]): number[] {
  if ("ticks" in cells) return intoLattice(cells, point);
  if (cells.nodeCount === 1) return cells.vertices[nearestVertex(cells, point)];
  const { weights, apart } = nearestInHull(cells, point);
  return apart <= NEGLIGIBLE ? [...point] : pointOf(cells, weights);
}

/** The node nearest to `point`; the first of them on a tie. */
export function nearestNode(cells: Cells, point: readonly number[]): number {
  if (!("ticks" in cells)) return nearestVertex(cells, point) % cells.nodeCount;
  return latticeCorners(cells, intoLattice(cells, point)).reduce((a, b) =>
    (dot(b.offset, b.offset) - dot(a.offset, a.offset) || b.node - a.node) < 0 ? b : a,
  ).node;
}
