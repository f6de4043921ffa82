import type { GridAnswer as Grid, AxisAnswer as GridAxis } from "../../api/grids.js";
import { clamp, extentOf, limitsOf, reachOf, tidy } from "./geometry.js";

/** One axis of the map, between its own unit and the drawing's. */
export interface Scale {
  axis: GridAxis;
  ticks: number[];
  toPixel: (value: number) => number;
  toValue: (pixel: number) => number;
}

/** Room around the nodes, as a share of their extent, to drag the point out of the grid. */
const MARGIN = 0.1;

function linearTicks(low: number, high: number, angle: boolean): number[] {
  const least = (high - low) / 7;
  const decade = 10 ** Math.floor(Math.log10(least));
  const steps = angle && least > 20 ? [30, 45, 90, least] : [1, 2, 5, 10].map((factor) => factor * decade);
  const step = steps.find((candidate) => candidate >= least) ?? least;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function logTicks(low: number, high: number): number[] {
  const decades = linearTicks(Math.log10(low) - 1, Math.log10(high) + 1, false).map(Math.round);
  const factors = high / low > 100 ? [1] : [1, 2, 5];
  const ticks = [...new Set(decades)].flatMap((decade) => factors.map((factor) => factor * 10 ** decade));
  return high / low < 5 ? linearTicks(low, high, false) : ticks.filter((tick) => tick >= low && tick <= high);
}

export function mapScale(grid: Grid, axis: GridAxis, [start, end]: [number, number]): Scale {
  const log = axis.transform === "log";
  const [warp, unwarp] = log ? [Math.log, Math.exp] : [Number, Number];
  const [least, most] = extentOf(grid, axis).map((value) => warp(value));
  const margin = axis.period ? 0 : MARGIN * (most - least || 5 * (Math.abs(most) || 1));
  const [first, last] = reachOf(grid, axis).map((value) => warp(value));
  const [low, high] = [Math.min(least - margin, first - margin / 3), Math.max(most + margin, last + margin / 3)];
  const range = [low, high].map((value) => clamp(unwarp(value), limitsOf(axis)));
  return {
    axis,
    ticks: log ? logTicks(range[0], range[1]) : linearTicks(range[0], range[1], axis.unit === "deg"),
    toPixel: (value) => start + ((end - start) * (warp(value) - low)) / (high - low),
    toValue: (pixel) => tidy(axis, clamp(unwarp(low + ((high - low) * (pixel - start)) / (end - start)), range), range),
  };
}
