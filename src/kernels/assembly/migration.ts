// An EDISP at one offset. A block is its float32 densities there, of shape (columns, bins), with a column for each energy.
// Four columns go at a time, so up to three numbers beyond a row's end are read. A density below 0 counts as 0.
import { get, set } from "./arrays";
import * as axis from "./pdf/axis";
import { binOf } from "./pdf/axis";
import { notes } from "./pdf/column";

/** In place of `near`: the weighted sum of two blocks. `bytes` is a multiple of 16. */
export function blendBlocks(near: usize, far: usize, bytes: usize, ofNear: f32, ofFar: f32): void {
  const nearWeight = f32x4.splat(ofNear);
  const farWeight = f32x4.splat(ofFar);
  for (const end = near + bytes; near < end; near += 16, far += 16) {
    const sum = f32x4.add(f32x4.mul(nearWeight, v128.load(near)), f32x4.mul(farWeight, v128.load(far)));
    v128.store(near, sum);
  }
}

/** Add `factor` × the four float32 `values` to the four float64 numbers at `to`. */
function addFour(to: usize, values: v128, factor: v128): void {
  const high = f64x2.promote_low_f32x4(i64x2.shuffle(values, values, 1, 1));
  v128.store(to, f64x2.add(v128.load(to), f64x2.mul(factor, f64x2.promote_low_f32x4(values))));
  v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(factor, high)), 16);
}

/** Add each column's Σ density × width to `totals`, and that times the bin's centre to `moments`; both float64. */
export function sumMoments(block: usize, columns: i32, totals: usize, moments: usize): void {
  const row = (<usize>columns) << 2;
  for (let bin = 0; bin < axis.bins; bin++, block += row) {
    const width = f64x2.splat(get(axis.widths, bin));
    const moment = f64x2.splat(get(axis.widths, bin) * get(axis.centers, bin));
    for (let at: usize = 0; at < row; at += 16) {
      const four = v128.load(block + at);
      if (!v128.any_true(four)) continue;
      const positive = f32x4.pmax(f32x4.splat(0), four);
      addFour(totals + (at << 1), positive, width);
      addFour(moments + (at << 1), positive, moment);
    }
  }
}

/** Into `notes`: the probability below each edge from `first` to `end`, times any factor, `share` of the way to the next column. */
function noteRunningSum(column: usize, row: usize, share: f64, first: i32, end: i32): f64 {
  const below = notes;
  const widths = axis.widths;
  let total: f64 = 0;
  set(below, first, 0);
  for (let bin = first, at = column + row * first; bin < end; bin++, at += row) {
    let density = <f64>load<f32>(at);
    if (share != 0) density = (1 - share) * density + share * <f64>load<f32>(at, 4);
    // The positive part, without a branch that ragged tails would mispredict.
    total += (density + abs(density)) * get(widths, bin);
    set(below, bin + 1, total);
  }
  return total;
}

/**
 * Write the float64 probability of each of `bins` between `edges` of reconstructed energy at `target`, which starts as zeros, for a true `energy`
 * that lies `share` of the way from `column` to the next. False, with nothing written, if that is empty.
 * `firsts` and `ends` are those of `findSpans`.
 */
export function shareOut(
  target: usize,
  edges: usize,
  bins: i32,
  block: usize,
  columns: i32,
  firsts: usize,
  ends: usize,
  energy: f64,
  column: i32,
  share: f64,
): bool {
  let first = axis.bins;
  let end = 0;
  for (let at = (<usize>column) << 2, last = at + (share != 0 ? 4 : 0); at <= last; at += 4) {
    if (load<i32>(ends + at)) first = min(first, load<i32>(firsts + at));
    end = max(end, load<i32>(ends + at));
  }
  const total = noteRunningSum(block + ((<usize>column) << 2), (<usize>columns) << 2, share, first, end);
  if (!(total > 0)) return false;
  let lower: f64 = 0;
  for (let edge = 0; edge <= bins && lower < 1; edge++) {
    const migra = get(edges, edge) / energy;
    let upper: f64 = migra > get(axis.edges, first) ? 1 : 0;
    if (upper > 0 && migra < get(axis.edges, end)) {
      const bin = binOf(migra);
      const part = (migra - get(axis.edges, bin)) * get(axis.inverseSteps, bin);
      upper = (get(notes, bin) + (get(notes, bin + 1) - get(notes, bin)) * part) / total;
    }
    if (edge > 0 && upper > lower) set(target, edge - 1, upper - lower);
    lower = upper;
  }
  return true;
}
