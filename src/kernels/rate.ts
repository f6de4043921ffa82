// Blends of backgrounds. Tables have shape (energies, pixels).
import { kernels, RATE_CELL_BYTES, RATE_LOOKUP_BYTES } from "./compiled.js";
import { Arena, copyIn, LANES, memory, padded } from "./memory.js";
import type { ShiftedBins } from "./shift.js";

export interface ShiftedRate {
  rates: Float32Array;
  /** log₂ √rate, finite also in empty bins. */
  logRoots: Float32Array;
  weight: number;
  bins: ShiftedBins;
  /** Shape (energies): added to log₂ √rate where it is read. */
  gains: Float64Array;
}

/** It stands for (Σ w √B)², where each w counts as far as the bins that it reads are filled. */
export type RateBlend = readonly ShiftedRate[];

/** The tables are worked on in windows of about this many values, which stay in the processor's cache. */
const WINDOW_VALUES = 4096;

/** Σ weight × blend. The weights are above 0. */
export function mixRates(blends: readonly { templates: RateBlend; weight: number }[]): Float32Array {
  const all = blends.flatMap(({ templates }) => templates);
  const distinct = all.filter(({ rates }, at) => all.findIndex((other) => other.rates === rates) === at);
  const [energies, size] = [all[0].gains.length, all[0].rates.length];
  const window = energies * padded(Math.min(size, WINDOW_VALUES) / energies);
  const tableBytes = 4 * (window + LANES);
  const cellBytes = RATE_CELL_BYTES * padded(energies);
  const arena = new Arena();
  const tables = arena.reserve(2 * distinct.length * tableBytes);
  const target = arena.reserve(tableBytes);
  const cells = arena.reserve(distinct.length * cellBytes);
  const sums = arena.reserve(4 * LANES * padded(energies));
  const step = RATE_LOOKUP_BYTES * all.length;
  const lookups = arena.reserve(step * energies);
  let lookup = lookups;
  for (const { templates, weight: ofBlend } of blends) {
    templates.forEach(({ rates, weight, bins, gains }, k) => {
      const own = cells + cellBytes * distinct.findIndex((other) => other.rates === rates);
      const [lower, share] = [arena.put(bins.lower), arena.put(bins.share)];
      // The kernel knows a blend's end by a weight that is not 0, also as float32.
      const closes = k === templates.length - 1 ? Math.max(ofBlend, 1e-30) : 0;
      kernels.setRateLookups(lookup, step, energies, own, lower, share, arena.put(gains), weight, closes);
      lookup += RATE_LOOKUP_BYTES;
    });
  }
  const values = Buffer.allocUnsafeSlow(4 * size);
  for (let from = 0; from < size; from += window) {
    const to = Math.min(from + window, size);
    distinct.forEach(({ logRoots, rates }, k) => {
      copyIn(logRoots.subarray(from, to), tables + 2 * k * tableBytes);
      copyIn(rates.subarray(from, to), tables + (2 * k + 1) * tableBytes);
    });
    const pixels = (to - from) / energies;
    kernels.blendRates(target, pixels, energies, tables, tableBytes, distinct.length, cells, lookups, all.length, sums);
    memory.bytes.copy(values, 4 * from, target, target + 4 * (to - from));
  }
  return new Float32Array(values.buffer);
}
