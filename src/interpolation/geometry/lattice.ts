// Rectangular grids: a point is located axis by axis, and its cell is split by rule or not at all.
import { clamp, intervalOf } from "../../base/numbers.js";
import { NEGLIGIBLE, type Weight } from "./weights.js";

export interface Lattice {
  /** For each axis, its distinct coordinates, ascending. */
  ticks: number[][];
  periodic: boolean[];
  /** The node at each crossing, or -1 at a hole; the last axis runs fastest. */
  nodeAt: number[];
}

/** A node, and where it lies as seen from some point: across a periodic seam, that is not its own position. */
export interface Neighbour {
  node: number;
  offset: number[];
}

interface Bracket {
  lower: number;
  upper: number;
  toLower: number;
  toUpper: number;
  /** Below 0 or above 1 outside the lattice. */
  share: number;
}

const TURN = 2 * Math.PI;
/** Nodes that fill less of their crossings are scattered. */
const LEAST_FILLED = 0.5;

function tickOf(ticks: number[], value: number): number {
  const below = intervalOf(ticks, value);
  return value - ticks[below] < ticks[below + 1] - value ? below : below + 1;
}

function crossing({ ticks }: Pick<Lattice, "ticks">, steps: number[]): number {
  return steps.reduce((index, step, k) => index * ticks[k].length + step, 0);
}

/** The lattice that distinct points (n, d) fill, perhaps with holes, if they do. */
export function findLattice(points: readonly number[][], periodic: boolean[]): Lattice | undefined {
  const ticks = periodic.map((_, k) => {
    const values = [...new Set(points.map((point) => point[k]))].sort((a, b) => a - b);
    const least = (NEGLIGIBLE * (values[values.length - 1] - values[0])) / TURN;
    return values.filter((value, index) => index === 0 || value - values[index - 1] > least);
  });
  const crossings = ticks.reduce((count, { length }) => count * length, 1);
  if (ticks.some(({ length }) => length < 2) || points.length < LEAST_FILLED * crossings) return undefined;
  const nodeAt = new Array<number>(crossings).fill(-1);
  points.forEach(
    (point, node) =>
      (nodeAt[
        crossing(
          { ticks },
          point.map((value, k) => tickOf(ticks[k], value)),
        )
      ] = node),
  );
  return { ticks, periodic, nodeAt };
}

export function isComplete({ nodeAt }: Lattice): boolean {
  return !nodeAt.includes(-1);
}

/** The nodes that do not lie between two neighbours. Only they can be corners of the hull. */
export function latticeRim({ ticks, nodeAt }: Lattice): Set<number> {
  const strides = ticks.map((_, k) => ticks.slice(k + 1).reduce((stride, { length }) => stride * length, 1));
  const between = (at: number): boolean =>
    strides.some((stride, k) => {
      const step = Math.floor(at / stride) % ticks[k].length;
      return step > 0 && step < ticks[k].length - 1 && nodeAt[at - stride] >= 0 && nodeAt[at + stride] >= 0;
    });
  return new Set(nodeAt.filter((node, at) => node >= 0 && !between(at)));
}

/** The nearest point within the lattice's ranges. */
export function intoLattice({ ticks, periodic }: Lattice, point: readonly number[]): number[] {
  return point.map((value, k) => (periodic[k] ? value : clamp(value, ticks[k][0], ticks[k][ticks[k].length - 1])));
}

/** Where a coordinate lies along axis k: between which two ticks, how far from each, and its share of the way. */
function bracket({ ticks: all, periodic }: Lattice, k: number, coordinate: number): Bracket {
  const ticks = all[k];
  const last = ticks.length - 1;
  const value = periodic[k] && coordinate < ticks[0] ? coordinate + TURN : coordinate;
  const seam = periodic[k] && value > ticks[last];
  const lower = seam ? last : intervalOf(ticks, value);
  const low = ticks[lower];
  const high = seam ? ticks[0] + TURN : ticks[lower + 1];
  const share = (value - low) / (high - low);
  return { lower, upper: seam ? 0 : lower + 1, toLower: low - value, toUpper: high - value, share };
}

/** The corners of the cell that holds `point`, with multilinear weights. */
export function latticeCorners(lattice: Lattice, point: readonly number[]): (Neighbour & Weight)[] {
  const brackets = point.map((coordinate, k) => bracket(lattice, k, coordinate));
  const corners: (Neighbour & Weight)[] = [];
  // Each bit of `sides` picks the lower or the upper tick of one axis.
  for (let sides = 0; sides < 1 << point.length; sides++) {
    const offset: number[] = [];
    let crossing = 0;
    let weight = 1;
    for (let k = 0; k < point.length; k++) {
      const { lower, upper, toLower, toUpper, share } = brackets[k];
      const isUpper = (sides >> (point.length - 1 - k)) & 1;
      const part = clamp(isUpper ? share : 1 - share, 0, 1);
      weight *= part > NEGLIGIBLE ? part : 0;
      crossing = crossing * lattice.ticks[k].length + (isUpper ? upper : lower);
      offset.push(isUpper ? toUpper : toLower);
    }
    if (weight > 0) corners.push({ node: lattice.nodeAt[crossing], weight, offset });
  }
  return corners;
}

/**
 * The corners of the simplex that holds `point`, without those of no weight. Outside the lattice it is the nearest
 * cell's, and some weights are negative. A cell is split along its diagonal (Kuhn's rule): walk from its lowest corner to
 * its highest, one axis at a time, first along the axis in which the point has come furthest.
 *
 *     +-------c      x has come 0.7 of the way to the right and 0.2 of the way up,
 *     |     / |      so the walk is a, b, c, with the weights
 *     |   /   |      a: 1 - 0.7     b: 0.7 - 0.2     c: 0.2
 *     | /   x |
 *     a-------b
 */
export function latticeSimplex(lattice: Lattice, point: readonly number[]): (Neighbour & Weight)[] {
  const brackets = point.map((coordinate, k) => bracket(lattice, k, coordinate));
  const order = point.map((_, k) => k).sort((a, b) => brackets[b].share - brackets[a].share);
  const steps = brackets.map(({ lower }) => lower);
  const offset = brackets.map(({ toLower }) => toLower);
  const corners: (Neighbour & Weight)[] = [];
  let rest = 1;
  const visit = (weight: number): void => {
    if (Math.abs(weight) > NEGLIGIBLE)
      corners.push({ node: lattice.nodeAt[crossing(lattice, steps)], weight, offset: [...offset] });
  };
  for (const k of order) {
    visit(rest - brackets[k].share);
    ({ share: rest, upper: steps[k], toUpper: offset[k] } = brackets[k]);
  }
  visit(rest);
  return corners;
}

/** Outside a complete lattice: its nearest point, plus along each axis the slope across the last cell. It has no jumps. */
export function latticeSlopeWeights(lattice: Lattice, point: readonly number[]): Weight[] {
  const foot = intoLattice(lattice, point);
  const at = (place: number[], factor: number): Weight[] =>
    latticeSimplex(lattice, place).map(({ node, weight }) => ({ node, weight: factor * weight }));
  const slopes = lattice.ticks.flatMap((ticks, k) => {
    if (point[k] === foot[k]) return [];
    const inner = ticks[point[k] < foot[k] ? 1 : ticks.length - 2];
    const stepsOut = (point[k] - foot[k]) / (foot[k] - inner);
    return [...at(foot, stepsOut), ...at(foot.with(k, inner), -stepsOut)];
  });
  return [...at(foot, 1), ...slopes];
}

/** The middle of the cell whose lowest corner is the node at `point`, if there is one. */
export function middleAbove({ ticks: all, periodic }: Lattice, point: readonly number[]): number[] | undefined {
  const middle = all.map((ticks, k) => {
    const next = ticks.at(tickOf(ticks, point[k]) + 1) ?? (periodic[k] ? ticks[0] + TURN : NaN);
    return (point[k] + next) / 2;
  });
  return middle.includes(NaN) ? undefined : middle;
}

/** The nodes on the grid line along axis k through `point`, with one-dimensional offsets. On a periodic line, the point and its two neighbours. */
export function latticeLine(lattice: Lattice, point: readonly number[], k: number): Neighbour[] {
  const steps = point.map((value, axis) => tickOf(lattice.ticks[axis], value));
  const ticks = lattice.ticks[k];
  const along =
    lattice.periodic[k] && ticks.length > 2 ? [steps[k] - 1, steps[k], steps[k] + 1] : ticks.map((_, step) => step);
  const start = crossing(lattice, steps.with(k, 0));
  const stride = crossing(lattice, steps.with(k, 1)) - start;
  return along.map((step) => {
    const turns = Math.floor(step / ticks.length);
    const own = step - turns * ticks.length;
    return {
      node: lattice.nodeAt[start + own * stride],
      offset: [ticks[own] + turns * TURN - point[k]],
    };
  });
}
