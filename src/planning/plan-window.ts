// One window of a target: where the grid answers, its best time, and what it yields.
import { indices } from "../base/numbers.js";
import { minimumOf } from "../base/solve.js";
import { meanDecay } from "../irf/derived/spectrum.js";
import type { Track } from "../runs/track.js";
import type { Horizontal, Target } from "../sky/horizon.js";
import type { Site } from "../sky/site.js";
import { sunAndMoon } from "../sky/sun-moon.js";
import type { Interval } from "../time/gti.js";
import { formatTime, type Instant } from "../time/scales.js";
import { Exposure, sampleTimes, type ExposureOptions } from "./exposure.js";
import { stretchesOf } from "./intervals.js";
import type { RateMap, Rates } from "./rate-map.js";
import { brief, yieldOf, type PlanWindow } from "./target-plan.js";
import type { Night } from "./windows.js";

/** One target, as its windows need it. */
export interface Subject {
  site: Site;
  position: Target;
  track: Track;
  cosZenith: (time: Instant) => number;
  map: RateMap;
  ratesToward: (direction: Horizontal) => Rates;
  clock: ExposureOptions;
}

/** A part of the time that the sky allows, all within what the grid answers. */
export interface Covered {
  span: Interval;
  extrapolated: Interval[];
}

/** The whole second, or end, at which the target stands highest. */
function highestIn(span: Interval, cosZenith: Subject["cosZenith"]): Instant {
  const hours = Math.ceil((span[1] - span[0]) / 3600);
  const times = indices(hours + 1).map((hour) => span[0] + ((span[1] - span[0]) * hour) / hours);
  const heights = times.map(cosZenith);
  const top = heights.reduce((best, height, k) => (height > heights[best] ? k : best), 0);
  const [low, high] = [times[Math.max(top - 1, 0)], times[Math.min(top + 1, times.length - 1)]];
  const time = Math.round(minimumOf((at) => -cosZenith(at), low, high, 1));
  return time < span[0] + 2 ? span[0] : time > span[1] - 2 ? span[1] : time;
}

export function coveredParts(span: Interval, { map, track, cosZenith }: Subject): Covered[] {
  const times = [...sampleTimes(span), highestIn(span, cosZenith)].sort((a, b) => a - b);
  const parts: Covered[] = [];
  let open: Covered | undefined;
  for (const stretch of stretchesOf(times, (time) => map.coverage(track(time)))) {
    if (stretch.state === "refused") open = undefined;
    else {
      if (open) open.span = [open.span[0], stretch.span[1]];
      else parts.push((open = { span: stretch.span, extrapolated: [] }));
      if (stretch.state === "extrapolated") open.extrapolated.push(stretch.span);
    }
  }
  return parts.filter(({ span: [start, stop] }) => stop > start);
}

export interface RatedWindow {
  window: PlanWindow;
  /** Of its best time; the target's is the highest. */
  merit: number;
}

/** Adds the window to `whole` as well. */
export function windowOf(
  { span, extrapolated }: Covered,
  night: Night,
  subject: Subject,
  whole: Exposure,
): RatedWindow {
  const { site, position, track, cosZenith, map, ratesToward, clock } = subject;
  const times = sampleTimes(span, clock);
  const rates = times.map((time) => ratesToward(track(time)));
  whole.add(times, rates);
  let time = highestIn(span, cosZenith);
  let merit = cosZenith(time);
  if (clock.decay?.index) {
    // In a moment the significance grows as signal over the root of the background.
    const merits = rates.map(({ signal, background }, k) => {
      const steady = signal / Math.sqrt(background || 1);
      return (steady >= 0 ? steady : 1) * meanDecay(clock.decay, times[k] - clock.origin, times[k] - clock.origin);
    });
    const top = merits.reduce((found, value, k) => (value > merits[found] ? k : found), 0);
    [time, merit] = [top && top < times.length - 1 ? Math.floor(times[top]) : times[top], merits[top]];
  }
  const direction = track(time);
  const { moon_altitude, moon_separation, moon_illumination } = sunAndMoon(position, site, time);
  const window: PlanWindow = {
    start: formatTime(span[0]),
    stop: formatTime(span[1]),
    ...yieldOf(new Exposure(clock).add(times, rates)),
    best_time: formatTime(time),
    zenith: Math.round(1000 * direction.zenith) / 1000,
    azimuth: (Math.round(1000 * direction.azimuth) / 1000) % 360,
    energy_threshold_rate: brief(map.threshold(direction)),
    moon_altitude,
    moon_separation,
    moon_illumination,
    moonlit: night.moonlit.some(([start, stop]) => start < span[1] && stop > span[0]),
    extrapolated: extrapolated.length > 0,
    extrapolated_parts: extrapolated.map((part) => part.map(formatTime)),
  };
  return { window, merit };
}
