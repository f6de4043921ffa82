// The runs of an answer as rows of CSV.
import type { RunAnswer } from "../../api/runs.js";
import { VERSION } from "../../base/version.js";
import type { Grid } from "../../grid/grid.js";
import { pointNames } from "../../grid/point.js";
import { axisHeadings } from "../jobs/derived.js";

const MEMBERS = [
  "pointing",
  "ra",
  "dec",
  "start",
  "stop",
  "ontime",
  "livetime",
  "energy_threshold_rate",
  "energy_threshold",
  "extrapolated",
  "irfs",
] as const satisfies (keyof RunAnswer)[];

export function runHeadings(grid: Grid): string[] {
  const [first, rest] = [
    ["obs_id", "row"],
    [...MEMBERS, "error", "grid", "revision", "warnings", "software_version", "offset"],
  ];
  return [...first, ...axisHeadings(pointNames(grid), [...first, ...rest]), ...rest];
}

/** `general` are warnings about the whole answer, for its first row. */
export function runCells(grid: Grid, run: RunAnswer, general: readonly string[]): unknown[] {
  return [
    run.obs_id,
    run.row,
    ...pointNames(grid).map((axis) => run.point?.[axis]),
    ...MEMBERS.map((member) => run[member]),
    run.error?.detail,
    grid.id,
    grid.revision,
    [...general, ...(run.warnings ?? [])].join("; "),
    VERSION,
    run.offset,
  ];
}
