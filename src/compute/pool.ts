import { EventEmitter } from "node:events";
import { Piscina } from "piscina";
import { IrfError } from "../base/errors.js";
import { indices } from "../base/numbers.js";
import { sharedArray } from "../base/shared-memory.js";
import type { Grid } from "../grid/grid.js";
import type { Encoding, Job } from "./job.js";
import { Lanes, type Ticket } from "./lanes.js";
import { JOB_STATES } from "./job-states.js";
import { pack } from "./parcel.js";
import type { Sweep, Task, TaskResult } from "./worker.js";

/** A job that should stop and reaches no checkpoint within this time is ended together with its thread. */
const STOP_MS = 400;
const SPARE_IDLE_MS = 60_000;

type Request = Pick<Task, "job" | "params" | "encoding">;

/**
 * Worker threads behind a bounded queue. The queue is ours, because piscina's lets nothing pass, and knows no way to
 * stop a task but to end its thread.
 */
export class WorkerPool {
  private piscina?: Piscina<Task | Sweep, TaskResult>;
  private readonly lanes: Lanes;
  /** One cell for each job that can run at a time. */
  private readonly states: Int32Array;
  private readonly freeCells: number[];
  private generation = 0;
  private sweeping?: NodeJS.Immediate;

  constructor(
    readonly threads: number,
    queueLimit: number,
  ) {
    this.lanes = new Lanes(threads, queueLimit);
    this.states = sharedArray(Int32Array, threads + 1);
    this.freeCells = indices(threads + 1);
  }

  get queueDepth(): number {
    return this.lanes.queueDepth;
  }

  /** Start the threads, but for the spare one; otherwise the first task does. Piscina replaces one that dies. */
  start(): Piscina<Task | Sweep, TaskResult> {
    return (this.piscina ??= new Piscina({
      filename: new URL("./worker.js", import.meta.url).href,
      workerData: this.states,
      // Tables live outside the heap. This holds what a few folds leave behind, and more would only take memory.
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
      recordTiming: false,
      minThreads: this.threads,
      maxThreads: this.threads + 1,
      idleTimeout: SPARE_IDLE_MS,
    }));
  }

  /** Have the workers let go of their grids, so that an unloaded grid's memory is freed. */
  releaseGrids(): void {
    this.generation++;
    this.sweep();
  }

  /** An idle worker hears of nothing but tasks, so each gets an empty one. */
  private sweep(): void {
    this.sweeping ??= setImmediate(() => {
      this.sweeping = undefined;
      const { piscina, generation } = this;
      const busy = this.states.length - this.freeCells.length;
      for (let idle = (piscina?.threads.length ?? 0) - busy; idle > 0; idle--)
        piscina?.run({ generation }).catch(() => undefined);
    });
  }

  /** One run on a thread; undefined if it was stopped. */
  private async attempt(request: Request, grid: Grid, ticket: Ticket, signal?: AbortSignal): Promise<TaskResult> {
    const cell = this.freeCells.pop() as number;
    const task = { ...request, cell, gridKey: `${grid.id}/${grid.revision}`, generation: this.generation };
    const ending = new EventEmitter();
    let [overdue, ended] = [false, false];
    let watch: NodeJS.Timeout | undefined;
    const endIfOverdue = (): void => {
      if (overdue) ended = ending.emit("abort") || ended;
      overdue = signal?.aborted || Atomics.load(this.states, cell) === JOB_STATES.trialBegun;
    };
    const instruct = (): void => {
      Atomics.store(
        this.states,
        cell,
        signal?.aborted ? JOB_STATES.stop : ticket.hasLane ? JOB_STATES.run : JOB_STATES.trial,
      );
      overdue = signal?.aborted ?? false;
      clearInterval(watch);
      if (overdue || !ticket.hasLane) watch = setInterval(endIfOverdue, STOP_MS);
    };
    ticket.wake = instruct;
    instruct();
    try {
      let result = await this.start().run(task, { signal: ending });
      while (result && "needsGrid" in result) {
        const parcel = await pack(grid);
        result = await this.start().run({ ...task, grid: parcel }, { signal: ending, transferList: [parcel] });
      }
      return result;
    } catch (error) {
      if (ended) return undefined;
      throw error;
    } finally {
      ticket.wake = () => undefined;
      clearInterval(watch);
      this.freeCells.push(cell);
      this.lanes.endTrial(ticket);
      if (task.generation !== this.generation) this.sweep();
    }
  }

  /** `signal` drops the job if it is waiting, and stops it if it is running. */
  async run<Params>(
    { name, module }: Job<Params>,
    grid: Grid,
    params: Params,
    encoding: Encoding,
    signal?: AbortSignal,
  ): Promise<Uint8Array> {
    signal?.throwIfAborted();
    const ticket: Ticket = { hasLane: false, tried: false, wake: () => undefined };
    const wake = (): void => ticket.wake();
    this.lanes.enter(ticket);
    signal?.addEventListener("abort", wake);
    try {
      for (let attempts = 0; ; attempts++) {
        const mayRun = ticket.hasLane || (ticket.tried && !attempts);
        if (!mayRun && !signal?.aborted) await new Promise<void>((resolve) => (ticket.wake = resolve));
        signal?.throwIfAborted();
        const result = await this.attempt({ job: { name, module }, params, encoding }, grid, ticket, signal);
        if (result && "bytes" in result) return result.bytes;
        if (result && "refusal" in result)
          throw new IrfError(result.refusal.code, result.refusal.message, result.refusal.details);
      }
    } finally {
      signal?.removeEventListener("abort", wake);
      this.lanes.leave(ticket);
    }
  }

  async close(): Promise<void> {
    clearImmediate(this.sweeping);
    await this.piscina?.destroy();
  }
}
