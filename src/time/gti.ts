// Good time intervals.
import { IrfError } from "../base/errors.js";
import { sum } from "../base/numbers.js";
import { parseTime, type Clock } from "./clock.js";
import { formatTime, toMilliseconds, type Instant } from "./scales.js";
import { IANA_NAME } from "./zones.js";

/** A moment is an interval whose ends are equal. */
export type Interval = [start: Instant, stop: Instant];

/** In order, with overlapping and touching intervals joined. Empty ones are dropped; one moment alone is kept. */
export function mergeGtis(gtis: readonly Interval[]): Interval[] {
  const merged: Interval[] = [];
  for (const [start, stop] of gtis.toSorted(([a], [b]) => a - b)) {
    if (!(start <= stop))
      throw new IrfError("invalid-parameter", `the stop ${formatTime(stop)} is before its start ${formatTime(start)}`);
    const last = merged.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], stop);
    else merged.push([start, stop]);
  }
  const lasting = merged.filter(([start, stop]) => stop > start);
  if (!lasting.length && merged.length !== 1) throw new IrfError("invalid-parameter", "the GTIs hold no time");
  return lasting.length ? lasting : merged;
}

/** From the first start to the last stop of merged GTIs. */
export function spanOf(gtis: readonly Interval[]): Interval {
  return [gtis[0][0], gtis[gtis.length - 1][1]];
}

/** In seconds. */
export function goodTime(gtis: readonly Interval[]): number {
  return toMilliseconds(sum(gtis.map(([start, stop]) => stop - start)));
}

/** The parts of merged GTIs that lie between two times. */
export function clipGtis(gtis: readonly Interval[], from: Instant, to: Instant): Interval[] {
  return gtis
    .filter(([start, stop]) => stop > from && start < to && to > from)
    .map(([start, stop]) => [Math.max(start, from), Math.min(stop, to)]);
}

/** ISO 8601's notation of an interval: start/stop. */
export function parseInterval(
  text: string,
  clock: Clock,
  timeOf = (end: string): Instant => parseTime(end, clock),
): Interval {
  // The name of a zone has a slash too.
  const ends = text.split(IANA_NAME.test(text) ? /\/(?=\s*\d)/ : "/");
  if (ends.length !== 2)
    throw new IrfError(
      "invalid-parameter",
      `${JSON.stringify(text.slice(0, 80))} is no interval; write start/stop, such as 2024-02-01T22:30Z/2024-02-01T22:50Z`,
    );
  return [timeOf(ends[0]), timeOf(ends[1])];
}

export function formatInterval(interval: Interval): string {
  return interval.map(formatTime).join("/");
}

/** The moment at which so many seconds of merged GTIs have passed, or else their end. */
export function timeAfter(gtis: readonly Interval[], seconds: number): Instant {
  let left = seconds;
  for (const [start, stop] of gtis) {
    if (left <= stop - start) return start + left;
    left -= stop - start;
  }
  return spanOf(gtis)[1];
}
