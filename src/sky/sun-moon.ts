// The Sun and the Moon as a site sees them: their centres, with parallax and without refraction. Angles are in degrees.
import { clamp, RADIANS_PER_DEGREE } from "../base/numbers.js";
import type { Instant } from "../time/scales.js";
import {
  apparentDirection,
  astronomy,
  daysSinceJ2000,
  dot,
  horizonAt,
  toVector,
  type Target,
  type Vector,
} from "./horizon.js";
import type { Site } from "./site.js";

/** From the Earth's centre, in Earth radii on the axes of J2000. */
interface Bodies {
  sun: Vector;
  moon: Vector;
}

/** Unit vectors on the axes of J2000. */
export interface SkyView extends Bodies {
  up: Vector;
  velocity: Vector;
  /** The share of the Moon's disc that is lit, from 0 to 1. */
  illumination: number;
}

/** Positions are worked out this often, and run linearly in between, which is good to 0.001 deg. */
const NODES_PER_DAY = 8;
/** A year and a half of them. */
const MOST_NODES = 4400;
const EARTH_RADII_PER_AU = 149_597_870.7 / 6371;
const nodes = new Map<number, Bodies>();

function bodiesAt(node: number): Bodies {
  let bodies = nodes.get(node);
  if (bodies) return bodies;
  const { Body, GeoMoon, HelioState, C_AUDAY } = astronomy();
  const [earth, moon] = [HelioState(Body.Earth, node / NODES_PER_DAY), GeoMoon(node / NODES_PER_DAY)];
  const lightTime = Math.hypot(earth.x, earth.y, earth.z) / C_AUDAY;
  const scaled = (...vector: Vector): Vector => vector.map((value) => value * EARTH_RADII_PER_AU) as Vector;
  bodies = {
    // With aberration. The Moon travels with the Earth, so it has next to none.
    sun: scaled(earth.vx * lightTime - earth.x, earth.vy * lightTime - earth.y, earth.vz * lightTime - earth.z),
    moon: scaled(moon.x, moon.y, moon.z),
  };
  if (nodes.size >= MOST_NODES) nodes.clear();
  nodes.set(node, bodies);
  return bodies;
}

function between(a: Vector, b: Vector, share: number): Vector {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])];
}

function directionTo(to: Vector, from: Vector): Vector {
  const [x, y, z] = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
  const length = Math.sqrt(x * x + y * y + z * z);
  return [x / length, y / length, z / length];
}

/** The site is put on a spherical Earth, which moves the Moon by at most 0.004 deg. */
export function skyView(site: Site, time: Instant): SkyView {
  const position = daysSinceJ2000(time) * NODES_PER_DAY;
  const node = Math.floor(position);
  const [before, after] = [bodiesAt(node), bodiesAt(node + 1)];
  const [sun, moon] = [
    between(before.sun, after.sun, position - node),
    between(before.moon, after.moon, position - node),
  ];
  const { up, velocity } = horizonAt(site, time);
  const illumination = (1 + dot(directionTo(sun, moon), directionTo([0, 0, 0], moon))) / 2;
  return { sun: directionTo(sun, up), moon: directionTo(moon, up), up, velocity, illumination };
}

/** Negative below the horizon. Astronomical twilight ends when the Sun's is -18. */
export function altitudeOf(view: SkyView, body: keyof Bodies): number {
  return Math.asin(clamp(dot(view[body], view.up), -1, 1)) / RADIANS_PER_DEGREE;
}

/** `toward` is the target's unit vector. */
export function moonSeparation({ moon, velocity }: SkyView, toward: Vector): number {
  return Math.acos(clamp(dot(moon, apparentDirection(toward, velocity)), -1, 1)) / RADIANS_PER_DEGREE;
}

/** Members are named as in the JSON answers. */
export interface MoonState {
  moon_altitude: number;
  moon_separation: number;
  moon_illumination: number;
}

/**
 * The Sun and the Moon beside a target, rounded to what they are good for.
 * @example
 * const { moon_separation } = sunAndMoon({ ra: 83.633, dec: 22.014 }, site, parseTime("2025-01-10T22:00Z"));
 */
export function sunAndMoon({ ra, dec }: Target, site: Site, time: Instant): MoonState & { sun_altitude: number } {
  const view = skyView(site, time);
  const hundredths = (degrees: number): number => Math.round(100 * degrees) / 100;
  return {
    sun_altitude: hundredths(altitudeOf(view, "sun")),
    moon_altitude: hundredths(altitudeOf(view, "moon")),
    moon_separation: hundredths(moonSeparation(view, toVector(ra, dec))),
    moon_illumination: Math.round(1e4 * view.illumination) / 1e4,
  };
}
