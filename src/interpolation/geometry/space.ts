// A grid's nodes in their axes' own units: their checks, and the step from a point to weights.
import { IrfError } from "../../base/errors.js";
import { extent, indices, rounded } from "../../base/numbers.js";
import { domainFault, fromCoordinate, toCoordinates, type GridAxis } from "./axes.js";
import { buildCells, closestHullPoint, extrapolationWeights, interpolationWeights, nearestNode } from "./cells.js";
import { closeEarlier } from "./close-pairs.js";
import { conditionFault } from "./conditioning.js";
import { findLattice } from "./lattice.js";
import { affineRank, spanningNodes } from "./matrix.js";
import { cornersOf, simplexCount } from "./mesh.js";
import type { Space } from "./space-type.js";
import type { Weight } from "./weights.js";

export const EXTRAPOLATIONS = ["none", "auto", "nearest", "simplex", "visible-edges"] as const;
export type Extrapolation = (typeof EXTRAPOLATIONS)[number];
/** Those that are weights alone. `auto` needs to know what the tables mean. */
export type NamedExtrapolation = Exclude<Extrapolation, "auto">;

export type { Space };

export interface Location {
  weights: Weight[];
  /** "none" inside the grid. */
  extrapolation: Extrapolation;
}

/** Nodes closer than this share of an axis's range are one node, or lie in one plane. */
const RESOLUTION = 1e-6;

function periodicFlags(axes: readonly GridAxis[]): boolean[] {
  return axes.map((axis) => axis.period !== undefined);
}

function spansOf(coordinates: readonly number[][]): number[] {
  return coordinates[0].map((_, k) => {
    const [low, high] = extent(coordinates.map((point) => point[k]));
    return high - low > 1e-12 * Math.max(Math.abs(low), Math.abs(high)) ? high - low : 0;
  });
}

/** Lexicographic order. Sorting nodes by it makes a grid independent of the order they were listed in. */
export function compareNodes(a: readonly number[], b: readonly number[]): number {
  const k = a.findIndex((value, index) => value !== b[index]);
  return k < 0 ? 0 : a[k] - b[k];
}

/** Groups of the indices of nodes that have the same coordinates. */
export function coincidentNodes(
  axes: readonly GridAxis[],
  nodes: readonly number[][],
  resolution = RESOLUTION,
): number[][] {
  const coordinates = nodes.map((node) => toCoordinates(axes, node));
  const tolerances = spansOf(coordinates).map((span) => resolution * (span || 1));
  const groups = new Map<number, number[]>();
  closeEarlier(coordinates, periodicFlags(axes), tolerances).forEach((earlier, index) => {
    const first = earlier.find((other) => groups.has(other)) ?? index;
    groups.set(first, [...(groups.get(first) ?? []), index]);
  });
  return [...groups.values()];
}

/** Why these distinct nodes cannot be interpolated between; undefined if they can, or if there is just one. */
export function spanFault(axes: readonly GridAxis[], nodes: readonly number[][]): string | undefined {
  if (nodes.length === 1) return undefined;
  const coordinates = nodes.map((node) => toCoordinates(axes, node));
  const spans = spansOf(coordinates);
  const flat = spans.indexOf(0);
  if (flat >= 0)
    return `all nodes have ${axes[flat].name} = ${nodes[0][flat]}, so they are collinear or coplanar; remove that axis or add nodes`;
  const periodic = periodicFlags(axes);
  if (nodes.length <= axes.length && !periodic.includes(true))
    return `too few nodes: ${axes.length} axes need at least ${axes.length + 1}, and there are ${nodes.length}`;
  const rank = affineRank(
    coordinates.map((point) => point.map((value, k) => value / spans[k])),
    periodic,
    RESOLUTION,
  );
  return rank < axes.length
    ? `the nodes are ${rank === 1 ? "collinear" : "coplanar"}: they span ${rank} of ${axes.length} dimensions; remove an axis or add nodes`
    : undefined;
}

/** `nodes` are distinct and within their axes' domains. A `brief` space is quicker to build and slower to ask. */
export function buildSpace(axes: GridAxis[], nodes: number[][], brief = false): Space {
  const fault = spanFault(axes, nodes);
  if (fault) throw new IrfError("invalid-grid", fault);
  const points = nodes.map((node) => toCoordinates(axes, node));
  const periodic = periodicFlags(axes);
  const cells = buildCells(points, periodic, brief);
  const lattice = "ticks" in cells ? cells : findLattice(points, periodic);
  const spans = spansOf(points).map((span) => span || 1);
  const steps = spans.map(
    (span, k) => span / Math.max(1, (lattice?.ticks[k].length ?? nodes.length ** (1 / axes.length)) - 1),
  );
  const frame = spanningNodes(
    points.map((point) => point.map((value, k) => value / spans[k])),
    periodic,
    RESOLUTION,
  );
  const used = "simplices" in cells && nodes.length > 1 ? new Set(cells.simplices) : undefined;
  const lost = used && nodes.find((_, node) => !used.has(node));
  if (lost)
    throw new IrfError(
      "invalid-grid",
      `the node at ${lost.join(", ")} could not be triangulated; give the axes units in which their ranges are more alike`,
    );
  return { axes, nodes, points, spans, steps, cells, frame };
}

/** The least and greatest node on each axis. */
export function coverage({ axes, nodes }: Pick<Space, "axes" | "nodes">): Record<string, [number, number]> {
  return Object.fromEntries(axes.map(({ name }, k) => [name, extent(nodes.map((node) => node[k]))]));
}

export function outside(space: Space, values: readonly number[], advice: string): IrfError {
  const ranges = coverage(space);
  const asked = space.axes.map(({ name }, k) => `${name}=${rounded(values[k], 8)}`).join(", ");
  const covered = space.axes
    .map(({ name, period }) => (period ? `any ${name}` : `${name} ${ranges[name].join(" to ")}`))
    .join(" and ");
  const shape = space.axes.length > 1 ? ", within the convex hull of its nodes" : "";
  return new IrfError("outside-grid", `${asked} is outside the grid, which covers ${covered}${shape}. ${advice}`, {
    coverage: ranges,
  });
}

function checkMaxExtrapolation(space: Space, values: readonly number[], point: number[]): void {
  const { axes, cells } = space;
  if (axes.every((axis) => axis.max_extrapolation === undefined)) return;
  const closest = closestHullPoint(cells, point);
  axes.forEach((axis, k) => {
    const beyond = Math.abs(fromCoordinate(axis, point[k]) - fromCoordinate(axis, closest[k]));
    if (beyond > (axis.max_extrapolation ?? Infinity) + 1e-6) {
      throw outside(
        space,
        values,
        `It lies ${rounded(beyond, 4)} beyond the grid in ${axis.name}, and the manifest allows ${axis.max_extrapolation}.`,
      );
    }
  });
}

/** The weights for a point, given in the axes' units and order. With `nearest`, all weight goes to one node. `advise` words a refusal by `none`. */
export function locate(
  space: Space,
  values: readonly number[],
  extrapolation: NamedExtrapolation,
  nearest = false,
  advise = (): string => "To extrapolate, ask with extrapolation=nearest, simplex or visible-edges.",
): Location {
  const { axes, cells, points, spans } = space;
  for (let k = 0; k < axes.length; k++) {
    const fault = domainFault(axes[k], values[k]);
    if (fault) throw new IrfError("outside-grid", fault, { coverage: coverage(space) });
  }
  const point = toCoordinates(axes, values);
  const closest = (): Weight[] => [{ node: nearestNode(cells, point), weight: 1 }];
  const inside = interpolationWeights(cells, point);
  if (inside) return { weights: nearest ? closest() : inside, extrapolation: "none" };

  const single = points.length === 1;
  if (extrapolation === "none" || (single && extrapolation !== "nearest" && !nearest)) {
    throw outside(space, values, single ? "It has one node; ask with extrapolation=nearest." : advise());
  }
  // Beyond this, distances overflow and barycentric weights lose all their digits.
  if (!single && point.some((value, k) => !axes[k].period && Math.abs(value - points[0][k]) > 1e6 * spans[k]))
    throw outside(space, values, "That is too far out to extrapolate.");
  checkMaxExtrapolation(space, values, point);
  if (nearest || extrapolation === "nearest") return { weights: closest(), extrapolation: "nearest" };
  const weights = extrapolationWeights(cells, point, extrapolation, space.steps);
  const fault = conditionFault(space, point, weights);
  if (fault) throw outside(space, values, `${fault} Ask with extrapolation=nearest, or for a point nearer the grid.`);
  return { weights, extrapolation };
}

/** The named methods' simplices as node indices, for a map; each once, although a periodic mesh repeats them. None above two axes. */
export function mapSimplices({ axes, cells: mesh }: Space): number[][] | undefined {
  if (axes.length > 2 || !("simplices" in mesh)) return undefined;
  const byNodes = indices(simplexCount(mesh))
    .map((simplex) => cornersOf(mesh, simplex))
    .filter((corners) => corners.some((vertex) => vertex < mesh.nodeCount))
    .map((corners) => corners.map((vertex) => vertex % mesh.nodeCount).sort((a, b) => a - b));
  return [...new Map(byNodes.map((nodes) => [nodes.join(), nodes])).values()];
}
