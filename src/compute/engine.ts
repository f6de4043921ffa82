import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { free } from "../base/free.js";
import type { Grid } from "../grid/grid.js";
import { buildId } from "./build-id.js";
import { INLINE_COST, runJob, type Encoding, type Job } from "./job.js";
import { WorkerPool } from "./pool.js";

export interface EngineOptions {
  /** 0 runs everything on the calling thread. */
  workers: number;
  queueLimit: number;
  /** 0 switches the cache off. */
  cacheBytes: number;
}

/** A job with all that decides its bytes. */
export interface Work<Params> {
  job: Job<Params>;
  grid: Grid;
  params: Params;
  encoding?: Encoding;
}

/** An answer's bytes, which stay valid until `release` is called. */
export interface BytesHandle {
  bytes: Uint8Array;
  release: () => void;
}

/** Bytes that the cache and several replies may hold at once. They are freed when the last lets go. */
class RefCountedBytes {
  bytes: Uint8Array = new Uint8Array();
  private holders = 0;

  hold(): () => void {
    this.holders++;
    let held = true;
    return () => {
      if (held && --this.holders === 0) free(this.bytes);
      held = false;
    };
  }
}

interface CacheEntry {
  result: RefCountedBytes;
  release(): void;
}

interface Computation {
  result: RefCountedBytes;
  done: Promise<void>;
  clients: number;
  /** Only work for a worker can be given up. */
  abandon?: AbortController;
}

/** What the key and the bookkeeping of one cache entry take. */
const ENTRY_BYTES = 400;
/** Answers of many sizes leave holes in the allocator's heaps. Counting those makes the limit one on resident memory. */
const ALLOCATOR_SLACK = 1.5;

/** Runs jobs: from the cache, joined to an equal one under way, inline or on a worker. */
export class Engine {
  readonly pool: WorkerPool;
  readonly counts = { hits: 0, misses: 0, joined: 0 };
  private readonly cache?: LRUCache<string, CacheEntry>;
  private readonly underWay = new Map<string, Computation>();

  constructor({ workers, queueLimit, cacheBytes }: EngineOptions) {
    this.pool = new WorkerPool(workers, queueLimit);
    if (cacheBytes <= 0) return;
    this.cache = new LRUCache({
      maxSize: Math.ceil(cacheBytes),
      sizeCalculation: ({ result }) => Math.ceil(ALLOCATOR_SLACK * result.bytes.length) + ENTRY_BYTES,
      dispose: (entry) => entry.release(),
    });
  }

  get cachedBytes(): number {
    return this.cache?.calculatedSize ?? 0;
  }

  /** The same for equal work and only for that. `params` must survive JSON.stringify. */
  keyOf<Params>({ job, grid, params, encoding = "identity" }: Work<Params>): string {
    return createHash("sha256")
      .update(JSON.stringify([buildId(), job.name, grid.id, grid.revision, params, encoding]))
      .digest("base64url")
      .slice(0, 27);
  }

  /** Run without the cache. `signal` gives up work that waits for a worker or runs on one. */
  async compute<Params>(
    { job, grid, params, encoding = "identity" }: Work<Params>,
    signal?: AbortSignal,
  ): Promise<Uint8Array> {
    return this.isInline({ job, grid, params })
      ? runJob(job, grid, params, encoding)
      : this.pool.run(job, grid, params, encoding, signal);
  }

  private isInline<Params>({ job, grid, params }: Work<Params>): boolean {
    return this.pool.threads === 0 || job.cost(grid, params) <= INLINE_COST;
  }

  cached(key: string): BytesHandle | undefined {
    const result = this.cache?.get(key)?.result;
    if (result) this.counts.hits++;
    return result && { bytes: result.bytes, release: result.hold() };
  }

  /**
   * Compute once for all who ask at the same time, and cache. A worker's job is given up when the last of them has gone.
   * `clientGone` is called only for such work, because a signal costs more than a small estimate.
   */
  async computeShared<Params>(key: string, work: Work<Params>, clientGone: () => AbortSignal): Promise<BytesHandle> {
    const running = this.underWay.get(key);
    this.counts[running ? "joined" : "misses"]++;
    const shared = running ?? this.begin(key, work);
    const release = shared.result.hold();
    const signal = shared.abandon && clientGone();
    shared.clients++;
    const leave = (): void => {
      if (--shared.clients > 0) return;
      this.underWay.delete(key);
      shared.abandon?.abort(signal?.reason);
    };
    if (signal?.aborted) leave();
    signal?.addEventListener("abort", leave, { once: true });
    try {
      await shared.done;
      return { bytes: shared.result.bytes, release };
    } finally {
      signal?.removeEventListener("abort", leave);
    }
  }

  private begin<Params>(key: string, work: Work<Params>): Computation {
    const result = new RefCountedBytes();
    const abandon = this.isInline(work) ? undefined : new AbortController();
    const finish = async (): Promise<void> => {
      try {
        result.bytes = await this.compute(work, abandon?.signal);
        const entry = { result, release: result.hold() };
        // One that is larger than the whole cache is not taken.
        if (!this.cache?.set(key, entry).has(key)) entry.release();
      } finally {
        if (!abandon?.signal.aborted) this.underWay.delete(key);
      }
    };
    const computation = { result, done: finish(), clients: 0, abandon };
    this.underWay.set(key, computation);
    return computation;
  }
}
