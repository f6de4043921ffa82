// From what a query asks to the points of a grid. A long track, or a sweep of tracks, is too much for the event loop.
import { deserialize, serialize } from "node:v8";
import { ifQuick } from "../../base/checkpoint.js";
import { within } from "../../base/errors.js";
import type { Grid } from "../../grid/grid.js";
import type { Point } from "../../irf/gadf/position.js";
import type { Observation } from "../../runs/observation.js";
import { placePoint, placeRun, placeTrack, type PlacementOptions, type RunPlacement } from "../../runs/placement.js";
import { placeSweep, type Sweep, type SweepPlacement } from "../../runs/sweep.js";
import { followTarget, siteOf } from "../../runs/track.js";
import type { Target } from "../../sky/horizon.js";
import type { Interval } from "../../time/gti.js";
import type { Engine } from "../engine.js";
import type { Job } from "../job.js";

const INLINE_MS = 5;

/** A stored run, a target with its times, or else the point that `options.conditions` name. */
export interface Asked {
  options: PlacementOptions;
  run?: Observation;
  sky?: { target: Target; gtis: Interval[] };
}

/** `others` are axes that the query leaves out. Refuses a point that cannot be estimated. */
export function placeAsked(grid: Grid, { options, run, sky }: Asked, others?: Point): RunPlacement {
  const conditions = { ...options.conditions, ...others };
  if (run) return within(`run ${run.obsId}`, () => placeRun(grid, run, { ...options, conditions }));
  if (sky) return placeTrack(grid, followTarget(sky.target, siteOf(grid)), sky, conditions, options);
  return placePoint(grid, conditions, options);
}

interface PlanParams {
  asked: Asked;
  sweep?: Sweep;
}

function placement(grid: Grid, { asked, sweep }: PlanParams): RunPlacement | SweepPlacement {
  return sweep ? placeSweep(grid, sweep, (swept) => placeAsked(grid, asked, swept)) : placeAsked(grid, asked);
}

export const selectJob: Job<PlanParams> = {
  name: "select",
  module: import.meta.url,
  cost: () => Infinity,
  run: (grid, params) => serialize(placement(grid, params)),
};

/** Plans on this thread, and starts anew on a worker if that takes more than a moment. */
export async function placeAnywhere<Params extends PlanParams>(
  engine: Engine,
  grid: Grid,
  params: Params,
  clientGone?: () => AbortSignal,
): Promise<Params extends { sweep: Sweep } ? SweepPlacement : RunPlacement> {
  const placed: unknown =
    ifQuick(INLINE_MS, () => placement(grid, params)) ??
    deserialize(await engine.compute({ job: selectJob, grid, params }, clientGone?.()));
  return placed as Params extends { sweep: Sweep } ? SweepPlacement : RunPlacement;
}
