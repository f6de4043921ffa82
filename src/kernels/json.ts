import type { NdArray } from "ndarray";
import { kernels } from "./compiled.js";
import { Arena, copyIn, memory } from "./memory.js";

/** Text as it stands, or a table to be written as nested arrays of its shortest digits. */
export type JsonPart = string | NdArray<Float32Array>;

/** "-0.000123456789," is the longest that one element gets. The kernel writes as much again beyond the last. */
const MAX_NUMBER_BYTES = 16;

memory.doubles.set(
  Array.from({ length: 64 }, (_, power) => Number(`1e${power}`)),
  kernels.powersOfTen() / 8,
);

/** An upper bound on a part's bytes. */
function room(part: JsonPart): number {
  if (typeof part === "string") return 3 * part.length;
  let [arrays, nested] = [0, 1];
  for (const length of part.shape) [arrays, nested] = [arrays + nested, nested * length];
  return MAX_NUMBER_BYTES * (nested + 1) + 3 * arrays;
}

/** Write a table at the address `at`; returns where it ends. */
function writeTable(at: number, { data, shape, stride, offset }: NdArray<Float32Array>, arena: Arena): number {
  const axes = arena.put(Float64Array.from(shape.flatMap((length, axis) => [length, 4 * stride[axis]])));
  const values = arena.reserve(data.byteLength);
  copyIn(data, values);
  return kernels.writeArrays(at, values + 4 * offset, axes, shape.length) >>> 0;
}

/** The parts, one after another, in UTF-8. */
export function joinJson(parts: readonly JsonPart[]): Buffer {
  const arena = new Arena();
  const start = arena.reserve(parts.reduce((total, part) => total + room(part), 0));
  let at = start;
  for (const part of parts)
    at = typeof part === "string" ? at + memory.bytes.write(part, at) : writeTable(at, part, arena);
  const bytes = Buffer.allocUnsafeSlow(at - start);
  memory.bytes.copy(bytes, 0, start, at);
  return bytes;
}
