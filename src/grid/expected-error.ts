// An estimate's likely error: the leave-one-out errors around it, scaled by how far it lies from the nodes.
import { rounded } from "../base/numbers.js";
import { METHODS, methodsFor, type Method } from "../interpolation/blend.js";
import type { Cell } from "../interpolation/geometry/smooth-space.js";
import type { Component } from "../irf/classes.js";
import type { Point } from "../irf/gadf/position.js";
import { areaCalibration } from "./area-calibration.js";
import { expectedAreaError } from "./area-error.js";
import { componentsOf, requireComponent, type Grid } from "./grid.js";
import { errorAt, meanOfKnown, omittedBlend } from "./leave-one-out.js";
import { omissionsOf, unlessFailing } from "./omitted-sample.js";

/** Errors are not resolved below float32 rounding. */
const LEAST_ERROR = 1e-7;

/** Error per unit of remoteness at each position; NaN throughout if no position can be left out. 0 marks "not worked out yet". */
function errorRates(grid: Grid, component: Component, method: Method): Float64Array {
  const count = grid.positions.length;
  const rates = requireComponent(grid, component).errorRates[METHODS.indexOf(method)];
  if (rates[count - 1] !== 0) return rates;
  const logs = new Array<number>(count).fill(NaN);
  for (const omission of omissionsOf(grid)) {
    const [node] = grid.positions[omission.position];
    const error =
      unlessFailing(() => errorAt(grid, component, node, omittedBlend(grid, omission, component, method, node))) ?? NaN;
    if (omission.cell.remoteness > 0)
      logs[omission.position] = Math.log(Math.max(error, LEAST_ERROR) / omission.cell.remoteness);
  }
  const typical = meanOfKnown(logs);
  // Threads that race here write the same numbers, and the last one, which is the mark, last.
  logs.forEach((log, position) => (rates[position] = Math.exp(Number.isNaN(log) ? typical : log)));
  return rates;
}

/**
 * Work out every method's error rates ahead of the first request. They are in shared memory, so any thread that holds
 * the grid can do it for all.
 */
export function prepareErrorRates(grid: Grid, components = componentsOf(grid)): void {
  for (const component of components) {
    for (const method of methodsFor(requireComponent(grid, component).frame.class))
      if (component !== "aeff" || method !== "auto") errorRates(grid, component, method);
    if (component === "aeff") areaCalibration(grid);
  }
}

/** Null where it cannot be told. That of `auto`'s area follows from its error in each bin. */
export function expectedError(
  grid: Grid,
  component: Component,
  method: Method,
  point: Point,
  cell: Cell,
): number | null {
  if (component === "aeff" && method === "auto") return expectedAreaError(grid, point, cell);
  const rates = errorRates(grid, component, method);
  let log = 0;
  for (const { node, weight } of cell.corners) log += weight * Math.log(rates[node]);
  const error = cell.remoteness * Math.exp(log);
  return Number.isFinite(error) ? rounded(error, 3) : null;
}

/** For answers that state no expected error: an area's costs several times its estimate. */
export function withoutAreaError(grid: Grid): Grid {
  const { aeff } = grid.components;
  return aeff ? { ...grid, components: { ...grid.components, aeff: { ...aeff, errorRates: [] } } } : grid;
}
