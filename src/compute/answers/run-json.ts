// One run of an answer.
import { problemOf } from "../../api/problem.js";
import type { RunAnswer } from "../../api/runs.js";
import { IrfError } from "../../base/errors.js";
import { splitWarnings, warning } from "../../base/warnings.js";
import type { Grid } from "../../grid/grid.js";
import type { Observation } from "../../runs/observation.js";
import { formatInterval } from "../../time/gti.js";
import { formatTime } from "../../time/scales.js";
import { otherConditions } from "../../runs/track.js";
import { RUN_PROGRESS, type RunOutcome, type RunProgress, type RunSource } from "../run-batches.js";
import type { Selection } from "../selection.js";

/** Proxies commonly refuse a request line of over 8 kB. */
const LONGEST_LINK = 8000;

/** The query that gives these very IRFs, whatever becomes of the grid. */
function linkTo(
  grid: Grid,
  { point, differing, run, method, extrapolation, scales }: Selection,
  stored?: object,
): string {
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
    ...scales,
    revision: grid.revision,
  };
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${String(value).replace("+", "%2B")}`);
  return `/v1/grids/${encodeURIComponent(grid.id)}/irfs?${pairs.join("&")}`;
}

export function runError({ obsId, row }: Observation, { code, message }: Required<Observation>["fault"]): IrfError {
  return new IrfError(code, `${row === undefined ? `run ${obsId}` : `row ${row}`}: ${message}`);
}

/** A run as the answer has it. It then counts as done. */
export function answerRun(grid: Grid, { count, store, eventType }: RunSource, outcome: RunOutcome): RunAnswer {
  const { obsId, row } = outcome.observation;
  if ("fault" in outcome) {
    const error = problemOf(runError(outcome.observation, outcome.fault));
    RUN_PROGRESS.publish({ total: count, failure: error.detail } satisfies RunProgress);
    return { obs_id: obsId, row, error };
  }
  RUN_PROGRESS.publish({ total: count } satisfies RunProgress);
  const { summary, selection } = outcome;
  let irfs: string | null = linkTo(grid, selection);
  if (irfs.length > LONGEST_LINK)
    irfs = store
      ? linkTo(grid, selection, {
          store,
          obs_id: obsId,
          pointing: "track",
          ...(eventType && { event_type: encodeURIComponent(eventType) }),
        })
      : null;
  const unlinked = irfs
    ? []
    : [warning("no-link", "the GTIs are too many for a link; format=datastore gives this run's IRFs")];
  return { ...summary, irfs, ...splitWarnings([...summary.warnings, ...unlinked]) };
}

/** `answerRun` as JSON. */
export function finishRun(grid: Grid, source: RunSource, outcome: RunOutcome): string {
  return JSON.stringify(answerRun(grid, source, outcome));
}
