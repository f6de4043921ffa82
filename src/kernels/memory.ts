// The kernels' memory, one for each thread. It is scratch space: whoever starts an `Arena` overwrites the last one.
// Only this folder may import it, or compiled.js: no address leaves it.
import { bounds, ENERGY_WORK_BYTES, kernels } from "./compiled.js";

const PAGE_BYTES = 65_536;
const ALIGNMENT = 64;

export type KernelArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

interface Views {
  bytes: Buffer;
  words: Uint32Array;
  floats: Float32Array;
  doubles: Float64Array;
}

function viewsOf(buffer: ArrayBuffer): Views {
  return {
    bytes: Buffer.from(buffer),
    words: new Uint32Array(buffer),
    floats: new Float32Array(buffer),
    doubles: new Float64Array(buffer),
  };
}

/** Replaced when the memory grows, so read it after the last `reserve`. */
export let memory = viewsOf(kernels.memory.buffer);

const FIRST_FREE = bounds ? bounds.mapEnd() : kernels.firstFree();
/** With bounds checks, the bytes left free after each allocation, for an overrun to land in. */
const GAP = bounds ? 1024 : 0;

/** Hands out byte addresses. What they hold at first is left over from earlier work. */
export class Arena {
  private static started = 0;
  private readonly number = ++Arena.started;
  private end = FIRST_FREE;

  constructor() {
    bounds?.forbidAll();
  }

  /** For work that hands control to other code on the way. */
  checkIntact(): void {
    if (this.number !== Arena.started) throw new Error("the kernels' memory was taken over by other work");
  }

  reserve(bytes: number): number {
    const start = Math.ceil(this.end / ALIGNMENT) * ALIGNMENT;
    this.end = start + bytes + GAP;
    if (this.end > memory.bytes.length) {
      kernels.memory.grow(Math.ceil((this.end - memory.bytes.length) / PAGE_BYTES));
      memory = viewsOf(kernels.memory.buffer);
    }
    bounds?.allow(start, bytes);
    return start;
  }

  /** The address of a copy. */
  put(values: KernelArray): number {
    const address = this.reserve(values.byteLength);
    if (values instanceof Float32Array) memory.floats.set(values, address / 4);
    else if (values instanceof Float64Array) memory.doubles.set(values, address / 8);
    else copyIn(values, address);
    return address;
  }
}

/** Tell the kernels the energy bins that templates are shifted along. */
export function setEnergies(arena: Arena, logEnergy: Float64Array): void {
  const work = arena.reserve(ENERGY_WORK_BYTES * (logEnergy.length + 1));
  memory.doubles.set(logEnergy, work / 8);
  kernels.setEnergies(work, logEnergy.length);
}

/** A copy of `count` float32 numbers. */
export function floatsAt(address: number, count: number): Float32Array {
  return memory.floats.slice(address / 4, address / 4 + count);
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Copy a large table in. `fill` is a plain memcpy, where `set` and `copy` read shared memory a word or a byte at a time. */
export function copyIn(values: ArrayBufferView, address: number): void {
  if (values.byteLength) memory.bytes.fill(bytesOf(values), address, address + values.byteLength);
}

/** So many float32 numbers share a step. */
export const LANES = 4;
export const padded = (count: number): number => LANES * Math.ceil(count / LANES);
