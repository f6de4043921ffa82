// The effective area of `auto`. Offsets run fastest here, padded to a multiple of four, so that four share each step.
// All tables are float32. A "field" has shape (lanes, energies); a template (lanes, 2, energies): areas, then dA/d(ln E).
import { get } from "./arrays";
import { exp2 } from "./exp";
import { findShiftedBins, energies, lowers, shares, steps } from "./shift";

/** Add `part` × a template, read at the last shift by a cubic Hermite spline, to a field. `row` is the bytes of all lanes. */
function addCubic(field: usize, template: usize, row: usize, part: f64): void {
  const count = energies;
  const lower = lowers;
  const share = shares;
  const step = steps;
  for (let bin = 0; bin < count; bin++) {
    const below = load<i32>(lower + ((<usize>bin) << 2));
    const t = get(share, bin);
    let a = template + 2 * row * below;
    let b = a;
    let bow: f64 = 0;
    if (t > 0) {
      b += 2 * row;
      bow = part * get(step, below) * t * (1 - t);
    }
    const rise = part * t * t * (3 - 2 * t);
    const ofA = f32x4.splat(<f32>(part - rise));
    const ofB = f32x4.splat(<f32>rise);
    const ofSlopeA = f32x4.splat(<f32>(bow * (1 - t)));
    const ofSlopeB = f32x4.splat(<f32>(bow * t));
    const end = field + row;
    do {
      const chord = f32x4.add(f32x4.mul(ofA, v128.load(a)), f32x4.mul(ofB, v128.load(b)));
      const curve = f32x4.sub(f32x4.mul(ofSlopeA, v128.load(a + row)), f32x4.mul(ofSlopeB, v128.load(b + row)));
      v128.store(field, f32x4.add(v128.load(field), f32x4.add(chord, curve)));
      a += 16;
      b += 16;
    } while ((field += 16) < end);
  }
}

/** Add `part` × a template, read at ln E + `shift`, to a field. */
export function addShiftedArea(field: usize, template: usize, row: usize, part: f64, shift: f64, fadeFrom: f64): void {
  findShiftedBins(shift, fadeFrom);
  addCubic(field, template, row, part);
}

/** Add `factor` × the field `source`, read at the last shift and linear in ln E, to a field. */
export function addField(field: usize, source: usize, row: usize, factor: f64): void {
  const count = energies;
  const lower = lowers;
  const share = shares;
  for (let bin = 0; bin < count; bin++) {
    const t = get(share, bin);
    let a = source + row * load<u32>(lower + ((<usize>bin) << 2));
    const toNext = t > 0 ? row : 0;
    const ofA = f32x4.splat(<f32>(factor - factor * t));
    const ofB = f32x4.splat(<f32>(factor * t));
    const end = field + row;
    do {
      const read = f32x4.add(f32x4.mul(ofA, v128.load(a)), f32x4.mul(ofB, v128.load(a + toNext)));
      v128.store(field, f32x4.add(v128.load(field), read));
      a += 16;
    } while ((field += 16) < end);
  }
}

/** A template in use: the addresses of its own table and of its shifted field. `ShiftedArea` describes the rest. */
@unmanaged
class AreaSource {
  own: usize = 0;
  shifted: usize = 0;
  weight: f32 = 0;
  factor: f32 = 0;
  influence: f32 = 0;
}
export const AREA_SOURCE_BYTES: usize = offsetof<AreaSource>();

export function setAreaSource(
  sources: usize,
  k: i32,
  own: usize,
  shifted: usize,
  weight: f32,
  factor: f32,
  influence: f32,
): void {
  const source = changetype<AreaSource>(sources + AREA_SOURCE_BYTES * k);
  source.own = own;
  source.shifted = shifted;
  source.weight = weight;
  source.factor = factor;
  source.influence = influence;
}

/**
 * A template counts as no more than this many times (Σ w √A)². Below a steep threshold one with a tiny weight can be
 * hundreds of times the others, and would decide the bin. From a weight of 1/7 on, the limit never applies.
 */
const OUTLYING: f32 = 49;

/** `field` holds the curvature's correction to ln A, and is replaced by the blend that `blendShiftedAreas` describes. */
export function blendAreas(field: usize, sources: usize, count: i32, row: usize): void {
  const end = sources + AREA_SOURCE_BYTES * count;
  const zero = f32x4.splat(0);
  const size = row * energies;
  for (let at: usize = 0, inTemplate: usize = 0, rowEnd = row; at < size; at += 16, inTemplate += 16) {
    if (at == rowEnd) {
      rowEnd += row;
      inTemplate += row;
    }
    let value = zero;
    let mean = zero;
    let support = zero;
    let roots = zero;
    let source = sources;
    do {
      const root = f32x4.sqrt(f32x4.pmax(zero, v128.load(changetype<AreaSource>(source).shifted + at)));
      roots = f32x4.add(roots, f32x4.mul(root, v128.load32_splat(source, offsetof<AreaSource>("weight"))));
    } while ((source += AREA_SOURCE_BYTES) < end);
    const ceiling = f32x4.mul(f32x4.mul(roots, roots), f32x4.splat(OUTLYING));
    source = sources;
    do {
      const shifted = f32x4.pmin(v128.load(changetype<AreaSource>(source).shifted + at), ceiling);
      v128.store(changetype<AreaSource>(source).shifted + at, shifted);
      const filled = f32x4.gt(v128.load(changetype<AreaSource>(source).own + inTemplate), zero);
      mean = f32x4.add(mean, f32x4.mul(shifted, v128.load32_splat(source, offsetof<AreaSource>("weight"))));
      value = f32x4.add(value, f32x4.mul(shifted, v128.load32_splat(source, offsetof<AreaSource>("factor"))));
      support = f32x4.add(support, v128.and(filled, v128.load32_splat(source, offsetof<AreaSource>("influence"))));
    } while ((source += AREA_SOURCE_BYTES) < end);
    let below = zero;
    let above = zero;
    source = sources;
    do {
      const apart = f32x4.mul(
        f32x4.sub(v128.load(changetype<AreaSource>(source).shifted + at), mean),
        v128.load32_splat(source, offsetof<AreaSource>("influence")),
      );
      below = f32x4.pmin(below, apart);
      above = f32x4.pmax(above, apart);
    } while ((source += AREA_SOURCE_BYTES) < end);
    value = f32x4.mul(value, exp2(f32x4.mul(v128.load(field + at), f32x4.splat(<f32>Math.LOG2E))));
    value = f32x4.pmin(f32x4.pmax(value, f32x4.add(mean, below)), f32x4.add(mean, above));
    v128.store(field + at, f32x4.mul(f32x4.pmax(zero, value), f32x4.pmin(support, f32x4.splat(1))));
  }
}

/** Write a field at `target`, with shape (energies, lanes). */
export function unpackField(target: usize, field: usize, row: usize): void {
  const stride = (<usize>energies) << 2;
  for (let lanes: usize = 0; lanes < row; lanes += 16, target += 3 * stride) {
    for (let at = field + lanes, end = target + stride; target < end; at += row, target += 4) {
      const values = v128.load(at);
      v128.store32_lane(target, values, 0);
      v128.store32_lane(target + stride, values, 1);
      v128.store32_lane(target + 2 * stride, values, 2);
      v128.store32_lane(target + 3 * stride, values, 3);
    }
  }
}
