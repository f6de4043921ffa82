// From an axis's own unit to the coordinate that is interpolated in.
import { RADIANS_PER_DEGREE, wrap } from "../../base/numbers.js";

interface TransformSpec {
  forward(value: number): number;
  inverse(coordinate: number): number;
  /** What a value must be, and the test for it. */
  domain?: [rule: string, holds: (value: number) => boolean];
}

const cos = (degrees: number): number => Math.cos(degrees * RADIANS_PER_DEGREE);
const acos = (value: number): number => Math.acos(Math.max(-1, Math.min(1, value))) / RADIANS_PER_DEGREE;

const TRANSFORMS = {
  identity: { forward: (value) => value, inverse: (coordinate) => coordinate },
  cos: { forward: cos, inverse: acos },
  sin: { forward: (degrees) => Math.sin(degrees * RADIANS_PER_DEGREE), inverse: (coordinate) => 90 - acos(coordinate) },
  sec: {
    forward: (degrees) => 1 / cos(degrees),
    inverse: (coordinate) => acos(1 / coordinate),
    domain: ["between -90 and 90 deg", (value) => Math.abs(value) < 90],
  },
  log: { forward: Math.log, inverse: Math.exp, domain: ["above 0", (value) => value > 0] },
  reciprocal: { forward: (value) => 1 / value, inverse: (coordinate) => 1 / coordinate },
} satisfies Record<string, TransformSpec>;

export type Transform = keyof typeof TRANSFORMS;
/** Those that a manifest may state. `reciprocal` is `auto`'s own, from cos(zenith) to air mass. */
export const TRANSFORM_NAMES: Transform[] = ["identity", "cos", "sin", "sec", "log"];

/** One dimension of a grid. */
export interface GridAxis {
  name: string;
  transform?: Transform;
  /** In the axis's unit; 360 for azimuth. */
  period?: number;
  unit?: string;
  /** How far beyond the grid an estimate may lie, in the axis's unit. */
  max_extrapolation?: number;
}

const DEFAULT_TRANSFORMS = new Map<string, Transform>([
  ["zenith", "cos"],
  ["b_delta", "sin"],
]);

// Without these a transform would fold an impossible angle, such as zenith 330, onto a real one.
const NAMED_DOMAINS = new Map<string, TransformSpec["domain"]>([
  ["zenith", ["at least 0 and below 90 deg", (value) => value >= 0 && value < 90]],
  ["b_delta", ["from 0 to 180 deg", (value) => value >= 0 && value <= 180]],
]);

export function transformOf(axis: GridAxis): Transform {
  return axis.transform ?? (axis.period ? undefined : DEFAULT_TRANSFORMS.get(axis.name)) ?? "identity";
}

/** Why `value` cannot be on this axis; undefined if it can. */
export function domainFault(axis: GridAxis, value: number): string | undefined {
  if (!Number.isFinite(value)) return `${axis.name} must be a finite number`;
  const spec: TransformSpec = TRANSFORMS[transformOf(axis)];
  const fault = (domain: TransformSpec["domain"]): string | undefined =>
    domain && !domain[1](value) ? `${axis.name} must be ${domain[0]}, not ${value}` : undefined;
  return fault(NAMED_DOMAINS.get(axis.name)) ?? fault(spec.domain);
}

/** A periodic axis becomes an angle in [0, 2π). */
export function toCoordinate(axis: GridAxis, value: number): number {
  return axis.period
    ? (wrap(value, axis.period) / axis.period) * 2 * Math.PI
    : TRANSFORMS[transformOf(axis)].forward(value);
}

export function fromCoordinate(axis: GridAxis, coordinate: number): number {
  return axis.period ? (coordinate / (2 * Math.PI)) * axis.period : TRANSFORMS[transformOf(axis)].inverse(coordinate);
}

/** Of the values that have this coordinate, the nearest to `value`: cos and sin have two in each turn. */
export function fromCoordinateNear(axis: GridAxis, coordinate: number, value: number): number {
  const first = fromCoordinate(axis, coordinate);
  const transform = transformOf(axis);
  if (axis.period || !["cos", "sin", "sec"].includes(transform)) return first;
  const [a, b] = [first, (transform === "sin" ? 180 : 0) - first].map(
    (angle) => angle + 360 * Math.round((value - angle) / 360),
  );
  return Math.abs(b - value) < Math.abs(a - value) ? b : a;
}

export function toCoordinates(axes: readonly GridAxis[], values: readonly number[]): number[] {
  return axes.map((axis, k) => toCoordinate(axis, values[k]));
}
