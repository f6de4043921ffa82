// What the page keeps of a planned target.
import type { PlanTarget } from "../../api/planning.js";
import { secondsOf } from "../night/span.js";

/** In s since 1970. */
export type Span = [start: number, stop: number];

export interface Row extends Omit<PlanTarget, "windows"> {
  windows: Span[];
  /** Their parts outside the grid. */
  beyond: Span[];
  /** The start, the best time and the stop of the most significant one. */
  bestWindow?: string[];
  moonlit: boolean;
}

export const spanOf = ([start, stop]: string[]): Span => [secondsOf(start), secondsOf(stop)];

export function condense({ windows, ...target }: PlanTarget): Row {
  const best = windows.find((window) => window.best_time === target.best_time);
  return {
    ...target,
    windows: windows.map(({ start, stop }) => spanOf([start, stop])),
    beyond: windows.flatMap((window) => window.extrapolated_parts.map(spanOf)),
    bestWindow: best && [best.start, best.best_time, best.stop],
    moonlit: windows.some((window) => window.moonlit),
  };
}
