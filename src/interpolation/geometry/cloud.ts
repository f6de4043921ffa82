// Nodes without any cells between them, in the form that searches run over.
import { extent, indices } from "../../base/numbers.js";
import { sharedCopy } from "../../base/shared-memory.js";
import { distance } from "./matrix.js";
import { tidyWeights, type Weight } from "./weights.js";

export interface Cloud {
  dimension: number;
  /** Which coordinates are angles with period 2π. */
  periodic: boolean[];
  nodeCount: number;
  /** The nodes, then copies of them one period to either side. Vertex v is node v % nodeCount. */
  vertices: number[][];
  /** The vertices' bounding box. */
  low: number[];
  spans: number[];
  /** Shape (vertices, d): with the bounding box as the unit cube. */
  unit: Float64Array;
  /** Vertices among which are all corners of the hull. */
  rim: Int32Array;
}

export function withPeriodicCopies(nodes: readonly number[][], periodic: readonly boolean[]): number[][] {
  let vertices = [...nodes];
  periodic.forEach((wraps, k) => {
    const copies = (turn: number): number[][] =>
      vertices.map((vertex) => vertex.with(k, vertex[k] + turn * 2 * Math.PI));
    if (wraps) vertices = [...vertices, ...copies(-1), ...copies(1)];
  });
  return vertices;
}

export function inUnitCube({ low, spans }: Pick<Cloud, "low" | "spans">, point: readonly number[]): number[] {
  return point.map((value, k) => (value - low[k]) / spans[k]);
}

/** `nodes` has shape (n, d). */
export function buildCloud(nodes: readonly number[][], periodic: boolean[]): Cloud {
  const vertices = withPeriodicCopies(nodes, periodic);
  const ranges = periodic.map((_, k) => extent(vertices.map((vertex) => vertex[k])));
  const box = { low: ranges.map(([low]) => low), spans: ranges.map(([low, high]) => high - low || 1) };
  return {
    dimension: periodic.length,
    periodic,
    nodeCount: nodes.length,
    vertices,
    ...box,
    unit: sharedCopy(
      Float64Array,
      vertices.flatMap((vertex) => inUnitCube(box, vertex)),
    ),
    rim: sharedCopy(Int32Array, indices(vertices.length)),
  };
}

/** A vertex in the unit cube. */
export function unitVertex({ unit, dimension }: Cloud, vertex: number): number[] {
  const point: number[] = [];
  for (let k = 0; k < dimension; k++) point.push(unit[vertex * dimension + k]);
  return point;
}

/** The point that weights by vertex stand for. */
export function pointOf({ vertices }: Cloud, weights: readonly Weight[]): number[] {
  return vertices[0].map((_, k) => weights.reduce((total, { node, weight }) => total + weight * vertices[node][k], 0));
}

/** Weights by vertex as weights by node. */
export function nodeWeights({ nodeCount }: Cloud, weights: readonly Weight[]): Weight[] {
  return tidyWeights(weights.map(({ node, weight }) => ({ node: node % nodeCount, weight })));
}

/** The vertex nearest to `point`; the first of them on a tie. */
export function nearestVertex({ vertices }: Cloud, point: readonly number[]): number {
  let [best, least] = [0, Infinity];
  for (let vertex = 0; vertex < vertices.length; vertex++) {
    const apart = distance(vertices[vertex], point);
    if (apart < least) [best, least] = [vertex, apart];
  }
  return best;
}
