// The points of a sweep along one grid axis.
import { IrfError } from "../base/errors.js";
import { indices, rounded } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import type { Grid } from "../grid/grid.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { coverage } from "../interpolation/geometry/space.js";
import type { Point } from "../irf/gadf/position.js";
import type { RunPlacement, Selection } from "./placement.js";

export interface Sweep {
  axis: GridAxis;
  /** The axis's values, or how many even steps to take over all that the grid covers. */
  steps: number[] | number;
}

export interface SweepPlacement {
  /** One for each of `sweep.values`. */
  selections: Selection[];
  sweep: { axis: string; values: number[]; warnings: Warning[] };
  extrapolated: boolean;
}

function evenSteps(grid: Grid, { name, period }: GridAxis, count: number): number[] {
  const [low, high] = period ? [0, period] : coverage(grid.space)[name];
  const inner = indices(count - 2).map((step) => rounded(low + ((high - low) * (step + 1)) / (count - 1)));
  return [...new Set([low, ...inner, high])];
}

/** `placement` gets the swept axis's value, and adds the other conditions. */
export function placeSweep(
  grid: Grid,
  { axis, steps }: Sweep,
  placement: (swept: Point) => RunPlacement,
): SweepPlacement {
  const placed: (RunPlacement & { value: number })[] = [];
  const outside = new Map<number, IrfError>();
  for (const value of Array.isArray(steps) ? steps : evenSteps(grid, axis, steps)) {
    try {
      placed.push({ value, ...placement({ [axis.name]: value }) });
    } catch (error) {
      // The hull of a grid with several axes need not span this axis everywhere.
      if (Array.isArray(steps) || !(error instanceof IrfError) || error.code !== "outside-grid") throw error;
      outside.set(value, error);
    }
  }
  if (!placed.length) throw [...outside.values()][0];
  const warnings = outside.size
    ? [warning("outside-grid", `left out, as outside the grid: ${axis.name} ${listed([...outside.keys()])}`)]
    : [];
  return {
    selections: placed.map(({ selection }) => selection),
    sweep: { axis: axis.name, values: placed.map(({ value }) => value), warnings },
    extrapolated: placed.some(({ extrapolated }) => extrapolated),
  };
}
