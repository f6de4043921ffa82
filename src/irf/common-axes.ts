// Axes that hold all that several templates cover.
import { IrfError } from "../base/errors.js";
import { extent, nearlyEqual } from "../base/numbers.js";
import { axisDifference, axisEdges, axisFromEdges, hasNodes, isEnergy, type Axis } from "./axis.js";

/** Of the finest template's usual bin. Edges closer than this are one, which bounds the table's size. */
const LEAST_WIDTH = 1 / 4;

/** The axis that a PDF is a density over. */
export function isDensityAxis({ name }: Axis): boolean {
  return name === "migra" || name === "rad";
}

/** In ln E for energy. */
export function onScale(axis: Axis, value: number): number {
  return isEnergy(axis) ? Math.log(value) : value;
}

function distinct(values: number[]): number[] {
  return values.sort((a, b) => a - b).filter((value, at, all) => at === 0 || !nearlyEqual(value, all[at - 1]));
}

/** The median step between these marks; infinite if there is no finite one. */
function usualStep(axis: Axis, marks: number[]): number {
  const steps = marks.slice(1).map((mark, at) => onScale(axis, mark) - onScale(axis, marks[at]));
  const finite = steps.filter((step) => step > 0 && step < Infinity).sort((a, b) => a - b);
  return finite[finite.length >> 1] ?? Infinity;
}

/** All templates' marks, but none too close to another. The ends of their ranges go first, as the response jumps there. */
function thinned(axis: Axis, lists: number[][]): number[] {
  const [finest] = extent(lists.map((marks) => usualStep(axis, marks)));
  const least = finest < Infinity ? LEAST_WIDTH * finest : 0;
  const ends = distinct(lists.flatMap((marks) => [marks[0], marks[marks.length - 1]]));
  const kept = [...new Set(extent(ends))];
  for (const mark of [...ends, ...distinct(lists.flat())]) {
    const isApart = (other: number): boolean =>
      !nearlyEqual(mark, other) && Math.abs(onScale(axis, mark) - onScale(axis, other)) >= least;
    if (kept.every(isApart)) kept.push(mark);
  }
  return kept.sort((a, b) => a - b);
}

function coveringAxis(axes: Axis[]): Axis {
  const [first] = axes;
  const edges = axes.map((axis) => [...axisEdges(axis)]);
  // With every edge of every template, no probability is lost or moved.
  if (isDensityAxis(first)) return axisFromEdges(first.name, distinct(edges.flat()));
  if (axes.every(hasNodes)) {
    const lists = axes.map(({ lo }) => [...lo]);
    const nodes = Float64Array.from(thinned(first, lists));
    return { name: first.name, lo: nodes, hi: nodes };
  }
  const [starts, stops] = [0, -1].map((end) => extent(edges.map((own) => own.at(end) ?? NaN)));
  // Single bins that overlap, such as those around a wobble offset, stand for the same thing.
  const single = axes.every(({ lo }) => lo.length === 1) && starts[1] <= stops[0];
  return axisFromEdges(first.name, single ? [starts[0], stops[1]] : thinned(first, edges));
}

/** Axes that all of these tables (each given by its axes) can be rebinned onto. */
export function commonAxes(tables: Axis[][]): Axis[] {
  return tables[0].map((first, k) => {
    const axes = tables.map((table) => table[k]);
    if (axes.some(({ name }) => name !== first.name))
      throw new IrfError("invalid-grid", "true and reconstructed energy are mixed, which rebinning cannot mend");
    return axes.some((axis) => axisDifference(first, axis)) ? coveringAxis(axes) : first;
  });
}
