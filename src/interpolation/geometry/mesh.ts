import { indices } from "../../base/numbers.js";
import { sharedCopy } from "../../base/shared-memory.js";
import { bucketOf, buildBuckets, type Buckets } from "./buckets.js";
import type { Cloud } from "./cloud.js";
import { difference, invert } from "./matrix.js";
import { NEGLIGIBLE, type Weight } from "./weights.js";

/** A face of the hull: all corners of `simplex` but the one at position `opposite`. */
export interface Facet {
  simplex: number;
  opposite: number;
}

/** Triangulated nodes in d dimensions. */
export interface Mesh extends Cloud {
  /** Shape (simplices, d + 1): vertex indices. */
  simplices: Int32Array;
  /** Shape (simplices, d, d): maps a point, less corner 0, to the weights of corners 1 to d. */
  inverses: Float64Array;
  hull: Facet[];
  /** Shape (facets, d + 1): the opposite corner's weight, as its slopes and its value at `low`. */
  hullPlanes: Float64Array;
  buckets: Buckets;
}

/** A simplex with less than this share of the bounding box's volume is flat. */
const FLAT = 1e-13;

function hullFacets(simplices: number[][]): Facet[] {
  const unmatched = new Map<string, Facet>();
  simplices.forEach((corners, simplex) => {
    for (let opposite = 0; opposite < corners.length; opposite++) {
      const key = corners.toSpliced(opposite, 1).join();
      if (!unmatched.delete(key)) unmatched.set(key, { simplex, opposite });
    }
  });
  return [...unmatched.values()];
}

/** Index a cloud's triangulation, which is empty for one node. */
export function buildMesh(cloud: Cloud, triangulation: readonly number[][]): Mesh {
  const { dimension, periodic, vertices, low, spans } = cloud;
  const volume = spans.reduce((product, span) => product * span, 1);
  const solid = triangulation.flatMap((unordered) => {
    const corners = unordered.toSorted((a, b) => a - b);
    const edges = corners.slice(1).map((corner) => difference(vertices[corner], vertices[corners[0]]));
    const { inverse, determinant } = invert(
      indices(dimension).flatMap((k) => edges.map((edge) => edge[k])),
      dimension,
    );
    return Math.abs(determinant) > FLAT * volume ? [{ corners, inverse }] : [];
  });
  const simplices = solid.map(({ corners }) => corners);
  const mesh: Mesh = {
    ...cloud,
    simplices: sharedCopy(Int32Array, simplices.flat()),
    inverses: sharedCopy(
      Float64Array,
      solid.flatMap(({ inverse }) => inverse),
    ),
    hull: [],
    hullPlanes: new Float64Array(),
    buckets: buildBuckets(vertices, simplices),
  };
  // Where the copies end is no edge of the grid: a true face does not tilt along a periodic axis.
  const level = ({ simplex, opposite }: Facet): boolean => {
    const corner = vertices[simplices[simplex][opposite]];
    return periodic.every(
      (wraps, k) => !wraps || Math.abs(barycentric(mesh, simplex, corner.with(k, corner[k] + 1))[opposite] - 1) < 1e-6,
    );
  };
  mesh.hull = hullFacets(simplices).filter(level);
  const planes = mesh.hull.flatMap(({ simplex, opposite }) => {
    const weightAt = (point: number[]): number => barycentric(mesh, simplex, point)[opposite];
    const base = weightAt(low);
    return [...spans.map((span, k) => (weightAt(low.with(k, low[k] + span)) - base) / span), base];
  });
  mesh.hullPlanes = sharedCopy(Float64Array, planes);
  const rim = new Set(mesh.hull.flatMap(({ simplex, opposite }) => simplices[simplex].toSpliced(opposite, 1)));
  if (rim.size && !periodic.includes(true)) mesh.rim = sharedCopy(Int32Array, [...rim]);
  return mesh;
}

export function simplexCount(mesh: Mesh): number {
  return mesh.simplices.length / (mesh.dimension + 1);
}

export function cornersOf({ simplices, dimension }: Mesh, simplex: number): number[] {
  return Array.from(simplices.subarray(simplex * (dimension + 1), (simplex + 1) * (dimension + 1)));
}

/** The d + 1 weights of a simplex's corners that give `point`. */
export function barycentric(
  { dimension, simplices, inverses, vertices }: Mesh,
  simplex: number,
  point: readonly number[],
  weights: number[] = [],
): number[] {
  const origin = vertices[simplices[simplex * (dimension + 1)]];
  weights[0] = 1;
  for (let corner = 1, at = simplex * dimension * dimension; corner <= dimension; corner++) {
    let weight = 0;
    for (let k = 0; k < dimension; k++) weight += inverses[at++] * (point[k] - origin[k]);
    weights[corner] = weight;
    weights[0] -= weight;
  }
  return weights;
}

/** A simplex's barycentric weights by vertex, wherever the point lies. */
export function vertexWeights(mesh: Mesh, simplex: number, point: readonly number[]): Weight[] {
  return barycentric(mesh, simplex, point).map((weight, corner) => ({
    node: mesh.simplices[simplex * (mesh.dimension + 1) + corner],
    weight,
  }));
}

/** The simplex that holds `point`; -1 outside the hull. */
export function findSimplex(mesh: Mesh, point: readonly number[]): number {
  const weights: number[] = [];
  const { starts, items } = mesh.buckets;
  const bucket = bucketOf(mesh.buckets, point);
  let best = -1;
  let bestLeast = -NEGLIGIBLE;
  for (let at = starts[bucket]; at < starts[bucket + 1]; at++) {
    barycentric(mesh, items[at], point, weights);
    let least = weights[0];
    for (let corner = 1; corner < weights.length; corner++) least = Math.min(least, weights[corner]);
    if (least >= 0) return items[at];
    if (least < bestLeast) continue;
    best = items[at];
    bestLeast = least;
  }
  return best;
}
