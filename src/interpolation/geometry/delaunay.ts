// Delaunay simplices in three or more dimensions, one at a time. As in DELAUNAYSPARSE (Chang et al. 2018, ACMSE '18,
// article 12), the simplex of a point is the solution of a linear program, so no other simplex need be known.
//
// Lift each vertex to the height of its squared distance from the point. Of all simplices that hold the point, the
// Delaunay one has the lowest plane above it. While a vertex lies under the plane, it replaces the one corner that
// can go without losing the point:
//
//     height                                         height
//       a                                              a
//        `-.__                                          \
//             `-.__        c     b is under a-c,                       c
//                  `-.__.-'      and replaces a:                  _.-'
//            b                                             b _.-'
//     --+----+-----x-------+--                       --+----+-----x-----+--
//                point                                          point
import { indices } from "../../base/numbers.js";
import { inUnitCube, unitVertex, type Cloud } from "./cloud.js";
import { nearestIndices } from "./curvature.js";
import { dot, invert } from "./matrix.js";

/** Sides more unequal than this leave the heights too few digits; such a grid is triangulated as a cube. */
const LEAST_ASPECT = 1e-4;
/** In the unit cube: a vertex nearer than this to a face's plane lies in it. */
const IN_PLANE = 5e-10;
/** In the unit cube: the weights of a thinner simplex have too few digits to tell which points it holds. */
const LEAST_HEIGHT = 1e-6;
/** A few dozen are usual. The simplex holds the point after any number. */
const MOST_EXCHANGES = 500;

/**
 * Shape (d, d): the squared length of a vector u in the unit cube is uᵀ M u. On a lattice many vertices share a sphere.
 * A slight shear, different in each plane, breaks all those ties, the same way in every period and as `latticeSimplex` does.
 */
export function shearedMetric(spans: readonly number[]): Float64Array {
  const aspect = spans.map((span) => span / Math.max(...spans));
  if (Math.min(...aspect) < LEAST_ASPECT) aspect.fill(1);
  const shear = (a: number, b: number): number => {
    const both = aspect[a] * aspect[b];
    const uneven = 1 + (Math.sqrt(1009 * (a + b) + 9973 * a * b + Math.PI) % 1);
    return uneven * Math.max(1e-7 * both, Math.min(1e-10, 0.005 * both));
  };
  return Float64Array.from(
    aspect.flatMap((side, a) => aspect.map((_, b) => (a === b ? side * side : 0) - shear(a, b))),
  );
}

/** Each vertex's squared distance from `centre`, which is in the unit cube. */
function heightsAround({ unit, dimension, vertices }: Cloud, metric: Float64Array, centre: number[]): Float64Array {
  const heights = new Float64Array(vertices.length);
  const offset = new Float64Array(dimension);
  for (let vertex = 0; vertex < heights.length; vertex++) {
    let height = 0;
    for (let a = 0; a < dimension; a++) {
      offset[a] = unit[vertex * dimension + a] - centre[a];
      let mixed = 0;
      for (let b = 0; b < a; b++) mixed += metric[a * dimension + b] * offset[b];
      height += offset[a] * (metric[a * dimension + a] * offset[a] + 2 * mixed);
    }
    heights[vertex] = height;
  }
  return heights;
}

/** For each corner its barycentric weight as a plane over the unit cube: d slopes, then a constant. */
function weightPlanes(cloud: Cloud, corners: readonly number[]): number[][] {
  const size = corners.length;
  const matrix = new Array<number>(size * size).fill(1);
  corners.forEach((vertex, column) => {
    for (let k = 0; k < size - 1; k++) matrix[k * size + column] = cloud.unit[vertex * (size - 1) + k];
  });
  const { inverse } = invert(matrix, size);
  return corners.map((_, row) => corners.map((_, k) => inverse[row * size + k]));
}

/** Of a corner's weight: 1 over that corner's height above the opposite face. */
function steepness(plane: readonly number[]): number {
  const slopes = plane.slice(0, -1);
  return Math.sqrt(dot(slopes, slopes));
}

/** The plane through the lifted corners. */
function liftedPlane(planes: number[][], corners: readonly number[], heights: Float64Array): number[] {
  return corners.map((_, k) => corners.reduce((total, vertex, row) => total + heights[vertex] * planes[row][k], 0));
}

function planeAt({ unit, dimension }: Cloud, plane: readonly number[], vertex: number): number {
  let value = plane[dimension];
  for (let k = 0, at = vertex * dimension; k < dimension; k++) value += plane[k] * unit[at + k];
  return value;
}

/** A simplex's barycentric weights, wherever the point lies. */
export function simplexWeights(cloud: Cloud, corners: readonly number[], point: readonly number[]): number[] {
  const target = [...inUnitCube(cloud, point), 1];
  return weightPlanes(cloud, corners).map((plane) => dot(plane, target));
}

/** The corner that `vertex` can replace while the simplex keeps `target`. Of several, the one that leaves most volume. */
function leavingCorner(planes: number[][], target: number[], vertex: number[]): number {
  // A vertex in the plane of a face would make a flat simplex with it. Passing over it costs the weight that it would take.
  const gains = planes.map((plane) =>
    dot(plane, vertex) > Math.min(IN_PLANE * steepness(plane), 1e-7) ? dot(plane, vertex) : 0,
  );
  const weights = planes.map((plane) => Math.max(0, dot(plane, target)));
  const bound = Math.min(...gains.map((gain, at) => (gain > 0 ? (weights[at] + 1e-12) / gain : Infinity)));
  const allowed = gains.map((gain, at) => (gain > 0 && weights[at] / gain <= bound ? gain : 0));
  return allowed.indexOf(Math.max(...allowed));
}

/** The Delaunay simplex of a point, from any d + 1 vertices in general position that hold it. */
export function delaunaySimplex(
  cloud: Cloud,
  metric: Float64Array,
  point: readonly number[],
  start: readonly number[],
): number[] {
  const centre = inUnitCube(cloud, point);
  const heights = heightsAround(cloud, metric, centre);
  const corners = [...start];
  // Most exchanges look only at the near vertices; all are looked at when none of those is left under the plane.
  const near = nearestIndices(heights, 8 * cloud.dimension);
  for (let exchange = 0; exchange < MOST_EXCHANGES; exchange++) {
    const planes = weightPlanes(cloud, corners);
    const lifted = liftedPlane(planes, corners, heights);
    const depthOf = (vertex: number): number => planeAt(cloud, lifted, vertex) - heights[vertex];
    // The corners lie in the plane, so their depths show its rounding.
    let deepest = Math.max(
      4 * Math.max(...corners.map((vertex) => Math.abs(depthOf(vertex)))),
      2e-15 * Math.hypot(...lifted),
    );
    let entering = -1;
    const consider = (vertex: number): boolean => {
      const depth = depthOf(vertex);
      if (!(depth > deepest)) return false;
      deepest = depth;
      entering = vertex;
      return true;
    };
    near.forEach(consider);
    if (entering < 0) for (let vertex = 0; vertex < heights.length; vertex++) if (consider(vertex)) near.push(vertex);
    if (entering < 0) break;
    corners[leavingCorner(planes, [...centre, 1], [...unitVertex(cloud, entering), 1])] = entering;
  }
  return corners;
}

/** Of the vertices beyond a face, where `weight` is negative, the one that the lifted plane meets first as it tilts; -1 at the hull. */
function vertexBeyond(cloud: Cloud, weight: number[], clearances: Float64Array): number {
  const margin = IN_PLANE * steepness(weight);
  let [best, least] = [-1, Infinity];
  for (let vertex = 0; vertex < clearances.length; vertex++) {
    const beyond = -planeAt(cloud, weight, vertex);
    if (beyond > margin && clearances[vertex] < least * beyond) [best, least] = [vertex, clearances[vertex] / beyond];
  }
  return best;
}

/** All Delaunay simplices, face by face from the `first`. Undefined if there are over `most`, one is nearly flat, or rounding makes them overlap. */
export function allSimplices(
  cloud: Cloud,
  metric: Float64Array,
  first: readonly number[],
  most: number,
): number[][] | undefined {
  const heights = heightsAround(
    cloud,
    metric,
    cloud.spans.map(() => 0.5),
  );
  const clearances = new Float64Array(heights.length);
  const simplices: { corners: number[]; faces: string[] }[] = [];
  // How many of each face's two sides are known.
  const sides = new Map<string, number>();
  const add = (unordered: readonly number[]): boolean => {
    const corners = unordered.toSorted((a, b) => a - b);
    const faces = indices(corners.length).map((opposite) => corners.toSpliced(opposite, 1).join());
    for (const face of faces) sides.set(face, (sides.get(face) ?? 0) + 1);
    return simplices.push({ corners, faces }) <= most && faces.every((face) => Number(sides.get(face)) <= 2);
  };
  add(first);
  for (const { corners, faces } of simplices) {
    const planes = weightPlanes(cloud, corners);
    if (planes.some((plane) => steepness(plane) * LEAST_HEIGHT > 1)) return undefined;
    const lifted = liftedPlane(planes, corners, heights);
    for (let vertex = 0; vertex < heights.length; vertex++)
      clearances[vertex] = heights[vertex] - planeAt(cloud, lifted, vertex);
    for (const [opposite, face] of faces.entries()) {
      if (sides.get(face) === 2) continue;
      const beyond = vertexBeyond(cloud, planes[opposite], clearances);
      if (beyond < 0) sides.set(face, 2);
      else if (!add(corners.with(opposite, beyond))) return undefined;
    }
  }
  return simplices.map(({ corners }) => corners);
}
