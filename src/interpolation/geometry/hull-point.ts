// The nearest point of a convex hull, without its faces: Wolfe's method, in any dimension.
import { inUnitCube, unitVertex, type Cloud } from "./cloud.js";
import { difference, dot, removeParts } from "./matrix.js";
import type { Weight } from "./weights.js";

interface HullPoint {
  /** Positive, of at most d + 1 vertices in general position. */
  weights: Weight[];
  /** The way to it from the point that was asked for, and that way's length. */
  way: number[];
  apart: number;
}

/** Of the cloud's longest side; less is rounding. */
const ROUNDING = 1e-14;
/** Of its shortest side. A point this near to a flat lies in it, so that the corners that are held are never nearly flat. */
const IN_FLAT = 5e-10;
/** Each round comes nearer, and a few times d are usual. */
const MOST_ROUNDS = 200;

/** The point of the corners' flat that is nearest to the origin, and its weights; undefined if one corner is in the others' flat. */
function nearestInFlat(
  [first, ...others]: number[][],
  least: number,
): { foot: number[]; shares: number[] } | undefined {
  const directions: number[][] = [];
  const parts: number[][] = [];
  for (const corner of others) {
    const edge = difference(corner, first);
    const along = removeParts(edge, directions);
    const length = Math.sqrt(dot(edge, edge));
    if (length <= least) return undefined;
    directions.push(edge.map((value) => value / length));
    parts.push([...along, length]);
  }
  const foot = [...first];
  const shares = removeParts(foot, directions).map((part) => -part);
  for (let edge = shares.length - 1; edge >= 0; edge--) {
    shares[edge] /= parts[edge][edge];
    for (let k = 0; k < edge; k++) shares[k] -= shares[edge] * parts[edge][k];
  }
  return { foot, shares: [shares.reduce((rest, share) => rest - share, 1), ...shares] };
}

/** The vertex of the rim that lies furthest against a direction in the unit cube. */
function lowestVertex({ unit, rim, dimension }: Cloud, direction: readonly number[]): number {
  let [best, least] = [0, Infinity];
  for (let index = 0; index < rim.length; index++) {
    const vertex = rim[index];
    let height = 0;
    for (let k = 0, at = vertex * dimension; k < dimension; k++) height += direction[k] * unit[at + k];
    if (height < least) {
      best = vertex;
      least = height;
    }
  }
  return best;
}

/**
 * The hull's point nearest to `point`. Distances are taken with the bounding box's sides in the proportions of `sides`, the
 * longest 1; by default a cube.
 */
export function nearestInHull(cloud: Cloud, point: readonly number[], sides = point.map(() => 1)): HullPoint {
  const longest = Math.max(...sides);
  const least = Math.max(ROUNDING, (IN_FLAT * Math.min(...sides)) / longest);
  const stretched = (vector: number[]): number[] => vector.map((value, k) => (value * sides[k]) / longest);
  const target = inUnitCube(cloud, point);
  const seen = (vertex: number): number[] => stretched(difference(unitVertex(cloud, vertex), target));
  let held = [{ node: cloud.rim[0], weight: 1, corner: seen(cloud.rim[0]) }];
  let foot = held[0].corner;
  for (let round = 0; round < MOST_ROUNDS && held.length <= cloud.dimension; round++) {
    const apart = Math.sqrt(dot(foot, foot));
    const node = lowestVertex(cloud, stretched(foot));
    const corner = seen(node);
    if (apart <= least || dot(foot, difference(held[0].corner, corner)) <= ROUNDING * apart) break;
    // Move towards the nearest point of the larger flat, and let go of each corner whose weight runs out on the way.
    let trial = [...held, { node, weight: 0, corner }];
    const solve = (): ReturnType<typeof nearestInFlat> =>
      nearestInFlat(
        trial.map((entry) => entry.corner),
        least,
      );
    let flat = solve();
    while (flat?.shares.some((share) => share <= 0)) {
      const { shares } = flat;
      const ways = trial.map(({ weight }, at) => (shares[at] > 0 ? Infinity : weight / (weight - shares[at]) || 0));
      const way = Math.min(...ways);
      trial = trial
        .map((entry, at) => ({ ...entry, weight: Math.max(0, entry.weight + way * (shares[at] - entry.weight)) }))
        .toSpliced(ways.indexOf(way), 1);
      flat = solve();
    }
    if (!flat || trial[trial.length - 1].node !== node) break;
    const { shares } = flat;
    held = trial.map((entry, at) => ({ ...entry, weight: shares[at] }));
    foot = flat.foot;
  }
  return { weights: held.map(({ node, weight }) => ({ node, weight })), way: foot, apart: Math.sqrt(dot(foot, foot)) };
}

/** The rim without the vertices inside the hull. It grows from `start` until it holds each vertex in turn. */
export function thinnedRim(cloud: Cloud, start: readonly number[]): Int32Array {
  const part = { ...cloud, rim: Int32Array.from(start) };
  for (const vertex of cloud.rim) {
    while (!part.rim.includes(vertex)) {
      const { way, apart } = nearestInHull(part, cloud.vertices[vertex]);
      if (apart <= IN_FLAT) break;
      const outermost = lowestVertex(cloud, way);
      const grown = new Int32Array(part.rim.length + 1);
      grown.set(part.rim);
      grown[part.rim.length] = part.rim.includes(outermost) ? vertex : outermost;
      part.rim = grown;
    }
  }
  return part.rim;
}
