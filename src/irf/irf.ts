import ndarray, { type NdArray } from "ndarray";
import { free } from "../base/free.js";
import type { CardValue } from "../fits/header.js";
import type { Axis, AxisName } from "./axis.js";
import type { Component, IrfClass } from "./classes.js";

export type Keywords = Record<string, CardValue>;

/** All of a component but its values. */
export interface IrfFrame {
  class: IrfClass;
  /** In the order of `CLASSES[class].axes`. */
  axes: Axis[];
  pointLike: boolean;
  /** The header keywords that mean something to an analysis: TELESCOP, RAD_MAX, LO_THRES, ... */
  keywords: Keywords;
}

/** One IRF component. Plain data, so it crosses threads as it is. */
export interface Irf extends IrfFrame {
  /** One array for each of `CLASSES[class].columns`, in its unit. The first axis (energy) runs fastest, as in FITS. */
  data: Float32Array[];
  /** Of an estimated AEFF: the cells, ascending, that hold 0 for want of data, which a lookup between cells leaves out. */
  missing?: readonly number[];
  /** Of a template's AEFF, where its file has EFFAREA_ERR: each cell's relative statistical error. */
  noise?: Float32Array;
  /** Of an AEFF from `scaleIrf`: its `energy_scale`, which a fold needs where no EDISP carries it. */
  energyScale?: number;
}

export type IrfSet = Partial<Record<Component, Irf>>;

export function shapeOf(axes: readonly Axis[]): number[] {
  return axes.map((axis) => axis.lo.length);
}

export function sizeOf(axes: readonly Axis[]): number {
  return shapeOf(axes).reduce((size, length) => size * length, 1);
}

/** A view of flat values whose first axis runs fastest. */
export function fitsOrdered<T extends Float32Array | Float64Array>(values: T, shape: number[]): NdArray<T> {
  let step = 1;
  return ndarray(
    values,
    shape,
    shape.map((length) => (step *= length) / length),
  );
}

/** A view of one column, indexed in gammapy's axis order: `valuesOf(edisp).get(energy, migra, offset)`. */
export function valuesOf(irf: Irf, column = 0): NdArray<Float32Array> {
  return fitsOrdered(irf.data[column], shapeOf(irf.axes));
}

/** Copy a view of two or three axes, times `factor`, into the layout of `Irf.data`. */
export function flatten(view: NdArray<Float32Array | Float64Array>, factor = 1): Float32Array {
  const [inner, middle, outer = 1] = view.shape;
  const [innerStep, middleStep, outerStep = 0] = view.stride;
  const { data, offset } = view;
  const flat = new Float32Array(inner * middle * outer);
  let next = 0;
  for (let k = 0; k < outer; k++) {
    for (let j = 0; j < middle; j++) {
      for (let i = 0, at = offset + j * middleStep + k * outerStep; i < inner; i++, at += innerStep)
        flat[next++] = data[at] * factor;
    }
  }
  return flat;
}

/** Give a large table's memory back at once, which in a loop is faster than leaving it to the collector. `irf` is unusable afterwards. */
export function releaseIrf(irf: Irf): void {
  irf.data.forEach(free);
}

export function findAxis(frame: Pick<IrfFrame, "axes">, name: AxisName): Axis | undefined {
  return frame.axes.find((axis) => axis.name === name);
}
