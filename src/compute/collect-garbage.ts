import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

type Collect = (options?: { type: "minor" }) => void;

/** Well below the growth of buffers at which V8 collects the whole heap. */
const STREAMED_BYTES = 8 * 1024 * 1024;

let collect: Collect | undefined;
let streamed = 0;

function collector(): Collect {
  if (!collect) setFlagsFromString("--expose-gc");
  return (collect ??= runInNewContext("gc") as Collect);
}

/**
 * Free the tables of grids that this thread has let go of. V8 does not count shared memory
 * when it decides to collect, so without this unloaded grids pile up by the gigabyte.
 */
export function collectGarbage(): void {
  collector()();
}

/**
 * Tell of a buffer that will soon be dropped. A stream makes too few objects for V8 to collect the young ones, which
 * takes a millisecond; it would pause for the whole heap every few dozen megabytes.
 */
export function noteStreamed({ length }: Uint8Array): void {
  if ((streamed += length) < STREAMED_BYTES) return;
  streamed = 0;
  collector()({ type: "minor" });
}
