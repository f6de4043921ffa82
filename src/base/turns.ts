// Work that stays on the main thread goes in slices, between which requests are read and answered.
import { setImmediate } from "node:timers/promises";

const SLICE_MS = 5;

let last: Promise<void> = Promise.resolve();
let sliceBegan = 0;

/** Each caller gets a turn of the event loop to itself, so that the slices of many requests do not add up. */
export function nextTurn(): Promise<void> {
  return (last = last.then(async () => {
    await setImmediate();
    sliceBegan = performance.now();
  }));
}

/** To await in a long loop: the next turn, once this one is used up. */
export function pace(): Promise<void> | undefined {
  return performance.now() - sliceBegan > SLICE_MS ? nextTurn() : undefined;
}

export async function mapPaced<T, U>(items: readonly T[], map: (item: T, index: number) => U): Promise<U[]> {
  const mapped: U[] = [];
  for (const item of items) {
    mapped.push(map(item, mapped.length));
    if (mapped.length % 32 === 0) await pace();
  }
  return mapped;
}
