import { nearlyEqual } from "../base/numbers.js";

/** gammapy's names. `energy` is reconstructed energy. */
export type AxisName = "energy_true" | "energy" | "migra" | "offset" | "rad" | "fov_lon" | "fov_lat";

export const AXIS_UNITS: Record<AxisName, string> = {
  energy_true: "TeV",
  energy: "TeV",
  migra: "",
  offset: "deg",
  rad: "deg",
  fov_lon: "deg",
  fov_lat: "deg",
};

/**
 * One axis of a table, ascending, in `AXIS_UNITS`. Where `lo` equals `hi` it holds nodes, not bins.
 * Replace an axis, never change it: tables share their axes, and what follows from one is cached by its identity.
 */
export interface Axis {
  name: AxisName;
  lo: Float64Array;
  hi: Float64Array;
}

export function axisFromEdges(name: AxisName, edges: ArrayLike<number>): Axis {
  const all = Float64Array.from(edges);
  return { name, lo: all.slice(0, -1), hi: all.slice(1) };
}

export function isEnergy(axis: Axis): boolean {
  return axis.name === "energy_true" || axis.name === "energy";
}

export function hasNodes(axis: Axis): boolean {
  return axis.lo.every((lo, index) => lo === axis.hi[index]);
}

function midpoint(axis: Axis, a: number, b: number): number {
  return isEnergy(axis) ? Math.sqrt(a * b) : (a + b) / 2;
}

/**
 * Bin centres: geometric for energy, arithmetic otherwise. An energy bin that
 * starts at 0 or ends at infinity counts as being as wide as its neighbour.
 */
export function axisCenters(axis: Axis): Float64Array {
  const { lo, hi } = axis;
  const ratioOf = (bin: number): number => (Number.isFinite(hi[bin] / lo[bin]) ? hi[bin] / lo[bin] : 10);
  return lo.map((low, bin) => {
    const open = isEnergy(axis) && low === 0;
    if (hi[bin] === Infinity) return open ? 1 : low * Math.sqrt(ratioOf(bin - 1));
    return open ? hi[bin] / Math.sqrt(ratioOf(bin + 1)) : midpoint(axis, low, hi[bin]);
  });
}

/** n + 1 edges. Between nodes, and across gaps between bins, an edge lies half way. */
export function axisEdges(axis: Axis): Float64Array {
  const { lo, hi } = axis;
  const count = lo.length;
  const edges = new Float64Array(count + 1);
  edges.set(lo);
  edges[count] = hi[count - 1];
  for (let bin = 1; bin < count; bin++)
    if (!nearlyEqual(hi[bin - 1], lo[bin])) edges[bin] = midpoint(axis, hi[bin - 1], lo[bin]);
  if (count > 1 && hasNodes(axis)) {
    const mirror = (node: number, edge: number): number => (isEnergy(axis) ? (node * node) / edge : 2 * node - edge);
    edges[0] = mirror(lo[0], edges[1]);
    edges[count] = mirror(lo[count - 1], edges[count - 1]);
    if (!axis.name.startsWith("fov")) edges[0] = Math.max(edges[0], 0);
  }
  return edges;
}

/** The size below which two positions on an axis cannot be told apart by float32 rounding alone. */
export function roundingScale(axis: Axis): number {
  return isEnergy(axis) ? 0 : Math.max(Math.abs(axis.lo[0]), Math.abs(axis.lo[axis.lo.length - 1]));
}

/** How two axes differ beyond float32 rounding; undefined if they do not. */
export function axisDifference(a: Axis, b: Axis): string | undefined {
  if (a.name !== b.name) return `axis ${a.name} against ${b.name}`;
  if (a.lo.length !== b.lo.length) return `${a.lo.length} ${a.name} bins against ${b.lo.length}`;
  const scale = roundingScale(a);
  const bin = a.lo.findIndex(
    (lo, index) => !nearlyEqual(lo, b.lo[index], scale) || !nearlyEqual(a.hi[index], b.hi[index], scale),
  );
  const span = ({ lo, hi }: Axis): string => `${lo[bin].toPrecision(7)} to ${hi[bin].toPrecision(7)}`;
  return bin < 0
    ? undefined
    : `${a.name} bin ${bin + 1} is ${span(a)} against ${span(b)} ${AXIS_UNITS[a.name]}`.trimEnd();
}
