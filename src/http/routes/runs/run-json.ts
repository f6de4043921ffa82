// One run of an answer, and its schema.
import { IrfError } from "../../../base/errors.js";
import type { Schema } from "../../../base/schema.js";
import type { Grid } from "../../../grid/grid.js";
import type { Observation } from "../../../runs/observation.js";
import { formatInterval } from "../../../time/gti.js";
import { formatTime } from "../../../time/scales.js";
import { otherConditions } from "../../../runs/track.js";
import { RUN_PROGRESS, type RunOutcome, type RunProgress, type RunSource } from "../../../compute/run-batches.js";
import type { Selection } from "../../../compute/selection.js";
import { problemOf } from "../../problem.js";
import { arrayOf, NUMBER, NUMBER_OR_NULL, POINT, record, TEXT } from "../../schemas.js";

/** Proxies commonly refuse a request line of over 8 kB. */
const LONGEST_LINK = 8000;

const RUN: Schema = record(
  { obs_id: { type: ["integer", "string"], description: "In a list without IDs, the run's place from 1." } },
  {
    row: { type: "integer", description: "The line of a text file, or the row of a table, from 1." },
    error: { $ref: "Problem#", description: "Why this run has no IRFs; only `obs_id` and `row` come with it." },
    point: { ...POINT, description: "Along a track, the mean over the good time." },
    pointing: { type: "string", enum: ["track", "stated"] },
    ra: NUMBER,
    dec: NUMBER,
    start: TEXT,
    stop: TEXT,
    ontime: { ...NUMBER, description: "The good time in seconds." },
    gti: arrayOf(arrayOf(TEXT), "The merged intervals, where there are several."),
    livetime: NUMBER,
    extrapolated: { type: "boolean" },
    energy_threshold: { ...NUMBER_OR_NULL, description: "In TeV: where the area at `point` reaches 10% of its peak." },
    irfs: { type: ["string", "null"], description: "The path of the run's IRFs; add `&format=fits` for a file." },
    warnings: arrayOf(TEXT),
  },
);

export function runsSchema(key: string): Schema {
  return record({ grid: TEXT, revision: TEXT, warnings: arrayOf(TEXT), [key]: arrayOf(RUN) });
}

/** The query that gives these very IRFs, whatever becomes of the grid. */
function linkTo(grid: Grid, { point, differing, run, method, extrapolation }: Selection, stored?: object): string {
  const [first] = run?.gtis ?? [];
  const times =
    !run || stored
      ? {}
      : run.gtis.length > 1
        ? { gti: run.gtis.map(formatInterval).join() }
        : { start: formatTime(first[0]), stop: formatTime(first[1]) };
  const conditions = { ...point, ...differing };
  const query = {
    ...(run ? { ...(stored ?? run.target), ...times, ...otherConditions(conditions) } : conditions),
    ...(method !== "auto" && { method }),
    ...(extrapolation !== "none" && { extrapolation }),
    revision: grid.revision,
  };
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${String(value).replace("+", "%2B")}`);
  return `/v1/grids/${encodeURIComponent(grid.id)}/irfs?${pairs.join("&")}`;
}

export function runError({ obsId, row }: Observation, { code, message }: Required<Observation>["fault"]): IrfError {
  return new IrfError(code, `${row === undefined ? `run ${obsId}` : `row ${row}`}: ${message}`);
}

/** A run as the answer has it. It then counts as done. */
export function finishRun(grid: Grid, { count, store }: RunSource, outcome: RunOutcome): string {
  const { obsId, row } = outcome.observation;
  if ("fault" in outcome) {
    const error = problemOf(runError(outcome.observation, outcome.fault));
    RUN_PROGRESS.publish({ total: count, failure: error.detail } satisfies RunProgress);
    return JSON.stringify({ obs_id: obsId, row, error });
  }
  RUN_PROGRESS.publish({ total: count } satisfies RunProgress);
  const { summary, selection } = outcome;
  let irfs: string | null = linkTo(grid, selection);
  if (irfs.length > LONGEST_LINK)
    irfs = store ? linkTo(grid, selection, { store, obs_id: obsId, pointing: "track" }) : null;
  const unlinked = irfs ? [] : ["the GTIs are too many for a link; format=datastore gives this run's IRFs"];
  return JSON.stringify({ ...summary, irfs, warnings: [...summary.warnings, ...unlinked] });
}
