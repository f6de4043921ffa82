// The axis that a PDF lies on.
import { get, set } from "../arrays";

/** All point to float64 arrays: `edges` of shape (bins + 1), the others (bins). */
export let edges: usize = 0;
export let widths: usize = 0;
export let inverseWidths: usize = 0;
export let inverseSteps: usize = 0;
export let centers: usize = 0;
export let bins: i32 = 0;
/** How far, in mean bins, the edges lie from evenly spaced ones at most. */
export let unevenness: f64 = 0;

/** The axis in even cells, each with the bin at its middle as an int32. A search that starts there seldom takes a step. */
export let guesses: usize = 0;
export let cellsPerUnit: f64 = 0;
export const CELLS_PER_BIN = 8;
/** 1.5 × 2⁵². Adding it leaves the nearest integer in the low bits, without the checks of a conversion. */
export const ROUNDER: f64 = 6755399441055744;

/** The bin of any x, held within the axis. */
export function binOf(x: f64): i32 {
  if (!(x > get(edges, 0))) return 0;
  if (x >= get(edges, bins)) return bins - 1;
  const cell = (x - get(edges, 0)) * cellsPerUnit;
  let bin = load<i32>(guesses + ((<usize>reinterpret<u64>(cell - 0.5 + ROUNDER)) << 2));
  while (x >= get(edges, bin + 1)) bin++;
  while (x < get(edges, bin)) bin--;
  return bin;
}

/** For each bin and one more: five float64 arrays, and the guesses. */
export const AXIS_WORK_BYTES: usize = 5 * sizeof<f64>() + CELLS_PER_BIN * sizeof<i32>();

/** `work` has room for `AXIS_WORK_BYTES` × (count + 1), and begins with the edges and then the widths. */
export function setAxis(work: usize, count: i32): void {
  const size = (<usize>(count + 1)) << 3;
  bins = count;
  edges = work;
  widths = edges + size;
  inverseWidths = widths + size;
  inverseSteps = inverseWidths + size;
  centers = inverseSteps + size;
  guesses = centers + size;
  const meanStep = (get(edges, bins) - get(edges, 0)) / bins;
  unevenness = 0;
  for (let bin = 0; bin < bins; bin++) {
    unevenness = max(unevenness, abs((get(edges, bin) - get(edges, 0)) / meanStep - bin));
    set(inverseWidths, bin, 1 / get(widths, bin));
    set(inverseSteps, bin, 1 / (get(edges, bin + 1) - get(edges, bin)));
    set(centers, bin, (get(edges, bin) + get(edges, bin + 1)) / 2);
  }
  const cells = CELLS_PER_BIN * bins;
  const cellWidth = meanStep / CELLS_PER_BIN;
  cellsPerUnit = 1 / cellWidth;
  for (let cell = 0, bin = 0; cell <= cells; cell++) {
    while (bin < bins - 1 && get(edges, 0) + (cell + 0.5) * cellWidth >= get(edges, bin + 1)) bin++;
    store<i32>(guesses + ((<usize>cell) << 2), bin);
  }
}
