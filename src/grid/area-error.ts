// The effective area's error in each bin, scaled so that it holds 68% of the bins of the grid's own nodes when they are left out.
import { IrfError } from "../base/errors.js";
import { sum } from "../base/numbers.js";
import { areaScatter } from "../interpolation/beyond/area-error.js";
import type { Gaps } from "../interpolation/missing/gaps.js";
import type { Point } from "../irf/gadf/position.js";
import { rowPeaks } from "../irf/row-peaks.js";
import { blendMove, gridCell, moveTo } from "./auto.js";
import { requireComponent, type Grid } from "./grid.js";
import { omittedMove, templateAt, type Placement } from "./leave-one-out.js";
import { withoutGaps } from "./missing.js";
import { placementsOf, unlessFailing } from "./omitted-sample.js";

/** The share of a Gaussian within ±1σ. */
const COVERAGE = 0.68;
/** Of an offset's peak: the bins that count, as in the validation's measure. */
const LEAST_AREA = 0.01;
/** In ln. Smaller errors are rounding, in the estimate as in its error. */
const LEAST_ERROR = 1e-4;

/** ln of the factor that would make the error hold `COVERAGE` of a left-out node's bins; NaN if it has none. */
function logFactor(grid: Grid, placement: Placement): number {
  const found = requireComponent(grid, "aeff");
  const [node] = grid.positions[placement.position];
  const move = omittedMove(grid, found, placement, node);
  const { data, gaps } = blendMove(found, move);
  const [truth] = withoutGaps(templateAt(found, node), gaps).data;
  const peaks = rowPeaks(truth, found.auto.logEnergy.length);
  const scatter = areaScatter(move, data[0]);
  const ratios = [...truth]
    .flatMap((area, cell) => {
      const error = Math.abs(Math.log(data[0][cell] / area));
      return area >= LEAST_AREA * peaks[cell] && Number.isFinite(error)
        ? [(error + LEAST_ERROR) / (scatter[cell] + LEAST_ERROR)]
        : [];
    })
    .sort((a, b) => a - b);
  return Math.log(ratios[Math.floor(COVERAGE * ratios.length)]);
}

/** The grid's factor k, and how many left-out nodes it rests on. It is worked out once, for all threads. */
export function areaCalibration(grid: Grid): { factor: number; nodes: number } {
  const known = grid.areaCalibration;
  if (known[0] === 0) {
    const logs = placementsOf(grid)
      .map((placement) => unlessFailing(() => logFactor(grid, placement)) ?? NaN)
      .filter(Number.isFinite);
    known[1] = logs.length;
    // As if one more node had given k = 1, so that a single odd one does not decide. It is the mark, so it comes last.
    known[0] = Math.exp(sum(logs) / (logs.length + 1));
  }
  return { factor: known[0], nodes: known[1] };
}

/** `auto`'s area at a point that it can estimate, in m², and its error in ln. Both have shape (energies, offsets). */
export function areaWithError(grid: Grid, point: Point): { area: Float32Array; error: Float64Array; gaps?: Gaps } {
  const found = requireComponent(grid, "aeff");
  const { factor } = areaCalibration(grid);
  const move = moveTo(grid, found, point, gridCell(grid, point), (node) => found.curvatures[node]);
  const {
    data: [area],
    gaps,
  } = blendMove(found, move);
  const error = areaScatter(move, area);
  for (let cell = 0; cell < error.length; cell++) error[cell] *= factor;
  return { area, error, gaps };
}

/** The area times exp(`sigma` × its error). Refused where that error is not known, as a nominal area would pass for a bracket. */
export function movedArea(grid: Grid, point: Point, sigma: number, byAuto: boolean): Float32Array {
  if (!byAuto || grid.positions.length === 1)
    throw new IrfError(
      "invalid-parameter",
      `aeff_sigma needs the area's error, which is known only ${byAuto ? "on a grid of two or more nodes" : "with method=auto, inside the grid or with extrapolation=auto"}`,
    );
  const { area, error } = areaWithError(grid, point);
  return area.map((value, cell) => value * Math.exp(sigma * error[cell]));
}
