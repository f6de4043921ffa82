// A parametric PSF in rings. A term is three float64 numbers w, a and p. Its probability beyond the radius r is
// w exp(-a r²) if p is 0, and else w (1 + a r²)^p.
import { clear, get, set } from "./arrays";

const TERM_BYTES: usize = 24;
/** 1.5 × 2⁵² + 1023. Adding it leaves the nearest integer, biased as a float64 exponent, in the low bits. */
const TO_EXPONENT: f64 = 6755399441056767;
/** A Gaussian is followed down to 2 to this power, which is far below the least tail that is written. */
const LEAST_POWER: f64 = -130;

function step(sum: v128, x: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(sum, x), f64x2.splat(coefficient));
}

/** 2^x for -1000 < x <= 0, within 1e-11, and better near 0: a ring is a small difference of two. Taylor's series. */
function exp2(x: v128): v128 {
  const biased = f64x2.add(x, f64x2.splat(TO_EXPONENT));
  const rest = f64x2.mul(f64x2.sub(x, f64x2.sub(biased, f64x2.splat(TO_EXPONENT))), f64x2.splat(Math.LN2));
  const square = f64x2.mul(rest, rest);
  let even = step(f64x2.splat(1.0 / 40320), square, 1.0 / 720);
  let odd = step(f64x2.splat(1.0 / 362880), square, 1.0 / 5040);
  even = step(step(step(even, square, 1.0 / 24), square, 0.5), square, 1);
  odd = step(step(step(odd, square, 1.0 / 120), square, 1.0 / 6), square, 1);
  return f64x2.mul(f64x2.add(even, f64x2.mul(odd, rest)), i64x2.shl(biased, 52));
}

function addTerm(tails: usize, squares: usize, edges: i32, term: usize): void {
  const weight = get(term, 0);
  const scale = get(term, 1);
  const power = get(term, 2);
  if (weight == 0) return;
  if (power != 0) {
    for (let edge = 0; edge < edges; edge++)
      set(tails, edge, get(tails, edge) + weight * Math.pow(1 + scale * get(squares, edge), power));
    return;
  }
  const slope = f64x2.splat(-scale * Math.LOG2E);
  for (const end = squares + ((<usize>edges) << 3); squares < end; squares += 16, tails += 16) {
    const x = f64x2.mul(slope, v128.load(squares));
    if (f64x2.extract_lane(x, 0) < LEAST_POWER) break;
    const tail = exp2(f64x2.pmax(x, f64x2.splat(2 * LEAST_POWER)));
    v128.store(tails, f64x2.add(v128.load(tails), f64x2.mul(f64x2.splat(weight), tail)));
  }
}

/**
 * Write normalised float32 densities of shape (cells, rings) at `target`, which starts as zeros, and what each cell held
 * at `totals`. `sets` has, for each of `count` PSFs, the int32 pair of its terms' address and their number for one cell.
 * `squares` has r² of the rings + 1 edges. It and the scratch `tails` are padded to an even length.
 * A cell's rings end where its tail has fallen to `least` of it.
 */
export function tabulateRings(
  target: usize,
  totals: usize,
  cells: i32,
  sets: usize,
  count: i32,
  squares: usize,
  widths: usize,
  rings: i32,
  tails: usize,
  least: f64,
): void {
  for (let cell = 0; cell < cells; cell++) {
    clear(tails, ((<usize>(rings + 2)) >> 1) << 4);
    for (let k: usize = 0; k < <usize>count; k++) {
      const bytes = TERM_BYTES * load<usize>(sets + (k << 3), 4);
      const first = load<usize>(sets + (k << 3)) + bytes * cell;
      for (let term = first; term < first + bytes; term += TERM_BYTES) addTerm(tails, squares, rings + 1, term);
    }
    const total = get(tails, 0) - get(tails, rings);
    set(totals, cell, total);
    if (!(total > 0)) continue;
    for (let ring = 0; ring < rings && get(tails, ring) > least * total; ring++) {
      const density = (get(tails, ring) - get(tails, ring + 1)) / (total * get(widths, ring));
      store<f32>(target + ((<usize>(cell + ring * cells)) << 2), <f32>density);
    }
  }
}
