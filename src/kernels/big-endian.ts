import { kernels } from "./compiled.js";
import { Arena, copyIn, memory } from "./memory.js";

/** A piece stays within the processor's cache, and its sum within a double's digits. */
const PIECE_BYTES = 64 * 1024;

/** Write `values` big-endian at the start of `target`. Returns the exact sum of the 32-bit words of each piece. */
export function writeBigEndian(target: Buffer, values: Float32Array): number[] {
  const piece = new Arena().reserve(PIECE_BYTES);
  const sums: number[] = [];
  for (let at = 0; at < values.byteLength; at += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, values.byteLength - at);
    copyIn(values.subarray(at / 4, (at + length) / 4), piece);
    const blocks = 64 * Math.ceil(length / 64);
    if (blocks > length) memory.bytes.fill(0, piece + length, piece + blocks);
    sums.push(kernels.swapAndSum(piece, blocks));
    memory.bytes.copy(target, at, piece, piece + length);
  }
  return sums;
}
