import { writeJson } from "../../base/json-writer.js";
import { runFile } from "../../runs/index-files.js";
import type { RunHead } from "../../runs/run-head.js";
import { splitByTolerance } from "../../runs/intervals.js";
import { faultOf, type Observation } from "../../runs/observation.js";
import { placeRun, type PlacementOptions } from "../../runs/placement.js";
import type { Target } from "../../sky/horizon.js";
import { summarizeRun, type RunSummary } from "../../runs/summary.js";
import type { Interval } from "../../time/gti.js";
import { followTarget, otherConditions, siteOf } from "../../runs/track.js";
import type { Job } from "../job.js";
import { selectionCost, type Selection } from "../selection.js";

export interface RunOptions extends PlacementOptions {
  /** Of the threshold, in degrees. */
  offset?: number;
}

export type PlacedRun = { summary: RunSummary; selection: Selection } | Required<Pick<Observation, "fault">>;

/** Gives a `PlacedRun` for each observation, as JSON. */
export const placeRunsJob: Job<{ observations: Observation[]; options: RunOptions }> = {
  name: "place-runs",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { observations, options }) {
    const placed = observations.map((observation): PlacedRun => {
      try {
        const placement = placeRun(grid, observation, options);
        return { summary: summarizeRun(grid, observation, placement, options.offset), selection: placement.selection };
      } catch (error) {
        return { fault: faultOf(error) };
      }
    });
    return Buffer.from(JSON.stringify(placed));
  },
};

/** Gives a run's file for a data store. */
export const runIrfsJob: Job<{ selection: Selection; run: RunHead; mirroring?: boolean }> = {
  name: "run-irfs",
  module: import.meta.url,
  cost: (grid, { selection }) => selectionCost(grid, selection),
  run: (grid, { selection, run, mirroring }) => runFile(grid, selection, run, mirroring),
};

/** Gives each interval's GTIs, as JSON. */
export const stableIntervalsJob: Job<{ target: Target; gtis: Interval[]; selection: Selection; tolerance: number }> = {
  name: "stable-intervals",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { target, gtis, selection, tolerance }) {
    const track = followTarget(target, siteOf(grid));
    return writeJson(splitByTolerance(grid, track, gtis, otherConditions(selection.point), tolerance, selection));
  },
};
