// Runs as a tar archive that is a GADF data store.
import { IrfError } from "../../base/errors.js";
import type { Grid } from "../../grid/grid.js";
import {
  hduIndexFile,
  indexRun,
  obsIndexFile,
  RUN_FOLDER,
  runFileName,
  safeRangeIn,
  type IndexedRun,
} from "../../runs/index-files.js";
import { faultOf } from "../../runs/observation.js";
import type { Engine } from "../engine.js";
import { runIrfsJob } from "../jobs/runs.js";
import { computePatiently, type RunOutcome, type RunSource } from "../run-batches.js";
import type { PackedFile } from "../../store/pack-tar.js";
import { announceFileWarnings } from "../warnings.js";
import { finishRun, runError } from "./run-json.js";

/** Each run's file, then the indexes and the runs' summaries. Refuses, before any file, if no run has IRFs. */
export async function* archiveFiles(
  engine: Engine,
  grid: Grid,
  source: RunSource,
  batches: AsyncIterable<RunOutcome[]>,
  signal: AbortSignal,
): AsyncGenerator<PackedFile> {
  const indexed = new Map<number, IndexedRun>();
  const lines: string[] = [];
  let firstError: IrfError | undefined;

  const fileOf = async (outcome: RunOutcome): Promise<PackedFile> => {
    if ("fault" in outcome) throw new IrfError(outcome.fault.code, outcome.fault.message);
    const { observation, selection, summary } = outcome;
    const { obsId } = observation;
    if (typeof obsId !== "number")
      throw new IrfError("invalid-file", `a data store needs a whole number as OBS_ID, not "${obsId}"`);
    if (indexed.has(obsId))
      throw new IrfError("invalid-file", `an earlier run has the OBS_ID ${obsId}; a data store holds each once`);
    const events = await source.events?.(obsId);
    const run = indexRun(grid, { ...observation, obsId }, selection, summary.energy_threshold, events);
    const params = { selection, run, mirroring: events?.mirroring };
    const bytes = await computePatiently(engine, { job: runIrfsJob, grid, params }, signal);
    announceFileWarnings(bytes, `run ${obsId}`);
    indexed.set(obsId, { ...run, values: { ...run.values, ...safeRangeIn(bytes) } });
    return [`${RUN_FOLDER}/${runFileName(obsId)}`, bytes];
  };

  for await (const batch of batches) {
    for (const outcome of batch) {
      const { observation } = outcome;
      const made = await fileOf(outcome).catch(faultOf);
      lines.push(`${finishRun(grid, source, Array.isArray(made) ? outcome : { observation, fault: made })}\n`);
      if (Array.isArray(made)) yield made;
      else firstError ??= runError(observation, made);
    }
  }
  if (!indexed.size)
    throw new IrfError(
      "invalid-file",
      `there is no run to put in a data store${firstError ? `; ${firstError.message}` : ""}`,
    );
  const runs = [...indexed.values()];
  yield ["hdu-index.fits.gz", hduIndexFile(runs)];
  yield ["obs-index.fits.gz", obsIndexFile(grid, runs)];
  yield ["runs.ndjson", Buffer.from(lines.join(""))];
}
