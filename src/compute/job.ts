import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { free } from "../base/free.js";
import type { Grid } from "../grid/grid.js";

export const ENCODINGS = ["br", "gzip", "identity"] as const;
export type Encoding = (typeof ENCODINGS)[number];

/** Up to this cost, a job takes less time than the trip to a worker. */
export const INLINE_COST = 2000;

/** A pure function from a grid and plain-data parameters to bytes. It runs inline or on a worker, and its result can be cached. */
export interface Job<Params> {
  /** Unique among the jobs. */
  name: string;
  /** `import.meta.url` of the module that exports the job, so that a worker can import it. */
  module: string;
  /** Roughly how many table values it computes. */
  cost(grid: Grid, params: Params): number;
  /** The bytes become the caller's. It can be stopped at each `checkpoint`, and may then be run again. */
  run(grid: Grid, params: Params): Uint8Array | Promise<Uint8Array>;
}

/** Low levels, because every uncached answer is compressed anew. */
function compress(bytes: Uint8Array, encoding: Exclude<Encoding, "identity">): Uint8Array {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length };
  return encoding === "gzip" ? gzipSync(bytes, { level: 2 }) : brotliCompressSync(bytes, { params });
}

/** A job's encoded result, in a buffer of its own: that can be moved between threads, and a cache counts it rightly. */
export async function runJob<Params>(
  job: Job<Params>,
  grid: Grid,
  params: Params,
  encoding: Encoding,
): Promise<Uint8Array> {
  const plain = await job.run(grid, params);
  const bytes = encoding === "identity" ? plain : compress(plain, encoding);
  if (bytes !== plain) free(plain);
  return bytes.byteLength === bytes.buffer.byteLength && bytes.buffer instanceof ArrayBuffer
    ? bytes
    : new Uint8Array(bytes);
}
