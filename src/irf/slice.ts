import { IrfError } from "../base/errors.js";
import { intervalOf, nearlyEqual, rounded } from "../base/numbers.js";
import { AXIS_UNITS, axisEdges, hasNodes, isEnergy, type Axis } from "./axis.js";
import { flatten, valuesOf, type Irf } from "./irf.js";

/** Whole bins to keep. Values are never resampled; the axes of the result say what was kept. */
export interface Slice {
  /** In deg: the bin that holds it, or the nearest node. */
  offset?: number;
  /** In TeV: the bins that overlap the range. */
  energyMin?: number;
  energyMax?: number;
}

function keptBins(axis: Axis, { offset, energyMin = 0, energyMax = Infinity }: Slice): [first: number, end: number] {
  const count = axis.lo.length;
  const edges = axisEdges(axis);
  const outside = (asked: string): IrfError =>
    new IrfError(
      "outside-grid",
      `${asked} is outside the ${axis.name} axis, ${rounded(edges[0], 6)} to ${rounded(edges[count], 6)} ${AXIS_UNITS[axis.name]}`,
    );
  const above = (a: number, b: number): boolean => a > b && !nearlyEqual(a, b);
  if (axis.name === "offset" && offset !== undefined) {
    if (above(edges[0], offset) || above(offset, edges[count])) throw outside(`offset ${offset}`);
    const bin = intervalOf(edges, offset);
    return [bin, bin + 1];
  }
  if (!isEnergy(axis)) return [0, count];
  const inside = (lo: number, bin: number): boolean =>
    hasNodes(axis)
      ? !above(energyMin, lo) && !above(lo, energyMax)
      : above(axis.hi[bin], energyMin) && above(energyMax, lo);
  const first = axis.lo.findIndex(inside);
  if (first < 0) throw outside(`the range ${energyMin} to ${energyMax} TeV`);
  return [first, axis.lo.findLastIndex(inside) + 1];
}

/** A part of a table. BKG_3D has no offset axis, so it keeps its whole field of view. */
export function sliceIrf(irf: Irf, slice: Slice): Irf {
  if (slice.offset === undefined && slice.energyMin === undefined && slice.energyMax === undefined) return irf;
  const ranges = irf.axes.map((axis) => keptBins(axis, slice));
  return {
    ...irf,
    // Its cells are those of the whole table.
    ...(irf.missing && { missing: undefined }),
    axes: irf.axes.map(({ name, lo, hi }, axis) => ({
      name,
      lo: lo.slice(...ranges[axis]),
      hi: hi.slice(...ranges[axis]),
    })),
    data: irf.data.map((_, column) =>
      flatten(
        valuesOf(irf, column)
          .hi(...ranges.map(([, end]) => end))
          .lo(...ranges.map(([first]) => first)),
      ),
    ),
  };
}
