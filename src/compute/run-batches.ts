// Long lists of runs, a batch at a time, so that memory stays flat and other requests get their turn.
import { channel } from "node:diagnostics_channel";
import { setImmediate, setTimeout } from "node:timers/promises";
import { IrfError } from "../base/errors.js";
import type { Warning } from "../base/warnings.js";
import type { Grid } from "../grid/grid.js";
import type { Observation } from "../runs/observation.js";
import type { OwnEvents } from "../runs/run-head.js";
import type { Engine, Work } from "./engine.js";
import { placeRunsJob, type PlacedRun, type RunOptions } from "./jobs/runs.js";

export interface RunSource {
  count: number;
  /** About the list as a whole. */
  warnings?: Warning[];
  observation(index: number): Observation | Promise<Observation>;
  /** The data store that the runs are from. */
  store?: string;
  /** The one that was chosen there. */
  eventType?: string;
  /** Of a stored run whose event file is there. Reading that is slow. */
  events?(obsId: number): Promise<OwnEvents | undefined>;
}

/** What `RUN_PROGRESS` publishes when a run has been answered. */
export interface RunProgress {
  total: number;
  /** Names the run and the cause. */
  failure?: string;
}

/** The command line listens here for its progress bar. */
export const RUN_PROGRESS = channel("irfserve:runs");

const BATCH = 200;
const RETRY_MS = 200;

/** An answer that has begun cannot become a 503, so it waits until the queue has room. */
export async function computePatiently<Params>(
  engine: Engine,
  work: Work<Params>,
  signal: AbortSignal,
): Promise<Uint8Array> {
  for (;;) {
    // Without workers nothing else would let the event loop turn.
    await setImmediate(undefined, { signal });
    try {
      return await engine.compute(work, signal);
    } catch (error) {
      if (!(error instanceof IrfError) || error.code !== "unavailable") throw error;
      await setTimeout(RETRY_MS, undefined, { signal });
    }
  }
}

export function parseResult<T>(bytes: Uint8Array): T {
  return JSON.parse(new TextDecoder().decode(bytes)) as T;
}

export type RunOutcome = PlacedRun & { observation: Observation };

/** In the source's order. Only the first batch can be refused because the service is busy. */
export async function* placeBatches(
  engine: Engine,
  grid: Grid,
  source: RunSource,
  options: RunOptions,
  signal: AbortSignal,
): AsyncGenerator<RunOutcome[]> {
  for (let first = 0; first < source.count; first += BATCH) {
    const observations: Observation[] = [];
    for (let index = first; index < Math.min(first + BATCH, source.count); index++) {
      signal.throwIfAborted();
      observations.push(await source.observation(index));
    }
    const work = { job: placeRunsJob, grid, params: { observations, options } };
    const bytes = await (first ? computePatiently(engine, work, signal) : engine.compute(work, signal));
    yield parseResult<PlacedRun[]>(bytes).map((planned, k) => ({ ...planned, observation: observations[k] }));
  }
}
