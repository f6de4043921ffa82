// How far beyond the hull `extrapolation=auto` goes.
import { clamp, extent, RADIANS_PER_DEGREE, rounded, sum } from "../../base/numbers.js";
import { fromCoordinate, fromCoordinateNear, transformOf, type GridAxis } from "./axes.js";
import { nearestHullPoint, scaled, type SmoothSpace } from "./smooth-space.js";
import { spacingAt } from "./step.js";

/** A ratio of air masses, either way. The threshold then moves by a factor of under 2, which a shift still describes. */
const AIR_MASS_REACH = 1.25;
/** Of the nearby spacing, on axes without such physics: no further from a node than a point between two can be. */
const SPACING_REACH = 0.5;
/** Relative. A stated end of the reach is within it. */
const ROUNDING = 1 + 1e-5;

const isZenith = ({ name, period }: GridAxis): boolean => name === "zenith" && !period;
const cos = (degrees: number): number => Math.cos(degrees * RADIANS_PER_DEGREE);
const acos = (value: number): number => Math.acos(Math.min(value, 1)) / RADIANS_PER_DEGREE;

/** Why a point is out of reach; undefined if it is not. The space has two or more nodes. */
export function reachFault(space: SmoothSpace, values: readonly number[]): string | undefined {
  const { values: from, cell } = nearestHullPoint(space, values, () => []);
  const [start, end] = [from, values].map((place) => scaled(space.scaling, place));
  for (const [k, axis] of space.scaling.axes.entries()) {
    if (axis.period || from[k] === values[k]) continue;
    const edge = `the grid's edge (${axis.name} ${rounded(from[k], 5)})`;
    if (isZenith(axis)) {
      const ratio = cos(from[k]) / cos(values[k]);
      if (Math.max(ratio, 1 / ratio) > AIR_MASS_REACH * ROUNDING)
        return `its air mass and that at ${edge} differ by a factor of ${rounded(Math.max(ratio, 1 / ratio), 4)}, and the limit is ${AIR_MASS_REACH}`;
    } else {
      const spacing = sum(cell.corners.map(({ node, weight }) => weight * spacingAt(space, node, k)));
      const share = Math.abs(end[k] - start[k]) / spacing;
      if (!(share <= SPACING_REACH * ROUNDING))
        return `it lies ${rounded(share, 3)} node spacings beyond ${edge}, and the limit is ${SPACING_REACH}`;
    }
  }
  return undefined;
}

/** The least and greatest value within reach on axis k, from its outermost `nodes`; `max_extrapolation` included. */
export function reachAlong(space: SmoothSpace, nodes: readonly number[][], k: number): [number, number] {
  const { axes, low, factor } = space.scaling;
  const axis = axes[k];
  const [least, most] = extent(nodes.map((node) => node[k]));
  if (axis.period) return [0, axis.period];
  if (nodes.length === 1) return [least, most];
  const coordinates = space.points.map((point) => point[k]);
  const ends = isZenith(axis)
    ? [acos(cos(least) * AIR_MASS_REACH), acos(cos(most) / AIR_MASS_REACH)]
    : extent(coordinates).map((end, side) => {
        const node = coordinates.indexOf(end);
        const beyond = low[k] + (end + (side ? 1 : -1) * SPACING_REACH * spacingAt(space, node, k)) / factor[k];
        return transformOf(axis) === "sec"
          ? fromCoordinate(axis, Math.max(beyond, 1))
          : fromCoordinateNear(axis, beyond, nodes[node][k]);
      });
  const allowed = axis.max_extrapolation ?? Infinity;
  const lowest = axis.name === "b_delta" ? Math.max(least - allowed, 0) : least - allowed;
  const [first, last] = extent([least, most, ...ends]).map((end) => rounded(clamp(end, lowest, most + allowed), 8));
  return [first, last];
}
