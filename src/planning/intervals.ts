// When a condition holds. Lists of intervals are in order and apart, and edges that are found lie on whole seconds.
import { checkpoint } from "../base/checkpoint.js";
import { minimumOf, rootOf } from "../base/solve.js";
import type { Interval } from "../time/gti.js";
import type { Instant } from "../time/scales.js";

/** In s. What follows the sky's daily turn has at most one extreme in two such steps. */
const SCAN_STEP = 3600;
/** In s. */
const ROOT_TOLERANCE = 0.01;

/**
 * Where `margin`, a smooth function of time, is 0 or more within a span. An extreme between two samples is looked
 * for, so that a target which only just clears a limit has its few minutes.
 */
export function intervalsWhere(margin: (time: Instant) => number, [start, stop]: Interval): Interval[] {
  const steps = Math.ceil((stop - start) / SCAN_STEP) || 1;
  const step = (stop - start) / steps;
  const found: Interval[] = [];
  let [before, value] = [margin(start - step), margin(start)];
  let opened = value >= 0 ? start : undefined;
  let last = start;
  const reach = (time: Instant, holds: boolean): void => {
    if (holds !== (opened !== undefined)) {
      const edge = rootOf(margin, last, time, ROOT_TOLERANCE);
      if (opened !== undefined) found.push([opened, Math.floor(edge)]);
      opened = holds ? Math.ceil(edge) : undefined;
    }
    last = time;
  };
  for (let k = 0; k <= steps; k++) {
    if (k % 256 === 0) checkpoint();
    const time = k === steps ? stop : start + k * step;
    const after = margin(time + step);
    const sign = value >= 0 ? 1 : -1;
    // The parabola through three samples dips below the middle one by at most an eighth of their second difference.
    const mayCross =
      sign * before >= sign * value && sign * after > sign * value && sign * (before + after) > 4 * sign * value;
    const extreme = mayCross ? minimumOf((at) => sign * margin(at), time - step, time + step, 0.5) : NaN;
    if (extreme > last && extreme <= time) reach(extreme, margin(extreme) >= 0);
    reach(time, value >= 0);
    if (extreme > time && extreme < stop) reach(extreme, margin(extreme) >= 0);
    [before, value] = [value, after];
  }
  if (opened !== undefined) found.push([opened, stop]);
  return found.filter(([from, to]) => to > from);
}

/** `intervalsWhere` within each of several intervals. */
export function narrowed(intervals: readonly Interval[], margin: (time: Instant) => number): Interval[] {
  return intervals.flatMap((interval) => intervalsWhere(margin, interval));
}

/** Both lists as one. Edges are rounded inwards, so intervals that are a second apart touch. */
export function joined(a: readonly Interval[], b: readonly Interval[]): Interval[] {
  const all: Interval[] = [];
  for (const [start, stop] of [...a, ...b].sort(([x], [y]) => x - y)) {
    const last = all.at(-1);
    if (last && start <= last[1] + 1) last[1] = Math.max(last[1], stop);
    else all.push([start, stop]);
  }
  return all;
}

/** From the first of `times` to the last, cut wherever `stateAt` differs between two of them. */
export function stretchesOf<State>(
  times: readonly Instant[],
  stateAt: (time: Instant) => State,
): { span: Interval; state: State }[] {
  const stretches: { span: Interval; state: State }[] = [];
  let [start, known, state] = [times[0], times[0], stateAt(times[0])];
  for (const time of times.slice(1)) {
    const reached = stateAt(time);
    while (state !== reached) {
      let other = time;
      while (Math.floor(known) + 1 < other) {
        const middle = Math.max(Math.floor((known + other) / 2), Math.floor(known) + 1);
        if (stateAt(middle) === state) known = middle;
        else other = middle;
      }
      stretches.push({ span: [start, known], state });
      [start, known, state] = [other, other, stateAt(other)];
    }
    known = time;
  }
  return [...stretches, { span: [start, known], state }];
}
