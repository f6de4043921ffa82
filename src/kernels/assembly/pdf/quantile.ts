// Quantile functions that are straight between knots, and their exact sum. One is a list of segments of 32 bytes,
// each with the probability at its end, its slope dx/dp, the probability at its start, and x there.
import { get, set } from "../arrays";
import * as axis from "./axis";
import { binOf, CELLS_PER_BIN, ROUNDER } from "./axis";
import { mass, notes, touch } from "./column";

export const SEGMENT_BYTES: usize = 32;

function putSegment(at: usize, to: f64, slope: f64, from: f64, x: f64): void {
  store<f64>(at, to);
  store<f64>(at, slope, 8);
  store<f64>(at, from, 16);
  store<f64>(at, x, 24);
}

function valueAt(segment: usize, level: f64): f64 {
  return load<f64>(segment, 24) + load<f64>(segment, 8) * (level - load<f64>(segment, 16));
}

/** Write `weight` × a column's quantile function at `target`; returns its end. An empty bin is a jump between segments. */
export function quantileFunction(source: usize, first: i32, count: i32, weight: f64, target: usize): usize {
  let edge = axis.edges + ((<usize>first) << 3);
  let level: f64 = 0;
  let x = weight * load<f64>(edge);
  for (const stop = source + ((<usize>count) << 2); source < stop; source += 4, edge += 8) {
    const share = <f64>load<f32>(source);
    const next = weight * load<f64>(edge, 8);
    putSegment(target, level + share, (next - x) / share, level, x);
    // Without a branch, which the ragged tails of a simulation would mispredict.
    target += SEGMENT_BYTES & (<usize>(-(load<i32>(source) & i32.MAX_VALUE) >> 31));
    level += share;
    x = next;
  }
  return target;
}

/**
 * Write the sum of two quantile functions at `target`; returns its end. It has the knots of both.
 * For `addQuantiles`, `notes` gets a guess at the last segment that starts in each bin.
 */
export function sumQuantiles(a: usize, endA: usize, b: usize, endB: usize, target: usize): usize {
  const guesses = axis.guesses;
  const cells = <u32>(CELLS_PER_BIN * axis.bins);
  const cellsPerUnit = axis.cellsPerUnit;
  const origin = get(axis.edges, 0) + 0.5 / cellsPerUnit;
  // Not the constant, which would be built anew in every step.
  const rounder = ROUNDER + 0 * cellsPerUnit;
  const lastInBin = notes;
  const total = min(load<f64>(endA - SEGMENT_BYTES), load<f64>(endB - SEGMENT_BYTES));
  memory.fill(lastInBin, 0, (<usize>axis.bins) << 2);
  let level: f64 = 0;
  do {
    // Each step waits for this choice. Positive numbers are ordered as their bits, which are quicker to compare.
    const stepOfB = SEGMENT_BYTES & (<usize>((load<i64>(b) - load<i64>(a)) >> 63));
    const next = f64x2.extract_lane(f64x2.pmin(v128.load64_zero(a), v128.load64_zero(b)), 0);
    const x = valueAt(a, level) + valueAt(b, level);
    putSegment(target, next, load<f64>(a, 8) + load<f64>(b, 8), level, x);
    const cell = <u32>reinterpret<u64>((x - origin) * cellsPerUnit + rounder);
    if (cell < cells) store<usize>(lastInBin + (load<usize>(guesses + (cell << 2)) << 2), target);
    level = next;
    a += SEGMENT_BYTES ^ stepOfB;
    b += stepOfB;
    target += SEGMENT_BYTES;
  } while (level < total);
  return target;
}

/** Make the column the distribution whose quantile function is the last sum: its CDF is read at each edge. */
export function addQuantiles(segment: usize, end: usize): void {
  const edges = axis.edges;
  const target = mass;
  const lastInBin = notes;
  const total = load<f64>(end - SEGMENT_BYTES);
  const start = binOf(load<f64>(segment, 24));
  const last = max(start, binOf(valueAt(end - SEGMENT_BYTES, total)));
  putSegment(end, total, 0, total, Infinity);
  let below = f64x2.splat(0);
  for (let bin = start; bin < last; bin++) {
    const edge = get(edges, bin + 1);
    // The guess is seldom wrong, so the steps below are well predicted; those of a plain merge would not be.
    const ahead = <i32>(load<usize>(lastInBin + ((<usize>bin) << 2)) - segment);
    segment += ahead & ~(ahead >> 31);
    while (load<f64>(segment, SEGMENT_BYTES + 24) < edge) segment += SEGMENT_BYTES;
    while (load<f64>(segment, 24) >= edge) segment -= SEGMENT_BYTES;
    const reached = load<f64>(segment, 16) + (edge - load<f64>(segment, 24)) / load<f64>(segment, 8);
    const level = f64x2.pmax(below, f64x2.pmin(f64x2.splat(reached), v128.load64_splat(segment)));
    set(target, bin, f64x2.extract_lane(f64x2.sub(level, below), 0));
    below = level;
  }
  set(target, last, total - f64x2.extract_lane(below, 0));
  touch(start, last + 1, total);
}
