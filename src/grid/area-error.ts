// The effective area's error in each bin, scaled so that it holds 68% of the bins of the grid's own nodes when they are left out.
import { IrfError } from "../base/errors.js";
import { sum } from "../base/numbers.js";
import { areaScatter } from "../interpolation/beyond/area-error.js";
import type { Move } from "../interpolation/beyond/trend.js";
import { areaRatios } from "../irf/derived/area.js";
import { sizeOf } from "../irf/irf.js";
import { scaleIrf } from "../irf/scale.js";
import { warning, type Warning } from "../base/warnings.js";
import { locatePoint, type EstimateOptions } from "./locate.js";
import type { Point } from "../irf/gadf/position.js";
import { rowPeaks } from "../irf/row-peaks.js";
import { blendMove, gridCell, moveTo } from "./auto.js";
import { requireComponent, type Grid } from "./grid.js";
import { omittedMove, templateAt, type Placement } from "./leave-one-out.js";
import { withoutGaps, withoutMask } from "./missing.js";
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

/** In ln, shape (energies, offsets): the error of `area`, which `auto` gives for this move. */
function errorOf(grid: Grid, move: Move, area: Float32Array): Float64Array {
  const { factor } = areaCalibration(grid);
  return areaScatter(move, area).map((scatter) => factor * scatter);
}

/** The area times exp(`sigma` × its error). Refused where that error is not known, as a nominal area would pass for a bracket. */
export function movedArea(grid: Grid, move: Move | undefined, area: Float32Array, sigma: number): Float32Array {
  if (!move || grid.positions.length === 1)
    throw new IrfError(
      "invalid-parameter",
      `aeff_sigma needs the area's error, which is known only ${move ? "on a grid of two or more nodes" : "with method=auto, inside the grid or with extrapolation=auto"}`,
    );
  const error = errorOf(grid, move, area);
  return area.map((value, cell) => value * Math.exp(sigma * error[cell]));
}

export interface AreaError {
  /** In ln, at true energies in TeV and an offset in deg; NaN without an area. Undefined if the error is unknown. */
  at?: (energies: readonly number[], offset: number) => number[];
  warnings: Warning[];
}

/**
 * Of the mean area over weighted points, whose errors are taken to go the same way. It is known for `auto` alone, inside
 * the grid and within its reach.
 */
export function areaErrorOf(
  grid: Grid,
  samples: readonly { point: Point; weight: number }[],
  options: EstimateOptions,
): AreaError {
  const { method = "auto", scales = {} } = options;
  if (!grid.components.aeff) return { warnings: [] };
  if (grid.positions.length === 1)
    return { warnings: [warning("error-unknown", "a grid of one node is too small to tell the area's error")] };
  const isReached = (point: Point): boolean =>
    ["none", "auto"].includes(locatePoint(grid, point, options).extrapolation);
  if (method !== "auto" || !samples.every(({ point }) => isReached(point))) return { warnings: [] };
  const found = withoutMask(grid.components.aeff);
  const [areas, spreads] = [0, 1].map(() => new Float32Array(sizeOf(found.frame.axes)));
  for (const { point, weight } of samples) {
    const move = moveTo(grid, found, point, gridCell(grid, point), (node) => found.curvatures[node]);
    const [area] = blendMove(found, move).data;
    errorOf(grid, move, area).forEach((error, cell) => {
      areas[cell] += weight * area[cell];
      spreads[cell] += weight * area[cell] * error;
    });
  }
  const unchecked = areaCalibration(grid).nodes === 0 && spreads.some((value) => value > 0);
  const guess =
    "the area's error is a rough guess: no node can be left out, so the grid is too small to tell its true size";
  const [spread, area] = [spreads, areas].map((values) => scaleIrf({ ...found.frame, data: [values] }, scales));
  return {
    at: (energies, offset) => areaRatios(spread, area, energies, offset),
    warnings: unchecked ? [warning("error-unknown", guess)] : [],
  };
}
