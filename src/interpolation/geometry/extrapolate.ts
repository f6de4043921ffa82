// Weights for a point outside a mesh. Alfeld (1984), "Triangular extrapolation", MRC report 2707.
import { nodeWeights, pointOf } from "./cloud.js";
import { nearestInHull } from "./hull-point.js";
import { determinantInPlace, distance } from "./matrix.js";
import { barycentric, vertexWeights, type Facet, type Mesh } from "./mesh.js";
import { NEGLIGIBLE, tidyWeights, type Weight } from "./weights.js";

/** The facets that have the point on their outer side. */
function visibleFacets(mesh: Mesh, point: readonly number[]): Facet[] {
  const { dimension, hull, hullPlanes } = mesh;
  const weights: number[] = [];
  return hull.filter(({ simplex, opposite }, facet) => {
    // The stored plane sorts most out cheaply; the weight itself decides those that are seen edge-on.
    let inward = hullPlanes[facet * (dimension + 1) + dimension];
    for (let k = 0; k < dimension; k++) inward += hullPlanes[facet * (dimension + 1) + k] * (point[k] - mesh.low[k]);
    return Math.abs(inward) > 1e-3 ? inward < 0 : barycentric(mesh, simplex, point, weights)[opposite] < 0;
  });
}

/**
 * The angle that each facet fills, seen from `point`. In 3-D it is the solid angle of Van Oosterom and Strackee (1983).
 * Above that their formula stands in for it, or with `steady` its numerator: the volume between the unit rays.
 */
function subtendedAngles(
  { dimension, simplices, vertices }: Mesh,
  facets: Facet[],
  point: readonly number[],
  steady = false,
): number[] {
  const rays = new Float64Array(dimension * dimension);
  return facets.map(({ simplex, opposite }) => {
    let cosines = 0;
    for (let ray = 0; ray < dimension; ray++) {
      const corner = vertices[simplices[simplex * (dimension + 1) + (ray < opposite ? ray : ray + 1)]];
      const length = distance(corner, point);
      for (let k = 0; k < dimension; k++) rays[ray * dimension + k] = (corner[k] - point[k]) / length;
      for (let earlier = 0; earlier < ray; earlier++)
        for (let k = 0; k < dimension; k++) cosines += rays[earlier * dimension + k] * rays[ray * dimension + k];
    }
    const volume = Math.abs(determinantInPlace(rays, dimension));
    return steady ? volume : 2 * Math.atan2(volume, 1 + cosines);
  });
}

/** The hull's point nearest to `point`, and the visible facets that meet there. */
function nearestFacets(mesh: Mesh, point: readonly number[]): { foot: number[]; facets: Facet[] } {
  const foot = pointOf(mesh, nearestInHull(mesh, point, mesh.spans).weights);
  const visible = visibleFacets(mesh, point);
  const facets = visible.length ? visible : mesh.hull;
  const weights: number[] = [];
  const misses = facets.map(({ simplex, opposite }) => {
    barycentric(mesh, simplex, foot, weights);
    return Math.max(weights[opposite], -Math.min(...weights));
  });
  const least = misses.reduce((a, b) => Math.min(a, b), Infinity);
  return { foot, facets: facets.filter((_, at) => misses[at] <= least + NEGLIGIBLE) };
}

/** Weights by vertex of the hull's point nearest to `point`. */
export function projectedWeights(mesh: Mesh, point: readonly number[]): Weight[] {
  const { foot, facets } = nearestFacets(mesh, point);
  return vertexWeights(mesh, facets[0].simplex, foot);
}

/** Carry on the simplex behind the nearest facet. Of facets that meet at the nearest point, the one that looks largest wins. */
export function nearestSimplexWeights(mesh: Mesh, point: readonly number[]): Weight[] {
  const { facets } = nearestFacets(mesh, point);
  const angles = subtendedAngles(mesh, facets, point);
  return nodeWeights(mesh, vertexWeights(mesh, facets[angles.indexOf(Math.max(...angles))].simplex, point));
}

/** 1 straight above the facet and 0 edge-on, so that at the hull only the facet below the point counts. */
function headOn(mesh: Mesh, { simplex, opposite }: Facet, point: readonly number[]): number {
  const weights = barycentric(mesh, simplex, point);
  return weights[opposite] / weights.reduce((negative, weight) => negative + Math.min(weight, 0), 0);
}

/** Blend the simplices behind all visible facets by their squared angles, which leaves no jump between them. */
export function visibleEdgeWeights(mesh: Mesh, point: readonly number[]): Weight[] {
  const facets = visibleFacets(mesh, point);
  // Above 3-D the formula for the angle can stay large edge-on, which would be a jump.
  const steady = mesh.dimension > 3;
  const shares = subtendedAngles(mesh, facets, point, steady).map(
    (angle, at) => (steady ? angle * headOn(mesh, facets[at], point) : angle) ** 2,
  );
  const total = shares.reduce((a, b) => a + b, 0);
  const byNode = new Float64Array(mesh.nodeCount);
  const weights: number[] = [];
  facets.forEach(({ simplex }, at) => {
    barycentric(mesh, simplex, point, weights);
    for (let corner = 0; corner < weights.length; corner++)
      byNode[mesh.simplices[simplex * weights.length + corner] % mesh.nodeCount] +=
        (weights[corner] * shares[at]) / total;
  });
  const found: Weight[] = [];
  byNode.forEach((weight, node) => weight !== 0 && found.push({ node, weight }));
  return tidyWeights(found);
}
