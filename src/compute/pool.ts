import { Piscina } from "piscina";
import { IrfError } from "../base/errors.js";
import type { Grid } from "../grid/grid.js";
import type { Encoding, Job } from "./job.js";
import type { Task, TaskResult } from "./worker.js";

/**
 * Worker threads behind a bounded queue. The queue is ours because piscina ends a worker
 * whose running task is aborted; here only waiting tasks are dropped.
 */
export class WorkerPool {
  private piscina?: Piscina<Task, TaskResult>;
  private readonly waiting = new Set<() => void>();
  private running = 0;
  private generation = 0;

  constructor(
    readonly threads: number,
    private readonly queueLimit: number,
  ) {}

  get queueDepth(): number {
    return this.waiting.size;
  }

  /** Whether a task would have to wait. */
  get busy(): boolean {
    return this.running >= this.threads;
  }

  /** Start the threads; otherwise the first task does. Piscina replaces one that dies. */
  start(): Piscina<Task, TaskResult> {
    return (this.piscina ??= new Piscina({
      filename: new URL("./worker.js", import.meta.url).href,
      // Tables live outside the heap, so a large young generation would only take memory.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
      recordTiming: false,
      minThreads: this.threads,
      maxThreads: this.threads,
    }));
  }

  /** Have the workers let go of their grids, so that an unloaded grid's memory is freed. */
  releaseGrids(): void {
    this.generation++;
  }

  private takeTurn(signal: AbortSignal | undefined): Promise<void> | undefined {
    signal?.throwIfAborted();
    if (!this.busy) {
      this.running++;
      return undefined;
    }
    if (this.waiting.size >= this.queueLimit)
      throw new IrfError(
        "unavailable",
        `all workers are busy and ${this.waiting.size} requests are waiting; try again shortly`,
      );
    return new Promise((resolve, reject) => {
      const drop = (): void => {
        this.waiting.delete(go);
        reject(signal?.reason as Error);
      };
      const go = (): void => {
        signal?.removeEventListener("abort", drop);
        resolve();
      };
      this.waiting.add(go);
      signal?.addEventListener("abort", drop, { once: true });
    });
  }

  private passTurn(): void {
    const [next] = this.waiting;
    if (this.waiting.delete(next)) next();
    else this.running--;
  }

  async run<Params>(
    { name, module }: Job<Params>,
    grid: Grid,
    params: Params,
    encoding: Encoding,
    signal?: AbortSignal,
  ): Promise<Uint8Array> {
    await this.takeTurn(signal);
    try {
      const task: Task = {
        job: { name, module },
        params,
        encoding,
        gridKey: `${grid.id}/${grid.revision}`,
        generation: this.generation,
      };
      let result = await this.start().run(task);
      while ("needsGrid" in result) result = await this.start().run({ ...task, grid });
      if ("refusal" in result) throw new IrfError(result.refusal.code, result.refusal.message, result.refusal.details);
      return result.bytes;
    } finally {
      // Node takes a worker's messages for as long as they keep coming, and meanwhile reads no request.
      if (this.waiting.size) setImmediate(() => this.passTurn());
      else this.passTurn();
    }
  }

  async close(): Promise<void> {
    await this.piscina?.destroy();
  }
}
