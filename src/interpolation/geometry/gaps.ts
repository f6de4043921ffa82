// Midpoints between neighbouring nodes: the places where one more node might go.
import { indices } from "../../base/numbers.js";
import type { Cells } from "./cells.js";
import { middleAbove } from "./lattice.js";
import { distance } from "./matrix.js";
import { cornersOf, simplexCount, type Mesh } from "./mesh.js";
import { nearestSimplex } from "./search.js";

const knownEdges = new WeakMap<Mesh, number[][]>();

function edgesOf(mesh: Mesh): number[][] {
  const known = knownEdges.get(mesh);
  if (known) return known;
  const pairs = indices(simplexCount(mesh))
    .map((simplex) => cornersOf(mesh, simplex))
    .flatMap((corners) => corners.flatMap((a, k) => corners.slice(k + 1).map((b) => [a, b])));
  const edges = [...new Map(pairs.filter(([a]) => a < mesh.nodeCount).map((pair) => [pair.join(), pair])).values()];
  knownEdges.set(mesh, edges);
  return edges;
}

function midpoint(a: readonly number[], b: readonly number[]): number[] {
  return a.map((value, k) => (value + b[k]) / 2);
}

/** One node's share of the midpoints. `point` is where that node lies. */
export function gapsAt(cells: Cells, node: number, point: number[]): number[][] {
  if ("ticks" in cells) {
    const middle = middleAbove(cells, point);
    return middle ? [middle] : [];
  }
  const { vertices, nodeCount } = cells;
  if ("simplices" in cells) {
    const edges = edgesOf(cells);
    const [from, to] = [node, node + 1].map((at) => Math.floor((at * edges.length) / nodeCount));
    return edges.slice(from, to).map(([a, b]) => midpoint(vertices[a], vertices[b]));
  }
  const corners = nearestSimplex(cells, point).map((vertex) => vertices[vertex]);
  return [
    midpoint(
      point,
      corners.reduce((a, b) => (distance(b, point) > distance(a, point) ? b : a)),
    ),
  ];
}
