// The background of `auto`, four pixels at a time. Tables are float32 of shape (energies, pixels).

/**
 * 1.5 × 2²³ + 127, as in exp.ts, then the minimax polynomial of 2^x for |x| <= 1/2, within 1e-7, from x⁵ down. They are read
 * from memory, because V8 builds a vector constant anew in every step.
 */
const CONSTANTS = memory.data<f32>([12583039, 0.00132647271, 0.00967151265, 0.0555073374, 0.240222421, 0.693146978, 1]);

function step(sum: v128, x: v128, constant: usize): v128 {
  return f32x4.add(f32x4.mul(sum, x), v128.load32_splat(CONSTANTS + (constant << 2)));
}

/** 2^(large + small) within 2^±126, without the rounding of that sum, which would cost a digit. */
function power(large: v128, small: v128): v128 {
  const rounder = v128.load32_splat(CONSTANTS);
  const biased = f32x4.add(f32x4.add(large, small), rounder);
  const rest = f32x4.add(f32x4.sub(large, f32x4.sub(biased, rounder)), small);
  const sum = step(step(v128.load32_splat(CONSTANTS, 4), rest, 2), rest, 3);
  return f32x4.mul(step(step(step(sum, rest, 4), rest, 5), rest, 6), i32x4.shl(biased, 23));
}

/** For one energy of a group of four pixels in one template: log₂ √rate, then a mask of the filled ones. */
export const RATE_CELL_BYTES: usize = 32;

/** How one blend reads one template for one energy. The lookups lie in that order: template, blend, energy. */
@unmanaged
class Lookup {
  /** The cells on both sides. */
  below: usize = 0;
  above: usize = 0;
  share: f32 = 0;
  /** The template's weight, shared out between the two. */
  ofBelow: f32 = 0;
  ofAbove: f32 = 0;
  /** Added to log₂ √rate. */
  gain: f32 = 0;
  /** The blend's weight in its last lookup; else 0. */
  closes: f32 = 0;
}
export const RATE_LOOKUP_BYTES: usize = offsetof<Lookup>();

/**
 * Fill in one template's lookups, which lie `apart` bytes apart. `cells` is its room; `lower` (int32), `share` and `gains`
 * (float64) have shape (energies).
 */
export function setRateLookups(
  at: usize,
  apart: usize,
  energies: i32,
  cells: usize,
  lower: usize,
  share: usize,
  gains: usize,
  weight: f64,
  closes: f64,
): void {
  for (let bin: usize = 0; bin < <usize>energies; bin++, at += apart) {
    const lookup = changetype<Lookup>(at);
    const part = load<f64>(share + (bin << 3));
    lookup.below = cells + RATE_CELL_BYTES * load<usize>(lower + (bin << 2));
    lookup.above = lookup.below + (part > 0 ? RATE_CELL_BYTES : 0);
    lookup.share = <f32>part;
    lookup.ofBelow = <f32>(weight * (1 - part));
    lookup.ofAbove = <f32>(weight * part);
    lookup.gain = <f32>load<f64>(gains + (bin << 3));
    lookup.closes = <f32>closes;
  }
}

/** Copy a square of 4 × 4 numbers, whose rows lie so many bytes apart, with rows and columns swapped. */
function transpose(to: usize, toRow: usize, from: usize, fromRow: usize): void {
  const a = v128.load(from);
  const b = v128.load(from + fromRow);
  const c = v128.load(from + 2 * fromRow);
  const d = v128.load(from + 3 * fromRow);
  const lowAB = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const lowCD = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const highAB = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const highCD = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, i64x2.shuffle(lowAB, lowCD, 0, 2));
  v128.store(to + toRow, i64x2.shuffle(lowAB, lowCD, 1, 3));
  v128.store(to + 2 * toRow, i64x2.shuffle(highAB, highCD, 0, 2));
  v128.store(to + 3 * toRow, i64x2.shuffle(highAB, highCD, 1, 3));
}

/** Lay out one template's group of pixels as cells. False if all are empty. */
function fillCells(cells: usize, logs: usize, rates: usize, row: usize): bool {
  const zero = f32x4.splat(0);
  let any = zero;
  for (let at: usize = 0; at < row; at += 16) {
    transpose(cells + (at << 3), RATE_CELL_BYTES, logs + at, row);
    transpose(cells + (at << 3) + 16, RATE_CELL_BYTES, rates + at, row);
  }
  for (const end = cells + (row << 3); cells < end; cells += RATE_CELL_BYTES) {
    const filled = f32x4.gt(v128.load(cells, 16), zero);
    v128.store(cells, filled, 16);
    any = v128.or(any, filled);
  }
  return v128.any_true(any);
}

/** One energy of a group: Σ over the blends of weight × (Σ w √B)². */
function blendCells(at: usize, end: usize): v128 {
  const zero = f32x4.splat(0);
  let total = zero;
  let roots = zero;
  for (; at < end; at += RATE_LOOKUP_BYTES) {
    const lookup = changetype<Lookup>(at);
    const low = v128.load(lookup.below);
    const rise = f32x4.mul(v128.load32_splat(at, offsetof<Lookup>("share")), f32x4.sub(v128.load(lookup.above), low));
    const filled = f32x4.add(
      v128.and(v128.load32_splat(at, offsetof<Lookup>("ofBelow")), v128.load(lookup.below, 16)),
      v128.and(v128.load32_splat(at, offsetof<Lookup>("ofAbove")), v128.load(lookup.above, 16)),
    );
    roots = f32x4.add(
      roots,
      f32x4.mul(filled, power(low, f32x4.add(rise, v128.load32_splat(at, offsetof<Lookup>("gain"))))),
    );
    if (load<i32>(at, offsetof<Lookup>("closes")) == 0) continue;
    const rate = f32x4.mul(roots, roots);
    total = f32x4.add(total, f32x4.mul(v128.load32_splat(at, offsetof<Lookup>("closes")), rate));
    roots = zero;
  }
  return total;
}

/**
 * Write `pixels` at `target`. `tables` has each template's logs and then its rates, all `tableBytes` apart; these and the target
 * have room for a multiple of four pixels and three more numbers. `cells` has room for each template's energies, and
 * `sums` for a vector at each, both rounded up to four. `count` lookups make one energy.
 */
export function blendRates(
  target: usize,
  pixels: i32,
  energies: i32,
  tables: usize,
  tableBytes: usize,
  templates: i32,
  cells: usize,
  lookups: usize,
  count: i32,
  sums: usize,
): void {
  const row = (<usize>energies) << 2;
  const padded = (row + 15) & ~15;
  const apart = RATE_LOOKUP_BYTES * count;
  for (let group: usize = 0; group < row * pixels; group += row << 2) {
    let any = false;
    for (let k: usize = 0; k < <usize>templates; k++) {
      const logs = tables + 2 * k * tableBytes + group;
      if (fillCells(cells + k * (padded << 3), logs, logs + tableBytes, row)) any = true;
    }
    for (let bin: usize = 0, at = lookups; bin < <usize>energies; bin++, at += apart)
      v128.store(sums + (bin << 4), any ? blendCells(at, at + apart) : f32x4.splat(0));
    // Downwards, because a pixel's last square spills into the next pixel's first.
    for (let at = padded; at > 0;) {
      at -= 16;
      transpose(target + group + at, row, sums + (at << 2), 16);
    }
  }
}
