// The error of a selection's effective area, and what it comes to in whatever is linear in that area.
import { rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { areaCalibration, areaWithError } from "../grid/area-error.js";
import { locatePoint } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { mergeGaps, type Gaps } from "../interpolation/missing/gaps.js";
import { areaCurve } from "../irf/derived/value.js";
import { sizeOf, type Irf } from "../irf/irf.js";
import { scaleIrf } from "../irf/scale.js";
import type { Selection } from "./plan.js";

export interface AreaError {
  /**
   * The area times its error in ln, in m². Counts with it in place of the area, over the counts themselves, are their own
   * error in ln: that takes the errors of all bins, and of a run's moments, to go the same way. Undefined if it is unknown.
   */
  spread?: Irf;
  warnings: Warning[];
}

/** It is known for `auto` alone, inside the grid and within its reach. */
export function areaErrorOf(grid: Grid, selection: Selection): AreaError {
  const frame = grid.components.aeff?.frame;
  if (!frame) return { warnings: [] };
  if (grid.positions.length === 1)
    return { warnings: [warning("error-unknown", "a grid of one node is too small to tell the area's error")] };
  const samples = selection.run?.samples ?? [{ point: selection.point, weight: 1 }];
  const isAuto = ({ point }: Pick<Selection, "point">): boolean =>
    ["none", "auto"].includes(locatePoint(grid, point, selection).extrapolation);
  if (selection.method !== "auto" || selection.outside || !samples.every(isAuto)) return { warnings: [] };
  const values = new Float32Array(sizeOf(frame.axes));
  const sigma = selection.scales?.aeff_sigma ?? 0;
  const lacking: (Gaps | undefined)[] = [];
  for (const { point, weight } of samples) {
    const { area, error, gaps } = areaWithError(grid, point);
    lacking.push(gaps);
    for (let cell = 0; cell < values.length; cell++)
      values[cell] += weight * area[cell] * Math.exp(sigma * error[cell]) * error[cell];
  }
  const unchecked = areaCalibration(grid).nodes === 0 && values.some((value) => value > 0);
  return {
    spread: scaleIrf({ ...frame, data: [values], missing: mergeGaps(lacking)?.all }, selection.scales ?? {}),
    warnings: unchecked
      ? [
          warning(
            "error-unknown",
            "the area's error is a rough guess: no node can be left out, so the grid is too small to tell its true size",
          ),
        ]
      : [],
  };
}

/** The error in ln of a `value`, from the same quantity of the `spread`. NaN where the value is 0, or either is unknown. */
export function relativeError(spread: number | undefined, value: number): number {
  return spread !== undefined && value > 0 ? rounded(spread / value, 3) : NaN;
}

/** In ln, for the areas `aeff` at these true energies (TeV) and this offset (deg). */
export function areaErrorCurve(
  { spread }: AreaError,
  { energy, offset, aeff }: { energy: readonly number[]; offset: number; aeff: readonly number[] },
): number[] {
  const spreads = spread && areaCurve(spread, energy, offset);
  return aeff.map((area, k) => relativeError(spreads?.[k], area));
}
