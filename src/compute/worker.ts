// What runs on a pool thread.
import type { MessagePort } from "node:worker_threads";
import { move, transferableSymbol, valueSymbol, workerData } from "piscina";
import { checkpoint, Stopped, stopWhen } from "../base/checkpoint.js";
import { IrfError } from "../base/errors.js";
import type { Grid } from "../grid/grid.js";
import { collectGarbage } from "./collect-garbage.js";
import { runJob, type Encoding, type Job } from "./job.js";
import { JOB_STATES, TRIAL_MS } from "./job-states.js";
import { unpack } from "./parcel.js";

process.setSourceMapsEnabled(true);

export interface Sweep {
  /** Rises whenever a grid is unloaded; workers then let go of theirs. */
  generation: number;
}

export interface Task extends Sweep {
  job: Pick<Job<unknown>, "name" | "module">;
  params: unknown;
  encoding: Encoding;
  gridKey: string;
  /** A parcel, sent only once a worker has said that it lacks the grid. Its tables are shared, not copied. */
  grid?: MessagePort;
  /** Where in the shared states this task's is. */
  cell: number;
}

/** Undefined for a job that was stopped. */
export type TaskResult =
  { bytes: Uint8Array } | { refusal: Pick<IrfError, "code" | "message" | "details"> } | { needsGrid: true } | undefined;

const states = workerData as Int32Array;
const grids = new Map<string, Grid>();
const jobs = new Map<string, Job<unknown>>();
let generation = 0;

async function findJob({ name, module }: Task["job"]): Promise<Job<unknown>> {
  const exported = Object.values((await import(module)) as Record<string, Job<unknown> | undefined>);
  const job = exported.find((candidate) => candidate?.name === name && candidate.module === module);
  if (!job) throw new Error(`${module} exports no job named ${name}`);
  jobs.set(name, job);
  return job;
}

export default async function runTask(task: Task | Sweep): Promise<TaskResult> {
  if (task.generation !== generation && grids.size) {
    grids.clear();
    collectGarbage();
  }
  generation = task.generation;
  if (!("job" in task)) return undefined;
  const grid = grids.get(task.gridKey) ?? (task.grid && (await unpack<Grid>(task.grid)));
  task.grid?.close();
  if (!grid) return { needsGrid: true };
  grids.set(task.gridKey, grid);
  const job = jobs.get(task.job.name) ?? (await findJob(task.job));
  const [{ cell }, trialEnd] = [task, performance.now() + TRIAL_MS];
  Atomics.compareExchange(states, cell, JOB_STATES.trial, JOB_STATES.trialBegun);
  stopWhen(() => {
    const state = Atomics.load(states, cell);
    return state === JOB_STATES.stop || (state === JOB_STATES.trialBegun && performance.now() > trialEnd);
  });
  try {
    checkpoint();
    const bytes = await runJob(job, grid, task.params, task.encoding);
    // Piscina unwraps this to its value, and hands the buffer over instead of copying it.
    return move({ [transferableSymbol]: [bytes.buffer], [valueSymbol]: { bytes } }) as unknown as TaskResult;
  } catch (error) {
    if (error instanceof Stopped) return undefined;
    if (error instanceof IrfError)
      return { refusal: { code: error.code, message: error.message, details: error.details } };
    throw error;
  }
}
