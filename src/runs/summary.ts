// What a scheduler wants to know of a run, short of its tables.
import { rounded } from "../base/numbers.js";
import { estimateAll } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { safeEnergyThreshold } from "../irf/derived/threshold.js";
import type { Point } from "../irf/gadf/position.js";
import { timesJson } from "./answer.js";
import type { Observation, ObsId } from "./observation.js";
import type { RunPlan, Selection } from "./plan.js";
import { formatTime } from "../time/scales.js";

/** Members are named as in the JSON answer. */
export interface RunSummary {
  obs_id: ObsId;
  row?: number;
  point: Point;
  pointing: "track" | "stated";
  ra?: number;
  dec?: number;
  start?: string;
  stop?: string;
  ontime?: number;
  /** Only where there are gaps. */
  gti?: string[][];
  livetime?: number;
  extrapolated: boolean;
  energy_threshold: number | null;
  warnings: string[];
}

/** In TeV, from one estimate at the (mean) point. Null without an AEFF, or with an empty one. `offset` is in degrees. */
export function thresholdAt(grid: Grid, selection: Selection, offset?: number): number | null {
  if (!grid.components.aeff) return null;
  // The mean of a curved track may lie just outside a grid that holds all of the track.
  const fallback = selection.run && selection.extrapolation === "none" ? { extrapolation: "nearest" as const } : {};
  const { aeff } = estimateAll(grid, selection.point, { ...selection, ...fallback }, ["aeff"]);
  const threshold = aeff ? safeEnergyThreshold(aeff.irf, { offset }) : NaN;
  return Number.isFinite(threshold) ? rounded(threshold, 6) : null;
}

export function summarizeRun(grid: Grid, observation: Observation, plan: RunPlan, offset?: number): RunSummary {
  const { obsId, row, target, gtis, livetime } = observation;
  const { selection, extrapolated } = plan;
  const outside = extrapolated
    ? [`the run is outside the grid, wholly or in part; extrapolated by ${selection.extrapolation}`]
    : [];
  return {
    obs_id: obsId,
    row,
    point: selection.point,
    pointing: selection.run ? "track" : "stated",
    ...target,
    ...(gtis && timesJson(gtis)),
    gti: gtis && gtis.length > 1 ? gtis.map((interval) => interval.map(formatTime)) : undefined,
    livetime,
    extrapolated,
    energy_threshold: thresholdAt(grid, selection, offset),
    warnings: [...(selection.warnings ?? []), ...outside],
  };
}
