// The weighted mean of several blends of `auto`, such as the moments of a run. They draw on the same few template
// columns, so the weights of those that stay in place are summed first, and each is added once.
import { get, set } from "../arrays";
import { add, addStretched, keptWhenStretched } from "./add";
import { findParts, measure, Part, PART_BYTES } from "./auto";
import { bins } from "./axis";
import { finish } from "./column";

/** One blend: its sources, 0 or its stretches as in `blendColumns`, and its float64 weight in each column. */
@unmanaged
class Moment {
  sources: usize = 0;
  count: i32 = 0;
  stretches: usize = 0;
  weights: usize = 0;
}
export const MOMENT_BYTES: usize = offsetof<Moment>();

export function setMoment(moments: usize, k: i32, sources: usize, count: i32, stretches: usize, weights: usize): void {
  const moment = changetype<Moment>(moments + MOMENT_BYTES * k);
  moment.sources = sources;
  moment.count = count;
  moment.stretches = stretches;
  moment.weights = weights;
}

/** Add to the weight of a part's column in the list from `list` up to `end`; returns the list's end. */
function gather(list: usize, end: usize, part: Part, weight: f64): usize {
  const mass = part.mass;
  for (let at = end; at > list;) {
    const known = changetype<Part>((at -= PART_BYTES));
    if (known.mass != mass) continue;
    known.weight += weight;
    return end;
  }
  const added = changetype<Part>(end);
  added.mass = mass;
  added.first = part.first;
  added.count = part.count;
  added.weight = weight;
  return end + PART_BYTES;
}

/** Turn each part's `excess` into the factor that it is stretched by; returns the weight that stays on the axis. */
function findFactors(parts: usize, end: usize, common: f64): f64 {
  let kept: f64 = 0;
  for (let at = parts; at < end; at += PART_BYTES) {
    const part = changetype<Part>(at);
    const stays = common == part.excess;
    part.excess = stays ? 1 : Math.exp(common - part.excess);
    kept += stays ? part.weight : part.weight * keptWhenStretched(part.mass, part.first, part.count, part.excess);
  }
  return kept;
}

/**
 * As `blendColumns`; returns in how many columns a blend came out empty. `parts` and `unmoved` have room for two parts
 * for each source of each blend. The float64 `totals` get each column's weight, of the blends that fill it.
 */
export function mixColumns(
  target: usize,
  from: i32,
  to: i32,
  stride: i32,
  energies: i32,
  moments: usize,
  count: i32,
  parts: usize,
  unmoved: usize,
  totals: usize,
): i32 {
  let lost = 0;
  for (let column = from; column < to; column++) {
    const bin = column % energies;
    let gathered = unmoved;
    let total: f64 = 0;
    let emptied = 0;
    for (let k = 0; k < count; k++) {
      const moment = changetype<Moment>(moments + MOMENT_BYTES * k);
      const end = findParts(parts, moment.sources, moment.count, column, bin);
      if (end == parts) continue;
      const kept = findFactors(
        parts,
        end,
        measure(parts, end) + (moment.stretches ? get(moment.stretches, column) : 0),
      );
      if (!(kept > 0)) {
        emptied = 1;
        continue;
      }
      total += get(moment.weights, column);
      const scale = get(moment.weights, column) / kept;
      for (let at = parts; at < end; at += PART_BYTES) {
        const part = changetype<Part>(at);
        if (part.excess == 1) gathered = gather(unmoved, gathered, part, scale * part.weight);
        else addStretched(part.mass, part.first, part.count, scale * part.weight, part.excess);
      }
    }
    for (let at = unmoved; at < gathered; at += PART_BYTES) {
      const part = changetype<Part>(at);
      add(part.mass, part.first, part.count, part.weight);
    }
    const inBlock = column % stride;
    finish(target + ((<usize>((column - inBlock - from) * bins + inBlock)) << 2), (<usize>stride) << 2);
    set(totals, column, total);
    lost += emptied;
  }
  return lost;
}
