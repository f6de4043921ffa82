// When the Sun, the Moon and the zenith allow a target to be observed.
import { RADIANS_PER_DEGREE } from "../base/numbers.js";
import { apparentDirection, dot, horizonAt, type Vector } from "../sky/horizon.js";
import type { Site } from "../sky/site.js";
import { altitudeOf, moonSeparation, skyView } from "../sky/sun-moon.js";
import type { Interval } from "../time/gti.js";
import type { Instant } from "../time/scales.js";
import { intervalsWhere, joined, narrowed } from "./intervals.js";
import { USUAL_SUN_ALTITUDE } from "../runs/sky-warnings.js";

/** Angles are in degrees. Illumination and separation are limits only on a Moon that is above the horizon. */
export interface SkyLimits {
  /** Default: 60. */
  zenithMax?: number;
  /** Default: -18, the end of astronomical twilight. */
  sunAltitudeMax?: number;
  /** Default: 0, which is dark time; but 90 where illumination or separation is limited. */
  moonAltitudeMax?: number;
  /** From 0 to 1. */
  moonIlluminationMax?: number;
  moonSeparationMin?: number;
}

export function completeLimits(limits: SkyLimits): Required<SkyLimits> {
  const { zenithMax = 60, sunAltitudeMax = USUAL_SUN_ALTITUDE, moonIlluminationMax, moonSeparationMin } = limits;
  const { moonAltitudeMax = (moonIlluminationMax ?? moonSeparationMin) === undefined ? 0 : 90 } = limits;
  return {
    zenithMax,
    sunAltitudeMax,
    moonAltitudeMax,
    moonIlluminationMax: moonIlluminationMax ?? 1,
    moonSeparationMin: moonSeparationMin ?? 0,
  };
}

/** A stretch of time in which the Sun is low enough; near the poles it may last for months. */
export interface Night {
  span: Interval;
  /** The parts that the Moon allows: with it below the horizon, and above. */
  moonless: Interval[];
  moonlit: Interval[];
}

export function sunBelow(site: Site, altitude: number, span: Interval): Interval[] {
  return intervalsWhere((time) => altitude - altitudeOf(skyView(site, time), "sun"), span);
}

/** All that holds for every target. */
export function nightsOf(site: Site, span: Interval, limits: Required<SkyLimits>): Night[] {
  const { sunAltitudeMax, moonAltitudeMax, moonIlluminationMax } = limits;
  const moon = (time: Instant): number => altitudeOf(skyView(site, time), "moon");
  return sunBelow(site, sunAltitudeMax, span).map((night) => {
    const moonless = intervalsWhere((time) => Math.min(moonAltitudeMax, 0) - moon(time), night);
    let moonlit = moonAltitudeMax > 0 ? intervalsWhere(moon, night) : [];
    if (moonAltitudeMax < 90) moonlit = narrowed(moonlit, (time) => moonAltitudeMax - moon(time));
    if (moonIlluminationMax < 1)
      moonlit = narrowed(moonlit, (time) => moonIlluminationMax - skyView(site, time).illumination);
    return { span: night, moonless, moonlit };
  });
}

/** `toward` is the target's unit vector. */
export function cosZenithOf(toward: Vector, site: Site): (time: Instant) => number {
  return (time) => {
    const { up, velocity } = horizonAt(site, time);
    return dot(up, apparentDirection(toward, velocity));
  };
}

export function aboveZenith(toward: Vector, site: Site, zenithMax: number, intervals: readonly Interval[]): Interval[] {
  const [cosZenith, least] = [cosZenithOf(toward, site), Math.cos(zenithMax * RADIANS_PER_DEGREE)];
  return narrowed(intervals, (time) => cosZenith(time) - least);
}

export function windowsIn(
  { moonless, moonlit }: Night,
  toward: Vector,
  site: Site,
  limits: Required<SkyLimits>,
): Interval[] {
  const { zenithMax, moonSeparationMin: least } = limits;
  const apart = least > 0 ? narrowed(moonlit, (time) => moonSeparation(skyView(site, time), toward) - least) : moonlit;
  return aboveZenith(toward, site, zenithMax, joined(moonless, apart));
}
