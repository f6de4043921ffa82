import type { TrackAnswer } from "../../api/runs.js";
import type { Writable } from "../../api/schema.js";
import { writeJson } from "../../base/json-writer.js";
import { remarksOf, warning, type Remarks } from "../../base/warnings.js";
import { compareConditions, describeFixed, fixedConditions } from "../../grid/conditions.js";
import { droppedWarnings, type Grid } from "../../grid/grid.js";
import { pointNames } from "../../grid/point.js";
import { scaleWarnings } from "../../irf/scale.js";
import { followNight, type NightOptions, type TrackSample } from "../../runs/night.js";
import type { Target } from "../../sky/horizon.js";
import type { Interval } from "../../time/gti.js";
import type { Job } from "../job.js";
import { announceWarnings } from "../warnings.js";
import { axisHeadings, csvBytes } from "./derived.js";

const COLUMNS = [
  "time",
  "zenith",
  "azimuth",
  "status",
  "energy_threshold_rate",
  "energy_threshold",
  "sun_altitude",
  "moon_altitude",
  "moon_separation",
  "moon_illumination",
  "extrapolated",
] as const satisfies (keyof TrackSample)[];

function trackCsv(grid: Grid, samples: TrackSample[], { warnings, software_version: version }: Remarks): Buffer {
  announceWarnings(warnings);
  const axes = pointNames(grid).filter((name) => name !== "zenith" && name !== "azimuth");
  const columns = [...COLUMNS, ...("signal_rate" in samples[0] ? (["signal_rate", "background_rate"] as const) : [])];
  const last = ["grid", "revision", "warnings", "software_version"];
  const rows = samples.map((sample, row) => [
    ...columns.map((column) => sample[column]),
    ...axes.map((axis) => sample.point?.[axis]),
    ...[grid.id, grid.revision, row ? "" : warnings.join("; "), version],
  ]);
  return csvBytes([[...columns, ...axisHeadings(axes, [...columns, ...last]), ...last], ...rows]);
}

export const trackJob: Job<{ target: Target; span: Interval; options: NightOptions; format: "json" | "csv" }> = {
  name: "track",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { target, span, options, format }) {
    const { samples, warnings } = followNight(grid, target, span, options);
    const remarks = remarksOf([
      ...grid.warnings,
      ...droppedWarnings(grid),
      ...(fixedConditions(grid).includes("zenith")
        ? [warning("condition-differs", describeFixed(grid, "zenith"))]
        : []),
      ...compareConditions(grid, options.conditions ?? {}).warnings,
      ...scaleWarnings(options.scales),
      ...warnings,
    ]);
    if (format === "csv") return trackCsv(grid, samples, remarks);
    return writeJson({
      grid: grid.id,
      revision: grid.revision,
      ...target,
      ...options.scales,
      samples,
      ...remarks,
    } satisfies Writable<TrackAnswer>);
  },
};
