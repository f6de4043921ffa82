// Two ways to add a template's column to the one being built.
import { get, set } from "../arrays";
import * as axis from "./axis";
import { binOf } from "./axis";
import { mass, probability, touch } from "./column";

function addPair(target: usize, source: usize, weights: v128): void {
  v128.store(
    target,
    f64x2.add(v128.load(target), f64x2.mul(weights, f64x2.promote_low_f32x4(v128.load64_zero(source)))),
  );
}

/** As it stands. */
export function add(source: usize, first: i32, count: i32, weight: f64): void {
  const weights = f64x2.splat(weight);
  const stop = source + ((<usize>count) << 2);
  let target = mass + ((<usize>first) << 3);
  for (; source + 16 <= stop; source += 16, target += 32) {
    addPair(target, source, weights);
    addPair(target + 16, source + 8, weights);
  }
  for (; source < stop; source += 4, target += 8)
    store<f64>(target, load<f64>(target) + weight * <f64>load<f32>(source));
  touch(first, first + count, weight);
}

/** As the distribution of `factor` × x, by reading its piecewise-linear CDF at each edge. What leaves the axis is lost. */
export function addStretched(source: usize, first: i32, count: i32, weight: f64, factor: f64): void {
  const edges = axis.edges;
  const inverseSteps = axis.inverseSteps;
  const bins = axis.bins;
  const target = mass;
  const shrink = 1 / factor;
  const stop = first + count;
  const bottom = get(edges, first);
  // Edge 0 may lie above the stretched column's bottom; the walk then starts one bin early and skips that bin.
  const start = bottom * factor < get(edges, 0) ? -1 : binOf(bottom * factor);
  let bin = start;
  let from = first;
  let taken: f64 = 0;
  let kept: f64 = 0;
  for (; bin < bins && from < stop; bin++) {
    const x = get(edges, bin + 1) * shrink;
    let gained = -taken;
    for (; from < stop && x >= get(edges, from + 1); from++) gained += probability(source, from - first);
    taken =
      from < stop && x > bottom
        ? probability(source, from - first) * (x - get(edges, from)) * get(inverseSteps, from)
        : 0;
    if (bin < 0) continue;
    // Rounding can leave a bin a little below 0.
    gained = f64x2.extract_lane(f64x2.pmax(f64x2.splat(gained + taken), f64x2.splat(0)), 0);
    set(target, bin, get(target, bin) + weight * gained);
    kept += gained;
  }
  touch(max(start, 0), bin, weight * kept);
}

/** The probability that `addStretched` keeps on the axis. */
export function keptWhenStretched(source: usize, first: i32, count: i32, factor: f64): f64 {
  const edges = axis.edges;
  const bottom = get(edges, 0) / factor;
  const top = get(edges, axis.bins) / factor;
  if (get(edges, first) >= bottom && get(edges, first + count) <= top) return 1;
  let kept: f64 = 0;
  for (let bin = first; bin < first + count; bin++) {
    const low = get(edges, bin);
    const high = get(edges, bin + 1);
    if (low >= bottom && high <= top) kept += probability(source, bin - first);
    else if (high > bottom && low < top)
      kept += probability(source, bin - first) * (min(high, top) - max(low, bottom)) * get(axis.inverseSteps, bin);
  }
  return kept;
}
