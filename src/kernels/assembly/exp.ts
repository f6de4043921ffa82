/** 1.5 × 2²³ + 127. Adding it leaves the nearest integer, biased as a float32 exponent, in the low bits. */
const TO_EXPONENT: f32 = 12583039;

function step(sum: v128, x: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(sum, x), f32x4.splat(coefficient));
}

/** 2^rest for |rest| <= 1/2, within 2e-7: Taylor's series of exp(rest ln 2). */
function nearOne(rest: v128): v128 {
  let sum = step(f32x4.splat(1.5403530393e-4), rest, 1.3333558146e-3);
  sum = step(step(sum, rest, 9.6181291076e-3), rest, 5.5504108665e-2);
  return step(step(step(sum, rest, 0.24022650696), rest, 0.69314718056), rest, 1);
}

/** 2^x in four float32 lanes: 0 below 2^-126.5, and infinite above 2^127.5. */
export function exp2(x: v128): v128 {
  x = f32x4.pmin(f32x4.pmax(x, f32x4.splat(-127)), f32x4.splat(128));
  const biased = f32x4.add(x, f32x4.splat(TO_EXPONENT));
  const rest = f32x4.sub(x, f32x4.sub(biased, f32x4.splat(TO_EXPONENT)));
  return f32x4.mul(nearOne(rest), i32x4.shl(biased, 23));
}

function narrow(low: v128, high: v128): v128 {
  return i64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** A table in use, with the address of its float64 logarithms. */
@unmanaged
class LogSource {
  logs: usize = 0;
  weight: f64 = 0;
}
export const LOG_SOURCE_BYTES: usize = offsetof<LogSource>();

export function setLogSource(sources: usize, k: i32, logs: usize, weight: f64): void {
  const source = changetype<LogSource>(sources + LOG_SOURCE_BYTES * k);
  source.logs = logs;
  source.weight = weight;
}

/** Write the float32 table 2^(Σ weight × logs) at `target`, with 0 where that is at most 1. All tables have room for a multiple of four cells. */
export function blendLogs(target: usize, cells: i32, sources: usize, count: i32): void {
  const end = sources + LOG_SOURCE_BYTES * count;
  const zero = f64x2.splat(0);
  const most = f64x2.splat(129);
  for (let at: usize = 0; at < (<usize>cells) << 3; at += 32, target += 16) {
    let low = zero;
    let high = zero;
    let source = sources;
    do {
      const logs = changetype<LogSource>(source).logs + at;
      const weight = v128.load64_splat(source, offsetof<LogSource>("weight"));
      low = f64x2.add(low, f64x2.mul(weight, v128.load(logs)));
      high = f64x2.add(high, f64x2.mul(weight, v128.load(logs, 16)));
    } while ((source += LOG_SOURCE_BYTES) < end);
    low = f64x2.pmin(low, most);
    high = f64x2.pmin(high, most);
    // The whole part is taken off in float64, as float32 has too few digits for both.
    const wholeLow = f64x2.nearest(low);
    const wholeHigh = f64x2.nearest(high);
    // Half of the power, because 2¹²⁸ overflows although its product with the rest need not.
    const half = i32x4.shl(f32x4.add(narrow(wholeLow, wholeHigh), f32x4.splat(TO_EXPONENT - 1)), 23);
    const rest = nearOne(narrow(f64x2.sub(low, wholeLow), f64x2.sub(high, wholeHigh)));
    const values = f32x4.mul(half, f32x4.add(rest, rest));
    v128.store(target, v128.and(values, f32x4.gt(narrow(low, high), zero)));
  }
}
