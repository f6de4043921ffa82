// How far beyond the hull `extrapolation=auto` goes.
import { clamp, extent, rounded, sum } from "../../base/numbers.js";
import { airMassOf, isAboveHorizon, valueAtAirMass } from "./air-mass.js";
import { fromCoordinate, fromCoordinateNear, transformOf } from "./axes.js";
import { nearestHullPoint, SCALED_RANGE, scaled, type SmoothSpace } from "./smooth-space.js";
import { spacingAt } from "./step.js";
import type { Weight } from "./weights.js";

/** A ratio of air masses, either way. The threshold then moves by a factor of under 2, which a shift still describes. */
const AIR_MASS_REACH = 1.25;
/** Of the nearby spacing, on axes without such physics: no further from a node than a point between two can be. */
const SPACING_REACH = 0.5;
/** Of the axis's range. That is the reach of three even nodes, which more nodes must not shorten. */
const RANGE_REACH = 0.25;
/** Relative. A stated end of the reach is within it. */
const ROUNDING = 1 + 1e-5;

/** In scaled coordinates, along an axis that is not the zenith. */
function reachFrom(space: SmoothSpace, corners: readonly Weight[], k: number): number {
  const spacing = sum(corners.map(({ node, weight }) => weight * spacingAt(space, node, k)));
  return Math.max(SPACING_REACH * spacing, RANGE_REACH * SCALED_RANGE);
}

/** Why a point is out of reach; undefined if it is not. The space has two or more nodes. */
export function reachFault(space: SmoothSpace, values: readonly number[]): string | undefined {
  const { axes, zenith } = space.scaling;
  if (zenith && !isAboveHorizon(zenith, values[zenith.index]))
    return `no direction above the horizon has ${zenith.axis.name} ${rounded(values[zenith.index], 5)}`;
  const { values: from, cell } = nearestHullPoint(space, values, () => []);
  const [start, end] = [from, values].map((place) => scaled(space.scaling, place));
  for (const [k, axis] of axes.entries()) {
    if (axis.period || from[k] === values[k]) continue;
    const edge = `the grid's edge (${axis.name} ${rounded(from[k], 5)})`;
    if (k === zenith?.index) {
      const ratio = airMassOf(zenith, values[k]) / airMassOf(zenith, from[k]);
      if (Math.max(ratio, 1 / ratio) > AIR_MASS_REACH * ROUNDING)
        return `its air mass and that at ${edge} differ by a factor of ${rounded(Math.max(ratio, 1 / ratio), 4)}, and the limit is ${AIR_MASS_REACH}`;
    } else {
      const [step, reach] = [Math.abs(end[k] - start[k]), reachFrom(space, cell.corners, k)];
      const share = (length: number): string => `${rounded((100 * length) / SCALED_RANGE, 3)}%`;
      if (!(step <= reach * ROUNDING))
        return `it lies ${share(step)} of the axis's range beyond ${edge}, and the limit is ${share(reach)}`;
    }
  }
  return undefined;
}

/** The least and greatest value within reach on axis k, from its outermost `nodes`; `max_extrapolation` included. */
export function reachAlong(space: SmoothSpace, nodes: readonly number[][], k: number): [number, number] {
  const { axes, low, factor, zenith } = space.scaling;
  const axis = axes[k];
  const [least, most] = extent(nodes.map((node) => node[k]));
  if (axis.period) return [0, axis.period];
  if (nodes.length === 1) return [least, most];
  const coordinates = space.points.map((point) => point[k]);
  const ends =
    k === zenith?.index
      ? extent([least, most].map((value) => airMassOf(zenith, value))).map((airMass, side) =>
          valueAtAirMass(zenith, airMass * AIR_MASS_REACH ** (side ? 1 : -1)),
        )
      : extent(coordinates).map((end, side) => {
          const node = coordinates.indexOf(end);
          const beyond = low[k] + (end + (side ? 1 : -1) * reachFrom(space, [{ node, weight: 1 }], k)) / factor[k];
          return transformOf(axis) === "sec"
            ? fromCoordinate(axis, Math.max(beyond, 1))
            : fromCoordinateNear(axis, beyond, nodes[node][k]);
        });
  const allowed = axis.max_extrapolation ?? Infinity;
  const lowest = axis.name === "b_delta" ? Math.max(least - allowed, 0) : least - allowed;
  const [first, last] = extent([least, most, ...ends]).map((end) => rounded(clamp(end, lowest, most + allowed), 8));
  return [first, last];
}
