import type { PlanHead } from "../../api/planning.js";
import { OwnedCache } from "../../base/owned-cache.js";
import { remarksOf, splitWarnings } from "../../base/warnings.js";
import type { Grid } from "../../grid/grid.js";
import { Planner, type PlannerOptions } from "../../planning/planner.js";
import { readTargets, type ListedTarget } from "../../lists/target-list.js";
import { describeRanking, rankKey } from "../../planning/target-plan.js";
import type { TimeOptions } from "../../lists/times.js";
import { formatTime } from "../../time/scales.js";
import { PLAN_UNITS, targetError, targetText, type PlanFormat } from "../answers/plan-text.js";
import type { Job } from "../job.js";
import { goodTime } from "../../time/gti.js";

/** A thread keeps the nights of the plans under way between their batches. */
const planners = new OwnedCache<Grid, Planner>(8);

function plannerFor(grid: Grid, options: PlannerOptions): Planner {
  const key = JSON.stringify(options);
  return planners.get(grid, key) ?? planners.keep(grid, key, new Planner(grid, options));
}

/** Gives the `TargetList`, as JSON. */
export const readTargetsJob: Job<{ bytes: Uint8Array; options: TimeOptions }> = {
  name: "read-targets",
  module: import.meta.url,
  cost: () => Infinity,
  run: async (_grid, { bytes, options }) => Buffer.from(JSON.stringify(await readTargets(bytes, options))),
};

/** Gives the `PlanHead` without what the list adds, as JSON. */
export const planHeadJob: Job<{ options: PlannerOptions }> = {
  name: "plan-head",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { options }) {
    const planner = plannerFor(grid, options);
    const { span, method = "auto", extrapolation, significance } = planner.options;
    const { limits, nights } = planner;
    const moonless = nights.flatMap((night) => night.moonless);
    const head: PlanHead = {
      grid: grid.id,
      revision: grid.revision,
      start: formatTime(span[0]),
      stop: formatTime(span[1]),
      method,
      extrapolation,
      ...options.scales,
      significance,
      limits: {
        zenith_max: limits.zenithMax,
        sun_altitude_max: limits.sunAltitudeMax,
        moon_altitude_max: limits.moonAltitudeMax,
        moon_illumination_max: limits.moonIlluminationMax,
        moon_separation_min: limits.moonSeparationMin,
      },
      dark: nights.map((night) => night.span.map(formatTime)),
      moonless: moonless.map((interval) => interval.map(formatTime)),
      moonless_duration: goodTime(moonless),
      live_fraction: options.liveFraction ?? 1,
      optimise: options.optimise ?? false,
      rank_by: options.rankBy ?? "time_to_detection",
      ranked_by: describeRanking(options.rankBy),
      count: 0,
      units: PLAN_UNITS,
      ...remarksOf(planner.warnings()),
    };
    return Buffer.from(JSON.stringify(head));
  },
};

/** A target as the main thread needs it, which then has no windows to parse or write. */
export interface WrittenPlan {
  key: number[] | null;
  /** Without the rank: a JSON object, or the rows of a CSV table. */
  lines: string[];
  extrapolated: boolean;
  /** Their texts. */
  warnings: string[];
  failure?: string;
}

/** Gives a `WrittenPlan` for each target, as JSON. */
export const planTargetsJob: Job<{ targets: ListedTarget[]; options: PlannerOptions; format: PlanFormat }> = {
  name: "plan-targets",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { targets, options, format }) {
    const planner = plannerFor(grid, options);
    const written = targets.map((target): WrittenPlan => {
      const plan = planner.plan(target);
      const outcome =
        "fault" in plan
          ? { extrapolated: false, warnings: [], failure: targetError(plan).detail }
          : { extrapolated: plan.extrapolated, warnings: splitWarnings(plan.warnings).warnings };
      return { key: rankKey(plan, options.rankBy), lines: targetText(grid, plan, format), ...outcome };
    });
    return Buffer.from(JSON.stringify(written));
  },
};
