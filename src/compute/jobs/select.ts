// From what a query asks to the points of a grid. A long track, or a sweep of tracks, is too much for the event loop.
import { deserialize, serialize } from "node:v8";
import { ifQuick } from "../../base/checkpoint.js";
import { within } from "../../base/errors.js";
import type { Grid } from "../../grid/grid.js";
import type { Point } from "../../irf/gadf/position.js";
import type { Observation } from "../../runs/observation.js";
import { planPoint, planRun, planTrack, type PlanOptions, type RunPlan } from "../../runs/plan.js";
import { planSweep, type Sweep, type SweepPlan } from "../../runs/sweep.js";
import { followTarget, siteOf } from "../../runs/track.js";
import type { Target } from "../../sky/horizon.js";
import type { Interval } from "../../time/gti.js";
import type { Engine } from "../engine.js";
import type { Job } from "../job.js";

const INLINE_MS = 5;

/** A stored run, a target with its times, or else the point that `options.conditions` name. */
export interface Asked {
  options: PlanOptions;
  run?: Observation;
  sky?: { target: Target; gtis: Interval[] };
}

/** `others` are axes that the query leaves out. Refuses a point that cannot be estimated. */
export function planAsked(grid: Grid, { options, run, sky }: Asked, others?: Point): RunPlan {
  const conditions = { ...options.conditions, ...others };
  if (run) return within(`run ${run.obsId}`, () => planRun(grid, run, { ...options, conditions }));
  if (sky) return planTrack(grid, followTarget(sky.target, siteOf(grid)), sky, conditions, options);
  return planPoint(grid, conditions, options);
}

interface PlanParams {
  asked: Asked;
  sweep?: Sweep;
}

function plan(grid: Grid, { asked, sweep }: PlanParams): RunPlan | SweepPlan {
  return sweep ? planSweep(grid, sweep, (swept) => planAsked(grid, asked, swept)) : planAsked(grid, asked);
}

export const selectJob: Job<PlanParams> = {
  name: "select",
  module: import.meta.url,
  cost: () => Infinity,
  run: (grid, params) => serialize(plan(grid, params)),
};

/** Plans on this thread, and starts anew on a worker if that takes more than a moment. */
export async function planAnywhere<Params extends PlanParams>(
  engine: Engine,
  grid: Grid,
  params: Params,
  clientGone?: () => AbortSignal,
): Promise<Params extends { sweep: Sweep } ? SweepPlan : RunPlan> {
  const planned: unknown =
    ifQuick(INLINE_MS, () => plan(grid, params)) ??
    deserialize(await engine.compute({ job: selectJob, grid, params }, clientGone?.()));
  return planned as Params extends { sweep: Sweep } ? SweepPlan : RunPlan;
}
