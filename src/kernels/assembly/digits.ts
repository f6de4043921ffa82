// Float32 tables as JSON text.
import { get } from "./arrays";

/** 10⁰ to 10⁶³ as float64. The caller fills them in, since products of tens are not correctly rounded. */
const POWERS = memory.data(64 * 8, 8);

export function powersOfTen(): usize {
  return POWERS;
}

const ZERO = 0x30;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const OPEN = 0x5b;
const CLOSE = 0x5d;
const LETTER_E = 0x65;
/** "null", little-endian. */
const NULL = 0x6c6c756e;

/** "00000000" and "0.000000". */
const ZEROS: u64 = ((<u64>0x30303030) << 32) | 0x30303030;
const FRACTION: u64 = ZEROS - (((ZERO - POINT) as u64) << 8);

function timesPower(value: f64, power: i32): f64 {
  return power < 0 ? value / get(POWERS, -power) : value * get(POWERS, power);
}

/** The first `count` of nine digits, and zeros, if they read back as `single`; else `longer`. */
function shortened(single: f32, exponent: i32, count: i32, zeros: i32, longer: i32): i32 {
  const rounded = floor(timesPower(<f64>single, count - 1 - exponent) + 0.5);
  const readsBack = <i32>(<f32>timesPower(rounded, exponent + 1 - count) == single);
  return longer + ((<i32>rounded * zeros - longer) & -readsBack);
}

/** One of the eight digits in each byte, the first in the lowest: each step halves all lanes with one multiplication. */
function digitBytes(number: u32): u64 {
  const high = number / 10000;
  const fours = (<u64>high) | ((<u64>(number - 10000 * high)) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x7f0000007f;
  const twos = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - 10 * tens) << 8);
}

/**
 * The shortest decimal that reads back as this finite, positive float32. It may overwrite 16 bytes beyond its end. The
 * number of digits is a matter of chance, so no branch depends on it.
 */
function writePositive(at: usize, single: f32): usize {
  const value = <f64>single;
  // 1233 / 4096 is log10(2), nearly enough for the first guess to be right or one too low.
  let exponent = ((<i32>(reinterpret<u64>(value) >> 52) - 1023) * 1233) >> 12;
  exponent += <i32>(timesPower(value, -exponent) >= 10);
  // If fewer than six digits would do, the six-digit rounding is those and zeros. Nine always do.
  let nine = <i32>floor(timesPower(value, 8 - exponent) + 0.5);
  nine = shortened(single, exponent, 8, 10, nine);
  nine = shortened(single, exponent, 7, 100, nine);
  nine = shortened(single, exponent, 6, 1000, nine);
  if (nine == 1000000000) {
    exponent++;
    nine = 100000000;
  }
  const first = <u32>nine / 100000000;
  const rest = digitBytes(<u32>nine - 100000000 * first);
  const count = <usize>(9 - <i32>(clz(rest) >> 3));

  const isFraction = exponent < 0 && exponent >= -4;
  if (isFraction) {
    store<u64>(at, FRACTION);
    at += <usize>(1 - exponent);
  }
  store<u8>(at, ZERO + first);
  store<u64>(at, ZEROS + rest, 1);
  if (isFraction) return at + count;
  const plain = <u32>exponent < 9;
  const whole = <usize>select<i32>(exponent + 1, 1, plain);
  store<u8>(at + whole, POINT);
  store<u64>(at + whole, (ZEROS + rest) >> (8 * <u64>(whole - 1)), 1);
  at += count > whole ? count + 1 : whole;
  if (plain) return at;
  store<u8>(at++, LETTER_E);
  if (exponent < 0) store<u8>(at++, MINUS);
  if (abs(exponent) >= 10) store<u8>(at++, ZERO + abs(exponent) / 10);
  store<u8>(at, ZERO + (abs(exponent) % 10));
  return at + 1;
}

function writeNumber(at: usize, value: f32): usize {
  if (!isFinite(value)) {
    store<u32>(at, NULL);
    return at + 4;
  }
  if (value < 0) store<u8>(at++, MINUS);
  return writePositive(at, abs(value));
}

/**
 * Write nested arrays at `at`, and return where they end. `axes` holds float64 pairs, outermost first: a length, and
 * the step in bytes from one element to the next.
 */
export function writeArrays(at: usize, source: usize, axes: usize, depth: i32): usize {
  const length = <i32>get(axes, 0);
  const step = <usize>(<i32>get(axes, 1));
  store<u8>(at++, OPEN);
  for (let index = 0; index < length; index++, source += step) {
    if (depth > 1) at = writeArrays(at, source, axes + 16, depth - 1);
    else if (load<u32>(source) << 1 == 0) store<u8>(at++, ZERO);
    else at = writeNumber(at, load<f32>(source));
    store<u8>(at++, COMMA);
  }
  if (length > 0) at--;
  store<u8>(at, CLOSE);
  return at + 1;
}
