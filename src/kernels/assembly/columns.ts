// Passes over one block of a dense table of PDFs: float32, shape (columns, bins), mostly zeros.
import { get } from "./arrays";

/** Move on over zeros, eight at a time. */
function skipZeros(at: usize, end: usize): usize {
  while (at < end && !v128.any_true(v128.or(v128.load(at), v128.load(at, 16)))) at += 32;
  return at;
}

/** Add Σ value × width to the float64 `totals`; shape (columns). */
export function integrate(values: usize, columns: i32, bins: i32, widths: usize, totals: usize): void {
  for (let bin = 0; bin < bins; bin++, values += (<usize>columns) << 2) {
    const width = get(widths, bin);
    const end = values + ((<usize>columns) << 2);
    for (let at = skipZeros(values, end); at < end; at += 4) {
      const total = totals + ((at - values) << 1);
      store<f64>(total, load<f64>(total) + <f64>load<f32>(at) * width);
    }
  }
}

/** Multiply each value by the float64 factors of its column and of its bin. */
export function scale(values: usize, columns: i32, bins: i32, binFactors: usize, columnFactors: usize): void {
  for (let bin = 0; bin < bins; bin++, values += (<usize>columns) << 2) {
    const factor = get(binFactors, bin);
    const end = values + ((<usize>columns) << 2);
    for (let at = skipZeros(values, end); at < end; at += 4)
      store<f32>(at, <f32>(<f64>load<f32>(at) * (load<f64>(columnFactors + ((at - values) << 1)) * factor)));
  }
}

/**
 * For each column, as int32 at `firsts` and `ends`: its first bin that is not 0 and the bin after its last; both 0 if it is
 * empty. Four columns go at a time, so up to three more are read and written. Both start as zeros.
 */
export function findSpans(values: usize, columns: i32, bins: i32, firsts: usize, ends: usize): void {
  const zero = i32x4.splat(0);
  const row = (<usize>columns) << 2;
  for (let bin = 0; bin < bins; bin++, values += row) {
    const here = i32x4.splat(bin);
    const next = i32x4.splat(bin + 1);
    for (let at: usize = 0; at < row; at += 16) {
      const four = v128.load(values + at);
      if (!v128.any_true(four)) continue;
      const filled = f32x4.ne(four, zero);
      const end = v128.load(ends + at);
      v128.store(firsts + at, v128.or(v128.load(firsts + at), v128.and(here, v128.and(filled, i32x4.eq(end, zero)))));
      v128.store(ends + at, i32x4.max_s(end, v128.and(next, filled)));
    }
  }
}
