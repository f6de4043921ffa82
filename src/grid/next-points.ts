// Where more simulations would help most.
import { checkpoint } from "../base/checkpoint.js";
import { rounded, sum, wrap, RADIANS_PER_DEGREE } from "../base/numbers.js";
import { fromCoordinate } from "../interpolation/geometry/axes.js";
import { gapsAt } from "../interpolation/geometry/gaps.js";
import { scaled } from "../interpolation/geometry/smooth-space.js";
import type { Point } from "../irf/gadf/position.js";
import type { GeomagneticField } from "../sky/site.js";
import { gridCell } from "./auto.js";
import { expectedError } from "./expected-error.js";
import { componentsOf, type Grid } from "./grid.js";
import { valuesOn } from "./nodes.js";
import { CUT_EFFICIENCY } from "./stated.js";

/** Of more places than this, evenly spaced ones stand for the rest. */
const MOST_PLACES = 500;

export interface NextPoint {
  point: Point;
  /** The share of the mean expected error that it takes away, after the points before it. */
  expected_gain: number;
  /** In deg, on a grid over zenith and b_delta: a pointing that has these two. */
  azimuth?: number;
}

export interface NextOptions {
  /** Values of axes that all points keep. */
  held?: Point;
  /** Where the grid will be used, each with its time. Default: everywhere between the nodes. */
  uses?: readonly { point: Point; weight: number }[];
  count?: number;
}

function gapPoints({ space: { axes, cells, points } }: Grid): Point[] {
  const gaps = points.flatMap((point, position) => gapsAt(cells, position, point));
  return gaps.map((gap) =>
    Object.fromEntries(
      axes.map((axis, k) => {
        const value = fromCoordinate(axis, gap[k]);
        return [axis.name, axis.period ? wrap(value, axis.period) : value];
      }),
    ),
  );
}

/** `geomagneticAngle` solved for the azimuth, at b_delta or its supplement. NaN if no pointing has that angle. */
function azimuthFor({ zenith, b_delta: angle }: Point, { declination, inclination }: GeomagneticField): number {
  const [z, b, i] = [zenith, angle, inclination].map((degrees) => degrees * RADIANS_PER_DEGREE);
  const cosines = [1, -1].map((sign) => (Math.sin(i) * Math.cos(z) - sign * Math.cos(b)) / (Math.cos(i) * Math.sin(z)));
  const cosine = cosines.find((value) => Math.abs(value) <= 1) ?? NaN;
  return rounded(wrap(declination + Math.acos(cosine) / RADIANS_PER_DEGREE, 360), 4);
}

/** Events are cut after they are simulated, so a new point takes one of the cuts that there are. */
function simulable({ space: { axes, nodes } }: Grid, point: Point, held: Point): Point {
  const own = axes.map(({ name }, k): [string, number] => {
    const nearer = (a: number, b: number): number => (Math.abs(b - point[name]) < Math.abs(a - point[name]) ? b : a);
    const isCut = CUT_EFFICIENCY.test(name) && axes.length > 1;
    return [name, held[name] ?? (isCut ? nodes.map((node) => node[k]).reduce(nearer) : rounded(point[name], 4))];
  });
  return Object.fromEntries(own);
}

function thinned<Item>(items: readonly Item[]): Item[] {
  const stride = Math.ceil(items.length / MOST_PLACES);
  return items.filter((_, index) => index % stride === 0);
}

/**
 * The best first. A node at distance d from a place of remoteness r leaves √(d / 2r) of its error, which on a line is
 * within a quarter of what the new cells would give.
 */
export function nextPoints(grid: Grid, { held = {}, uses, count = 3 }: NextOptions = {}): NextPoint[] {
  const { space, smooth, manifest } = grid;
  const gaps = thinned(gapPoints(grid)).map((point) => simulable(grid, point, held));
  const placeOf = (point: Point): number[] => scaled(smooth.scaling, valuesOn(space.axes, point));
  const apart = (a: number[], b: number[]): number =>
    Math.hypot(
      ...a.map((value, k) =>
        space.axes[k].period ? Math.PI - Math.abs(Math.PI - wrap(value - b[k], 2 * Math.PI)) : value - b[k],
      ),
    );
  const needs = thinned(uses ?? gaps.map((point) => ({ point, weight: 1 }))).map(({ point, weight }) => {
    checkpoint();
    const cell = gridCell(grid, point);
    // `linear`'s error grows with the gap, also where the templates around it happen to agree.
    const error = expectedError(grid, componentsOf(grid)[0], "linear", point, cell) ?? cell.remoteness;
    return { point, at: placeOf(point), remoteness: cell.remoteness, error: weight * error };
  });
  const field =
    ["zenith", "b_delta"].every((name) => space.axes.some((axis) => axis.name === name)) && manifest.geomagnetic;
  const candidates = [...gaps, ...(uses ? needs.map(({ point }) => simulable(grid, point, held)) : [])]
    .map((point) => ({ point, at: placeOf(point), azimuth: field ? azimuthFor(point, field) : undefined }))
    .filter(({ azimuth }) => !Number.isNaN(azimuth));
  const left = ({ at, remoteness }: (typeof needs)[number], node: number[]): number =>
    remoteness > 0 ? Math.min(Math.sqrt(apart(at, node) / (2 * remoteness)), 1) : 1;

  const [total, chosen] = [sum(needs.map(({ error }) => error)), [] as NextPoint[]];
  while (chosen.length < count) {
    const gains = candidates.map(({ at }) => sum(needs.map((need) => need.error * (1 - left(need, at)))));
    const best = gains.indexOf(Math.max(...gains));
    if (!(gains[best] > 0)) break;
    const { point, at, azimuth } = candidates[best];
    chosen.push({ point, expected_gain: rounded(gains[best] / total, 3), ...(azimuth !== undefined && { azimuth }) });
    for (const need of needs) {
      const share = left(need, at);
      need.error *= share;
      need.remoteness *= share;
    }
  }
  return chosen;
}
