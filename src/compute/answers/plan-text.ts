// One target of a plan, as JSON or as rows of CSV.
import type { PlanTarget } from "../../api/planning.js";
import { problemOf, type Problem } from "../../api/problem.js";
import { IrfError } from "../../base/errors.js";
import { splitWarnings } from "../../base/warnings.js";
import type { Grid } from "../../grid/grid.js";
import type { FailedTarget, PlannedTarget, PlanWindow, TargetPlan } from "../../planning/target-plan.js";
import { csvText } from "../jobs/derived.js";

export const PLAN_FORMATS = ["json", "ndjson", "csv"] as const;
export type PlanFormat = (typeof PLAN_FORMATS)[number];

export const PLAN_UNITS = {
  ra: "deg",
  dec: "deg",
  duration: "s",
  time_to_detection: "s",
  best_livetime: "s",
  moonless_duration: "s",
  energy_min: "TeV",
  energy_max: "TeV",
  on_radius: "deg",
  zenith: "deg",
  azimuth: "deg",
  energy_threshold_rate: "TeV",
  moon_altitude: "deg",
  moon_separation: "deg",
};

const TARGET_COLUMNS = ["ra", "dec", "flux_from", "no_window"] as const satisfies (keyof PlannedTarget)[];
const TOTALS = [
  "duration",
  "significance",
  "best_significance",
  "time_to_detection",
  "detected_at",
  "signal",
  "background",
  "best_time",
] as const;
const WINDOW_COLUMNS = [
  "start",
  "stop",
  ...TOTALS,
  "zenith",
  "azimuth",
  "energy_threshold_rate",
  "moon_altitude",
  "moon_separation",
  "moon_illumination",
  "moonlit",
  "extrapolated",
] as const satisfies (keyof PlanWindow)[];

const LATER = ["best_livetime", "best_significance_at", "energy_min", "energy_max", "on_radius"] as const;

/** `targetText` leaves out the first and the last two. */
export const PLAN_COLUMNS = [
  ...["rank", "name", "row", ...TARGET_COLUMNS, ...TOTALS.map((name) => `total_${name}`)],
  ...[
    ...WINDOW_COLUMNS,
    "extrapolated_parts",
    ...LATER.map((name) => `total_${name}`),
    "error",
    "grid",
    "revision",
    "warnings",
    "software_version",
  ],
];

export function targetError({ name, row, fault }: FailedTarget): Problem {
  return problemOf(new IrfError(fault.code, `${row === undefined ? name : `row ${row}`}: ${fault.message}`));
}

/** CSV has a row for each window, and one for a target that has none. */
export function targetText(grid: Grid, plan: TargetPlan, format: PlanFormat): string[] {
  const { name, row } = plan;
  const target: PlanTarget =
    "fault" in plan
      ? { name, row, error: targetError(plan), windows: [] }
      : { ...plan, ...splitWarnings(plan.warnings) };
  if (format !== "csv") return [JSON.stringify(target)];
  const own = [name, row, ...[...TARGET_COLUMNS, ...TOTALS].map((column) => target[column])];
  const rows = (target.windows.length ? target.windows : [undefined]).map((window) => [
    ...own,
    ...WINDOW_COLUMNS.map((column) => window?.[column]),
    window?.extrapolated_parts.map((part) => part.join("/")).join(" "),
    ...LATER.map((column) => target[column]),
    ...[target.error?.detail, grid.id, grid.revision],
  ]);
  return rows.map((cells) => csvText([cells]).slice(0, -1));
}
