// Jobs that let a test hold, count and kill workers. Their parameters are shared memory.
import { threadId } from "node:worker_threads";
import { checkpoint } from "../../dist/base/checkpoint.js";
import { IrfError } from "../../dist/index.js";

const job = (name, run) => ({ name, module: import.meta.url, cost: () => Infinity, run });

/** Counts its start in `cells[0]`, then waits until `cells[1]` is 1. */
export const gatedJob = job("gated", (_grid, { cells, size = 1 }) => {
  Atomics.add(cells, 0, 1);
  Atomics.wait(cells, 1, 0);
  return new Uint8Array(size);
});

/** As `gatedJob`, but it passes checkpoints while it waits. */
export const longJob = job("long", (_grid, { cells }) => {
  Atomics.add(cells, 0, 1);
  while (Atomics.wait(cells, 1, 0, 5) === "timed-out") checkpoint();
  return new Uint8Array(1);
});

export const threadJob = job("thread", () => Uint8Array.of(threadId));

export const dyingJob = job("dying", () => process.exit(1));

export const refusingJob = job("refusing", () => {
  throw new IrfError("outside-grid", "no", { coverage: {} });
});

/** Writes into the worker's view of the first AEFF template. */
export const scribblingJob = job("scribbling", (grid) => {
  grid.components.aeff.stack.tables[0][0][0] = 42;
  return new Uint8Array(1);
});
