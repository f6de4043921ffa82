// Only in the checked build. A map at the heap's start has a byte for each 64 bytes of memory: how many of them are in use.
const CHUNK: usize = 64;
/** For all 4 GiB. Only the part that is written costs anything. */
const MAP_BYTES: usize = 1 << 26;

/** Where the compiler puts the module's own data. */
const CONSTANTS_START: usize = 1024;

/** How much of the map was written. */
let written: usize = 0;

export function mapEnd(): usize {
  return __heap_base + MAP_BYTES;
}

/** `at` is a multiple of 64. The bytes become NaN, so that a result that depends on what they held shows it. */
export function allow(at: usize, bytes: usize): void {
  memory.fill(at, 0xff, bytes);
  memory.fill(__heap_base + at / CHUNK, <u8>CHUNK, bytes / CHUNK);
  store<u8>(__heap_base + (at + bytes) / CHUNK, <u8>(bytes % CHUNK));
  written = max(written, (at + bytes) / CHUNK + 1);
}

export function forbidAll(): void {
  memory.fill(__heap_base, 0, written);
  written = 0;
}

/** Trap unless these bytes are the module's own constants, or all in one allocation. */
export function check(at: usize, bytes: usize): void {
  const last = at + bytes - 1;
  if (bytes == 0 || (at >= CONSTANTS_START && last >= at && last < __heap_base)) return;
  if (last < at || last % CHUNK >= <usize>load<u8>(__heap_base + last / CHUNK)) unreachable();
  for (let chunk = at / CHUNK; chunk < last / CHUNK; chunk++)
    if (<usize>load<u8>(__heap_base + chunk) < CHUNK) unreachable();
}
