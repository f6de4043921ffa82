// Where a position lies in a table, by gammapy's conventions: values hold at the bin centres or nodes, and run
// linearly between them (in ln E for energy) and on to the axis's outer edges.
import { IrfError } from "../../base/errors.js";
import { clamp, intervalOf, nearlyEqual, rounded } from "../../base/numbers.js";
import { AXIS_UNITS, axisCenters, axisEdges, isEnergy, type Axis } from "../axis.js";

/** The cells that a position draws on. The weights sum to 1; beyond the outermost centre one is negative. */
export interface Stencil {
  cells: readonly number[];
  weights: readonly number[];
  /** The cell that holds the position. */
  own: number;
}

interface Curve {
  values: readonly number[];
  stencil: readonly (Stencil | undefined)[];
}

interface Scale {
  edges: Float64Array;
  /** In ln E for energy. */
  centers: Float64Array;
  logarithmic: boolean;
  /** A curve reads one offset at many energies. */
  last?: { value: number; stencil?: Stencil };
  /** Most answers read the same few lists of energies. */
  curves: Curve[];
}

// A grid's axes are the same objects in every estimate.
const scales = new WeakMap<Axis, Scale>();

function scaleOf(axis: Axis): Scale {
  let scale = scales.get(axis);
  if (!scale) {
    const centers = axisCenters(axis);
    const logarithmic = isEnergy(axis);
    scale = { edges: axisEdges(axis), centers: logarithmic ? centers.map(Math.log) : centers, logarithmic, curves: [] };
    scales.set(axis, scale);
  }
  return scale;
}

export function axisRange(axis: Axis): [low: number, high: number] {
  const { edges } = scaleOf(axis);
  return [edges[0], edges[edges.length - 1]];
}

/** In ln E, rising: the edges and the centres of an energy axis, between which what is read from a table is smooth. */
export function logKnots(axis: Axis): number[] {
  const { edges, centers } = scaleOf(axis);
  return [...edges].flatMap((edge, bin) => (bin ? [centers[bin - 1], Math.log(edge)] : [Math.log(edge)]));
}

/** The edges count as inside, also where float32 has moved them. */
export function covers(axis: Axis, value: number): boolean {
  const [low, high] = axisRange(axis);
  return (value >= low || nearlyEqual(value, low)) && (value <= high || nearlyEqual(value, high));
}

/** "offset axis, 0 to 2.5 deg" */
export function describeAxis(axis: Axis): string {
  const [low, high] = axisRange(axis).map((edge) => rounded(edge, 6));
  return `${axis.name} axis, ${low} to ${high} ${AXIS_UNITS[axis.name]}`.trimEnd();
}

export function requireCovered(axis: Axis, value: number, owner: string): void {
  if (!covers(axis, value))
    throw new IrfError("outside-grid", `${axis.name} ${value} is outside the ${describeAxis(axis)}, of ${owner}`);
}

function findStencil(axis: Axis, { edges, centers, logarithmic }: Scale, value: number): Stencil | undefined {
  if (!(value >= edges[0] && value <= edges[centers.length]) && !covers(axis, value)) return undefined;
  if (centers.length === 1) return { cells: [0], weights: [1], own: 0 };
  const own = intervalOf(edges, value);
  const position = logarithmic ? Math.log(value) : value;
  const below = clamp(position < centers[own] ? own - 1 : own, 0, centers.length - 2);
  const share = (position - centers[below]) / (centers[below + 1] - centers[below]);
  // A bin that starts at 0 TeV or never ends has no edge that a slope could run on to.
  const open = (share < 0 && logarithmic && edges[0] === 0) || (share > 1 && edges[own + 1] === Infinity);
  const onCenter = Math.abs(share) < 1e-9 || Math.abs(share - 1) < 1e-9;
  return open || onCenter
    ? { cells: [own], weights: [1], own }
    : { cells: [below, below + 1], weights: [1 - share, share], own };
}

/** Stencil along one axis; undefined outside. */
export function axisStencil(axis: Axis, value: number): Stencil | undefined {
  const scale = scaleOf(axis);
  if (scale.logarithmic) return findStencil(axis, scale, value);
  if (scale.last?.value !== value) scale.last = { value, stencil: findStencil(axis, scale, value) };
  return scale.last.stencil;
}

function isCurveOf({ values: known }: Curve, values: readonly number[]): boolean {
  let at = 0;
  while (at < known.length && known[at] === values[at]) at++;
  return at === known.length && at === values.length;
}

/** `axisStencil` for each of many values. */
export function curveStencil(axis: Axis, values: readonly number[]): readonly (Stencil | undefined)[] {
  const scale = scaleOf(axis);
  const curve = scale.curves.find((known) => isCurveOf(known, values)) ?? {
    values: [...values],
    stencil: values.map((value) => findStencil(axis, scale, value)),
  };
  if (!scale.curves.includes(curve)) scale.curves = [curve, ...scale.curves.slice(0, 2)];
  return curve.stencil;
}

/** Stencil along the faster axes, which have `stride` cells, and along the next. */
export function joinStencil(inner: Stencil, stride: number, outer: Stencil): Stencil {
  if (outer.cells.length === 1 && outer.own === 0) return inner;
  const count = inner.cells.length * outer.cells.length;
  const [cells, weights] = [new Array<number>(count), new Array<number>(count)];
  for (let a = 0, at = 0; a < outer.cells.length; a++) {
    for (let b = 0; b < inner.cells.length; b++, at++) {
      cells[at] = inner.cells[b] + stride * outer.cells[a];
      weights[at] = inner.weights[b] * outer.weights[a];
    }
  }
  return { cells, weights, own: inner.own + stride * outer.own };
}

/** Stencil into a flat table whose first axis runs fastest, for one value on each axis; undefined outside. */
export function stencilAt(axes: readonly Axis[], position: readonly number[]): Stencil | undefined {
  let all = axisStencil(axes[0], position[0]);
  for (let k = 1, stride = axes[0].lo.length; all && k < axes.length; stride *= axes[k++].lo.length) {
    const along = axisStencil(axes[k], position[k]);
    all = along && joinStencil(all, stride, along);
  }
  return all;
}

export function ownStencil({ own }: Stencil): Stencil {
  return { cells: [own], weights: [1], own };
}

/**
 * Only the cells that hold something, with their weights scaled back to 1; undefined if there is none.
 * Once one is missing, negative weights go too: a slope needs both its ends.
 */
export function filledStencil(stencil: Stencil, isFilled: (cell: number) => boolean): Stencil | undefined {
  if (stencil.cells.every(isFilled)) return stencil;
  const filled = stencil.cells.map(isFilled);
  const kept = (_: number, k: number): boolean => filled[k] && stencil.weights[k] > 0;
  const weights = stencil.weights.filter(kept);
  const total = weights.reduce((a, b) => a + b, 0);
  if (!weights.length) return undefined;
  return { cells: stencil.cells.filter(kept), weights: weights.map((weight) => weight / total), own: stencil.own };
}

export function blendStencil({ cells, weights }: Stencil, valueOf: (cell: number) => number): number {
  let total = 0;
  for (let k = 0; k < cells.length; k++) total += weights[k] * valueOf(cells[k]);
  return total;
}

export function blendValues({ cells, weights }: Stencil, values: Float32Array | Float64Array): number {
  let total = 0;
  for (let k = 0; k < cells.length; k++) total += weights[k] * values[cells[k]];
  return total;
}
