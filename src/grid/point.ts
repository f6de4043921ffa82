// A requested point against a grid: its names, and the choice between twin nodes.
import { IrfError } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import { coverage } from "../interpolation/geometry/space.js";
import type { Weight } from "../interpolation/geometry/weights.js";
import type { Point } from "../irf/gadf/position.js";
import { hasTwins, type Grid } from "./grid.js";
import { azimuthSeparation } from "./nodes.js";

/** The axes, and `azimuth` where it may choose between twins. */
export function pointNames(grid: Grid): string[] {
  const names = grid.space.axes.map(({ name }) => name);
  return !names.includes("azimuth") && (hasTwins(grid) || names.includes("b_delta")) ? [...names, "azimuth"] : names;
}

/** "zenith (20 to 60), azimuth (0 to 180)" */
export function describeAxes(grid: Grid): string {
  return Object.entries(coverage(grid.space))
    .map(([name, range]) => `${name} (${range.join(" to ")})`)
    .join(", ");
}

export function checkPoint(grid: Grid, point: Point): void {
  const names = pointNames(grid);
  for (const name in point) {
    if (!names.includes(name))
      throw new IrfError(
        "invalid-parameter",
        `"${name}" is not an axis of this grid; its axes are ${describeAxes(grid)}`,
      );
    if (!Number.isFinite(point[name])) throw new IrfError("invalid-parameter", `${name} must be a finite number`);
  }
  const missing = grid.space.axes.find(({ name }) => !(name in point));
  if (missing)
    throw new IrfError("invalid-parameter", `${missing.name} is missing; this grid's axes are ${describeAxes(grid)}`);
}

/** The node that stands for a position: the twin nearest in azimuth. Without an azimuth, all of them. */
export function twinsFor(grid: Pick<Grid, "positions" | "nodes">, position: number, point: Point): number[] {
  const twins = grid.positions[position];
  if (twins.length === 1 || !("azimuth" in point)) return twins;
  const apart = (node: number): number => azimuthSeparation(grid.nodes[node].point.azimuth, point.azimuth);
  return [twins.reduce((a, b) => (apart(b) < apart(a) ? b : a))];
}

/** Weights by position as weights by node. */
export function resolveTwins<T extends Weight>(
  grid: Pick<Grid, "positions" | "nodes">,
  weights: readonly T[],
  point: Point,
): readonly T[] {
  if (!hasTwins(grid)) return weights;
  return weights.flatMap((entry) =>
    twinsFor(grid, entry.node, point).map((node, _, twins) => ({
      ...entry,
      node,
      weight: entry.weight / twins.length,
    })),
  );
}

export function twinWarnings(grid: Grid, weights: readonly Weight[], point: Point): Warning[] {
  const open = hasTwins(grid) && weights.some(({ node }) => twinsFor(grid, node, point).length > 1);
  return open ? [warning("twins-averaged", "twin nodes were averaged; give azimuth to take the nearer one")] : [];
}
