import { Delaunay } from "d3-delaunay";
import { indices } from "../../base/numbers.js";
import type { Cloud } from "./cloud.js";

/** Delaunay simplices, as d + 1 vertices each, of a cloud that spans its one or two dimensions. Some may be flat. */
export function triangulate({ dimension, vertices, low, spans }: Cloud): number[][] {
  if (dimension === 1) {
    const order = indices(vertices.length).sort((a, b) => vertices[a][0] - vertices[b][0]);
    return order.slice(1).map((upper, k) => [order[k], upper]);
  }
  // d3-delaunay has absolute tolerances. One scale for both axes keeps the triangulation what it is.
  const scaled = vertices.map((vertex) => vertex.map((value, k) => (value - low[k]) / Math.sqrt(spans[0] * spans[1])));
  const { triangles } = new Delaunay(Float64Array.from(scaled.flat()));
  return indices(triangles.length / 3).map((triangle) =>
    Array.from(triangles.subarray(3 * triangle, 3 * triangle + 3)),
  );
}
