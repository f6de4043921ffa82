// The effective area's error in each bin: the templates' disagreement, what the axes do not explain, and their own noise.
import { IrfError } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { areaScatter } from "../interpolation/beyond/area-error.js";
import type { Move } from "../interpolation/beyond/trend.js";
import type { Place } from "../interpolation/geometry/step.js";
import { areaRatios } from "../irf/derived/area.js";
import type { Point } from "../irf/gadf/position.js";
import { sizeOf } from "../irf/irf.js";
import { rowPeaks } from "../irf/row-peaks.js";
import { scaleIrf } from "../irf/scale.js";
import { areaCalibration, LEAST_AREA } from "./area-calibration.js";
import { blendMove, gridCell, moveTo } from "./auto.js";
import { requireComponent, type Grid } from "./grid.js";
import { locatePoint, type EstimateOptions } from "./locate.js";
import { withoutMask } from "./missing.js";

/** The remoteness at which half of the floor holds; an axis's range is 2π. At a node its template is the truth. */
const FLOOR_ONSET = 0.01;
/** The mean |x| of a Gaussian of width 1. */
const MEAN_DEVIATION = Math.sqrt(2 / Math.PI);

/** In ln, shape (energies, offsets): the error of `area`, which `auto` gives for this move. */
function errorOf(grid: Grid, { remoteness }: Place, move: Move, area: Float32Array): Float64Array {
  const [{ factor, floor }, { noise }] = [areaCalibration(grid), requireComponent(grid, "aeff")];
  const onset = remoteness ** 2 / (remoteness ** 2 + FLOOR_ONSET ** 2);
  const errors = areaScatter(move, area);
  for (let cell = 0; cell < errors.length; cell++) {
    let variance = (factor * errors[cell]) ** 2 + (onset * floor[cell % floor.length]) ** 2;
    if (noise) for (const { node, weight } of move.templates) variance += (weight * (noise[node]?.[cell] ?? 0)) ** 2;
    errors[cell] = area[cell] > 0 ? Math.sqrt(variance) : 0;
  }
  return errors;
}

/** `auto`'s area at a point, in m², and its error. Both have the shape (energies, offsets). */
function bandAt(grid: Grid, point: Point, cell = gridCell(grid, point)): { area: Float32Array; error: Float64Array } {
  const found = withoutMask(requireComponent(grid, "aeff"));
  const move = moveTo(grid, found, point, cell, (node) => found.curvatures[node]);
  const [area] = blendMove(found, move).data;
  return { area, error: errorOf(grid, cell, move, area) };
}

/** The mean |ln ratio| that the band stands for, over the bins that a validation compares. Null if it is not checked. */
export function expectedAreaError(grid: Grid, point: Point, cell: Place): number | null {
  if (!areaCalibration(grid).nodes) return null;
  const { area, error } = bandAt(grid, point, cell);
  const peaks = rowPeaks(area, requireComponent(grid, "aeff").auto.logEnergy.length);
  let [total, count] = [0, 0];
  for (let bin = 0; bin < area.length; bin++) {
    if (!(area[bin] > 0 && area[bin] >= LEAST_AREA * peaks[bin])) continue;
    total += error[bin];
    count++;
  }
  return count ? rounded((MEAN_DEVIATION * total) / count, 3) : null;
}

/** The area times exp(`sigma` × its error). Refused where that error is not known, as a nominal area would pass for a bracket. */
export function movedArea(
  { grid, cell, move }: { grid: Grid; cell?: Place; move?: Move },
  area: Float32Array,
  sigma: number,
): Float32Array {
  if (!cell || !move || grid.positions.length === 1)
    throw new IrfError(
      "invalid-parameter",
      `aeff_sigma needs the area's error, which is known only ${move ? "on a grid of two or more nodes" : "with method=auto, inside the grid or with extrapolation=auto"}`,
    );
  const error = errorOf(grid, cell, move, area);
  return area.map((value, bin) => value * Math.exp(sigma * error[bin]));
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
  const found = grid.components.aeff;
  const [areas, spreads] = [0, 1].map(() => new Float32Array(sizeOf(found.frame.axes)));
  for (const { point, weight } of samples) {
    const { area, error: errors } = bandAt(grid, point);
    errors.forEach((error, cell) => {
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
