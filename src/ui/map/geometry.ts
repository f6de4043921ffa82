// The grid's geometry for drawing. The service interpolates in transformed coordinates, such as cos zenith. The map
// shows the axes' own units, so an edge that is straight to the service is a curve here.
import { Delaunay } from "d3-delaunay";
import type { Point } from "../../api/common.js";
import type { GridAnswer as Grid, AxisAnswer as GridAxis } from "../../api/grids.js";

type Mapping = (value: number) => number;
/** Transformed coordinates, one for each axis. */
export type Vertex = number[];

const DEGREE = Math.PI / 180;
const same: Mapping = (value) => value;
const acos: Mapping = (cosine) => Math.acos(Math.max(-1, Math.min(1, cosine))) / DEGREE;

const TRANSFORMS: Record<GridAxis["transform"], { forward: Mapping; inverse: Mapping; limits: [number, number] }> = {
  identity: { forward: same, inverse: same, limits: [-Infinity, Infinity] },
  cos: { forward: (angle) => Math.cos(angle * DEGREE), inverse: acos, limits: [0, 180] },
  sin: { forward: (angle) => Math.sin(angle * DEGREE), inverse: (sine) => 90 - acos(sine), limits: [-90, 90] },
  sec: { forward: (angle) => 1 / Math.cos(angle * DEGREE), inverse: (secant) => acos(1 / secant), limits: [0, 89] },
  log: { forward: Math.log, inverse: Math.exp, limits: [0, Infinity] },
};

const wrap = (value: number, period: number): number => ((value % period) + period) % period;

export const toCoordinate = ({ period, transform }: GridAxis, value: number): number =>
  period ? wrap(value, period) : TRANSFORMS[transform].forward(value);

export const fromCoordinate = ({ transform }: GridAxis, coordinate: number): number =>
  TRANSFORMS[transform].inverse(coordinate);

export const vertexOf = (axes: GridAxis[], point: Point): Vertex =>
  axes.map((axis) => toCoordinate(axis, point[axis.name]));

/** The value that the map shows in its place: under cos, azimuth 270 is azimuth 90. */
export function folded(axis: GridAxis, value: number): number {
  const [low, high] = TRANSFORMS[axis.transform].limits;
  return !axis.period && value >= low && value <= high ? value : fromCoordinate(axis, toCoordinate(axis, value));
}

export const clamp = (value: number, [low, high]: readonly number[]): number => Math.max(low, Math.min(high, value));

/** The values that make sense on an axis. */
export function limitsOf({ name, transform, period, min }: GridAxis): [number, number] {
  if (period) return [0, period];
  const [low, high] = TRANSFORMS[transform].limits;
  return [name === "zenith" || name === "b_delta" ? Math.min(0, min) : low, name === "zenith" ? 89 : high];
}

/** The least and greatest node as the map shows them. */
export function extentOf({ nodes }: Grid, axis: GridAxis): [number, number] {
  if (axis.period) return [0, axis.period];
  const values = nodes.map(({ point }) => folded(axis, point[axis.name]));
  return [Math.min(...values), Math.max(...values)];
}

/** The decimals that a drag over `span` can mean. */
const decimalsFor = (span: number): number => clamp(-Math.floor(Math.log10(span / 200)), [0, 20]);

/** How far `extrapolation=auto` goes as the map shows it, rounded inwards. */
export function reachOf(grid: Grid, axis: GridAxis): [number, number] {
  const [low, high] = extentOf(grid, axis);
  if (low === high || axis.period || !axis.reach) return [low, high];
  const limits = limitsOf(axis);
  const ends = axis.reach.map((end) => clamp(folded(axis, end), limits));
  const scale = 10 ** decimalsFor(axis.transform === "log" ? Math.min(...ends, high - low) : high - low);
  return [
    Math.min(low, Math.ceil(scale * Math.min(...ends)) / scale),
    Math.max(high, Math.floor(scale * Math.max(...ends)) / scale),
  ];
}

/** Without the digits that a drag over `extent` cannot mean. */
export function tidy(axis: GridAxis, value: number, [low, high]: readonly number[]): number {
  const span = axis.transform === "log" ? Math.min(value, high - low) : high - low;
  return span > 0 ? Number(value.toFixed(decimalsFor(span))) : value;
}

/** The nodes' centroid, which is always inside the grid. */
export function centreOf(grid: Grid): Point {
  const vertices = grid.nodes.map(({ point }) => vertexOf(grid.axes, point));
  return Object.fromEntries(
    grid.axes.map((axis, k) => {
      const mean = vertices.reduce((sum, vertex) => sum + vertex[k], 0) / vertices.length;
      const extent = extentOf(grid, axis);
      return [axis.name, clamp(tidy(axis, fromCoordinate(axis, mean), extent), extent)];
    }),
  );
}

export const between = (a: Vertex, b: Vertex, share: number): Vertex =>
  a.map((from, k) => from + share * (b[k] - from));

/** Copies of a simplex as it lies on periodic axes: the short way round, and a period to the left for the seam. */
export function unwrapped(axes: GridAxis[], corners: Vertex[]): Vertex[][] {
  return axes.reduce(
    (copies, { period }, k) => {
      if (!period) return copies;
      return copies.flatMap((copy) => {
        const ways = copy.map((first) => copy.map((at) => at.with(k, first[k] + wrap(at[k] - first[k], period))));
        const spans = ways.map((way, first) => Math.max(...way.map((at) => at[k])) - copy[first][k]);
        return ways
          .filter((_, way) => spans[way] === Math.min(...spans))
          .flatMap((way) => [way, way.map((at) => at.with(k, at[k] - period))]);
      });
    },
    [corners],
  );
}

const MOST_CROSSINGS = 40_000;

/** Points whose hull is that of `vertices`, cut where the last coordinate is `level`. Undefined if there are too many. */
function cut(vertices: Vertex[], level: number): Vertex[] | undefined {
  const last = (vertex: Vertex): number => vertex[vertex.length - 1];
  const side = (sign: number): Vertex[] => vertices.filter((vertex) => Math.sign(last(vertex) - level) === sign);
  const [below, on, above] = [-1, 0, 1].map(side);
  if (below.length * above.length > MOST_CROSSINGS) return undefined;
  const crossings = below.flatMap((a) => above.map((b) => between(a, b, (level - last(a)) / (last(b) - last(a)))));
  const points = [...on, ...crossings].map((vertex) => vertex.slice(0, -1));
  return [...new Map(points.map((point) => [point.map(Math.fround).join(), point])).values()];
}

/** The covered region in the first two axes, with the others held at `point`. If not `exact`, its whole shadow. */
export function coveredRegion({ axes, nodes }: Grid, point: Point): { outline: Vertex[]; exact: boolean } {
  let vertices = nodes.map((node) => vertexOf(axes, node.point));
  // Every value of a periodic axis is covered.
  axes.forEach(({ period }, k) => {
    if (period) vertices = vertices.flatMap((vertex) => [vertex.with(k, 0), vertex.with(k, period)]);
  });
  let exact = true;
  for (const level of vertexOf(axes, point).slice(2).reverse()) {
    const section = cut(vertices, level);
    exact &&= section !== undefined;
    vertices = section ?? vertices.map((vertex) => vertex.slice(0, -1));
  }
  if (vertices.length < 3) return { outline: vertices, exact };
  // Delaunay's test for collinear points is absolute, so both axes get the same size.
  const [width, height] = [0, 1].map((k) =>
    vertices.reduce((most, vertex) => Math.max(most, Math.abs(vertex[k] - vertices[0][k])), Number.MIN_VALUE),
  );
  const [x0, y0] = vertices[0];
  const { hull } = Delaunay.from(vertices.map(([x, y]): [number, number] => [(x - x0) / width, (y - y0) / height]));
  return { outline: Array.from(hull, (index) => vertices[index]), exact };
}
