// One window of a target: where the grid answers, its best time, and what it yields.
import { indices } from "../base/numbers.js";
import { minimumOf } from "../base/solve.js";
import { meanDecay } from "../response/spectrum.js";
import type { Track } from "../runs/track.js";
import type { Horizontal, Target } from "../sky/horizon.js";
import type { Site } from "../sky/site.js";
import { sunAndMoon } from "../sky/sun-moon.js";
import type { Interval } from "../time/gti.js";
import { formatTime, type Instant } from "../time/scales.js";
import { sampleTimes, type Exposure, type ExposureOptions } from "./exposure.js";
import { stretchesOf } from "./intervals.js";
import type { RateMap } from "./rate-map.js";
import type { Rates } from "./source-rates.js";
import { brief, yieldOf, type PlanWindow } from "./target-plan.js";
import type { Night } from "./windows.js";

/** One target, as its windows need it. */
export interface Subject {
  site: Site;
  position: Target;
  track: Track;
  cosZenith: (time: Instant) => number;
  map: RateMap;
  clock: ExposureOptions;
}

/** A part of the time that the sky allows, all within what the grid answers. */
export interface Covered {
  span: Interval;
  extrapolated: Interval[];
}

/** One that is long enough, with the directions at the times at which it is sampled. */
export interface Pass extends Covered {
  night: Night;
  times: Instant[];
  directions: Horizontal[];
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
  for (const stretch of stretchesOf(times, (time) => map.coverage.toward(track(time)))) {
    if (stretch.state === "refused") open = undefined;
    else {
      if (open) open.span = [open.span[0], stretch.span[1]];
      else parts.push((open = { span: stretch.span, extrapolated: [] }));
      if (stretch.state === "extrapolated") open.extrapolated.push(stretch.span);
    }
  }
  return parts.filter(({ span: [start, stop] }) => stop > start);
}

export function passOf(covered: Covered, night: Night, { clock, track }: Subject): Pass {
  const times = sampleTimes(covered.span, clock);
  return { ...covered, night, times, directions: times.map(track) };
}

/** `rates` are those at the pass's times, and `exposure` has its counts. */
export function windowOf(
  { span, extrapolated, night, times }: Pass,
  rates: readonly Rates[],
  exposure: Exposure,
  subject: Subject,
): PlanWindow {
  const { site, position, track, cosZenith, map, clock } = subject;
  let time = highestIn(span, cosZenith);
  if (clock.decay?.index) {
    // In a moment the significance grows as signal over the root of the background.
    const merits = rates.map(({ signal, background }, k) => {
      const steady = signal / Math.sqrt(background || 1);
      return (steady >= 0 ? steady : 1) * meanDecay(clock.decay, times[k] - clock.origin, times[k] - clock.origin);
    });
    const top = merits.reduce((found, value, k) => (value > merits[found] ? k : found), 0);
    time = top && top < times.length - 1 ? Math.floor(times[top]) : times[top];
  }
  const direction = track(time);
  const { moon_altitude, moon_separation, moon_illumination } = sunAndMoon(position, site, time);
  return {
    start: formatTime(span[0]),
    stop: formatTime(span[1]),
    ...yieldOf(exposure, clock.liveFraction),
    best_time: formatTime(time),
    zenith: Math.round(1000 * direction.zenith) / 1000,
    azimuth: (Math.round(1000 * direction.azimuth) / 1000) % 360,
    energy_threshold_rate: brief(map.interpolate(direction, ({ threshold }) => threshold.energy)),
    moon_altitude,
    moon_separation,
    moon_illumination,
    moonlit: night.moonlit.some(([start, stop]) => start < span[1] && stop > span[0]),
    extrapolated: extrapolated.length > 0,
    extrapolated_parts: extrapolated.map((part) => part.map(formatTime)),
  };
}
