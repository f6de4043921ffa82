// Grids whose triangulation is too large to store: each point's simplex is found when it is asked for.
import { sharedCopy } from "../../base/shared-memory.js";
import { nodeWeights, pointOf, unitVertex, type Cloud } from "./cloud.js";
import { delaunaySimplex, shearedMetric, simplexWeights } from "./delaunay.js";
import { nearestInHull, thinnedRim } from "./hull-point.js";
import { latticeRim, type Lattice } from "./lattice.js";
import { difference, spanningPoints } from "./matrix.js";
import { tidyWeights, type Weight } from "./weights.js";

export interface Search extends Cloud {
  metric: Float64Array;
  /** The vertices of one large simplex. */
  frame: number[];
  /** If the nodes are a lattice with holes. Away from those, it gives the simplex at once. */
  lattice?: Lattice;
}

/** With fewer vertices on the rim, or the copies of periodic axes among them, thinning it costs more than it saves. */
const LONG_RIM = 1500;

/** Of an axis's range: how far the weights' own point may lie from the one that they are for. */
const MOST_MISS = 5e-7;

/** The cloud spans all its dimensions. */
export function buildSearch(cloud: Cloud, lattice?: Lattice): Search {
  const frame = spanningPoints(
    cloud.vertices.map((_, vertex) => unitVertex(cloud, vertex)),
    0,
  );
  const onRim = lattice && latticeRim(lattice);
  const outer = cloud.rim.filter((vertex) => onRim?.has(vertex % cloud.nodeCount) ?? true);
  const rim =
    outer.length > LONG_RIM && !cloud.periodic.includes(true) ? thinnedRim({ ...cloud, rim: outer }, frame) : outer;
  return { ...cloud, rim: sharedCopy(Int32Array, rim), metric: shearedMetric(cloud.spans), frame, lattice };
}

/** The Delaunay simplex of the point that `nearestInHull` gave these weights for. */
export function simplexAround(search: Search, held: readonly Weight[]): number[] {
  const candidates = [...held.map(({ node }) => node), ...search.frame];
  const start = spanningPoints(
    candidates.map((vertex) => unitVertex(search, vertex)),
    0,
    held.length,
  ).map((at) => candidates[at]);
  return delaunaySimplex(search, search.metric, pointOf(search, held), start);
}

function weightsOn(search: Search, corners: readonly number[], point: readonly number[]): Weight[] {
  return simplexWeights(search, corners, point).map((weight, at) => ({ node: corners[at], weight }));
}

/** Positive weights by vertex of the point that `nearestInHull` gave these weights for. */
export function delaunayWeights(search: Search, held: readonly Weight[]): Weight[] {
  const point = pointOf(search, held);
  const found = tidyWeights(weightsOn(search, simplexAround(search, held), point).filter(({ weight }) => weight > 0));
  const missed = pointOf(search, found).some(
    (value, k) => !(Math.abs(value - point[k]) <= MOST_MISS * search.spans[k]),
  );
  // Nodes that lie in one plane but for their last digits can defeat the search. The weights it began with are still right.
  return missed ? [...held] : found;
}

/** The simplex at the hull's point nearest to `point`; of several, that on the side of the grid's middle. */
export function nearestSimplex(search: Search, point: readonly number[]): number[] {
  const middle = pointOf(
    search,
    search.frame.map((node) => ({ node, weight: 1 / search.frame.length })),
  );
  const foot = pointOf(search, nearestInHull(search, point).weights);
  const within = foot.map((value, k) => value + 1e-7 * (middle[k] - value));
  return simplexAround(search, nearestInHull(search, within).weights);
}

export function carriedSimplexWeights(search: Search, point: readonly number[]): Weight[] {
  return nodeWeights(search, weightsOn(search, nearestSimplex(search, point), point));
}

/**
 * Go from the hull's nearest point one of `steps` further in, and carry that slope on outwards. Where that step
 * leaves the hull again, the frame gives the slope for what is left over. All parts are continuous, and exact for a plane.
 */
export function carriedSlopeWeights(search: Search, point: readonly number[], steps: readonly number[]): Weight[] {
  const near = nearestInHull(search, point).weights;
  const foot = pointOf(search, near);
  const out = difference(point, foot);
  const stepsOut = Math.hypot(...out.map((value, k) => value / steps[k]));
  const wanted = foot.map((value, k) => value - out[k] / stepsOut);
  const inner = nearestInHull(search, wanted).weights;
  const times = (factor: number, weights: Weight[]): Weight[] =>
    weights.map(({ node, weight }) => ({ node, weight: factor * weight }));
  return nodeWeights(search, [
    ...times(1 + stepsOut, delaunayWeights(search, near)),
    ...times(-stepsOut, delaunayWeights(search, inner)),
    ...times(stepsOut, weightsOn(search, search.frame, pointOf(search, inner))),
    ...times(-stepsOut, weightsOn(search, search.frame, wanted)),
  ]);
}
