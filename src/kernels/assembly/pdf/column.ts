// The PDF column that is being built. A template's column is `count` float32 probabilities at `source`, for the bins from `first` on.
import { get, set } from "../arrays";
import { AXIS_WORK_BYTES, bins, inverseWidths, setAxis } from "./axis";

/** Float64 probabilities, shape (bins); all zero between columns. */
export let mass: usize = 0;
/** Shape (bins + 1), for a kernel's own use. */
export let notes: usize = 0;

/** The bins of `mass` that were written, their sum, and whether one may be negative. */
let low: i32 = 0;
let end: i32 = 0;
let total: f64 = 0;
let signed: bool = false;

export function probability(source: usize, index: i32): f64 {
  return <f64>load<f32>(source + ((<usize>index) << 2));
}

/** For each bin and one more: the axis, `mass` and `notes`. */
export const COLUMN_WORK_BYTES: usize = AXIS_WORK_BYTES + 2 * sizeof<f64>();

/** `work` has room for `COLUMN_WORK_BYTES` × (count + 1), and begins with the edges and then the widths. */
export function begin(work: usize, count: i32): void {
  const size = (<usize>(count + 1)) << 3;
  setAxis(work, count);
  mass = work + AXIS_WORK_BYTES * (count + 1);
  notes = mass + size;
  memory.fill(mass, 0, size);
  low = count;
  end = 0;
  total = 0;
  signed = false;
}

/** Note that the bins `from` up to `to` of `mass` were written, and what that added to their sum. */
export function touch(from: i32, to: i32, added: f64): void {
  low = min(low, from);
  end = max(end, to);
  if (added < 0) signed = true;
  total += added;
}

/** Turn the column over if its sum is negative. */
export function makePositive(): void {
  if (total >= 0) return;
  for (let bin = low; bin < end; bin++) set(mass, bin, -get(mass, bin));
  total = -total;
}

/** Set negative bins to 0; true if there were any. */
export function cutNegativeBins(): bool {
  if (!signed) return false;
  let cut = false;
  signed = false;
  total = 0;
  for (let bin = low; bin < end; bin++) {
    if (get(mass, bin) < 0) cut = true;
    set(mass, bin, max(get(mass, bin), 0));
    total += get(mass, bin);
  }
  return cut;
}

/** Write the column as normalised float32 densities, `stride` bytes apart, and start the next. False if it is empty. */
export function finish(target: usize, stride: usize): bool {
  const filled = total > 0;
  const scale = f64x2.splat(filled ? 1 / total : 0);
  const zero = f64x2.splat(0);
  const last = mass + ((<usize>end) << 3) - 8;
  const toInverse = inverseWidths - mass;
  let from = mass + ((<usize>low) << 3);
  target += <usize>low * stride;
  for (; from < last; from += 16, target += 2 * stride) {
    const pair = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.mul(v128.load(from), scale), v128.load(from + toInverse)));
    v128.store32_lane(target, pair, 0);
    v128.store32_lane(target + stride, pair, 1);
    v128.store(from, zero);
  }
  if (from == last) {
    store<f32>(target, <f32>(load<f64>(from) * f64x2.extract_lane(scale, 0) * load<f64>(from + toInverse)));
    store<f64>(from, 0);
  }
  low = bins;
  end = 0;
  total = 0;
  return filled;
}
