// From the sky to the telescope's horizon, and to the geomagnetic field. Angles are in degrees.
import type * as Astronomy from "astronomy-engine";
import { createRequire } from "node:module";
import { clamp, RADIANS_PER_DEGREE, wrap } from "../base/numbers.js";
import { DAY, universalTime, type Instant } from "../time/scales.js";
import type { GeomagneticField, Site } from "./site.js";

/** ICRS; FK5 J2000 is the same to 0.1 arcsec. */
export interface Target {
  ra: number;
  dec: number;
}

/** Azimuth runs from north through east. */
export interface Horizontal {
  zenith: number;
  azimuth: number;
}

export type Vector = [number, number, number];

/** What changes too slowly to matter within a day: precession, nutation and the Earth's velocity. */
interface DayFrame {
  /** Whole days of UT1 since J2000, which is a noon. */
  day: number;
  /** From J2000 to the equator of the day; the first index is the J2000 axis. */
  rotation: Vector[];
  /** In units of c. */
  velocity: Vector;
  siderealAngle: number;
}

const J2000 = Date.UTC(2000, 0, 1, 12) / 1000;
const SIDEREAL_DEGREES_PER_DAY = 360.98564736629;

let library: typeof Astronomy | undefined;
/** A plan goes through a year for each of its targets. */
const frames = new Map<number, DayFrame>();
const MOST_FRAMES = 800;

/** Loaded at first use. Its ES module is not marked as one, which early Node 20 needs. */
export function astronomy(): typeof Astronomy {
  return (library ??= createRequire(import.meta.url)("astronomy-engine") as typeof Astronomy);
}

function frameOf(day: number): DayFrame {
  let frame = frames.get(day);
  if (frame) return frame;
  const { Body, C_AUDAY, HelioState, Rotation_EQJ_EQD, SiderealTime } = astronomy();
  const { vx, vy, vz } = HelioState(Body.Earth, day);
  frame = {
    day,
    rotation: Rotation_EQJ_EQD(day).rot as Vector[],
    velocity: [vx / C_AUDAY, vy / C_AUDAY, vz / C_AUDAY],
    siderealAngle: 15 * SiderealTime(day),
  };
  if (frames.size >= MOST_FRAMES) frames.clear();
  frames.set(day, frame);
  return frame;
}

const sin = (degrees: number): number => Math.sin(degrees * RADIANS_PER_DEGREE);
const cos = (degrees: number): number => Math.cos(degrees * RADIANS_PER_DEGREE);

export function toVector(longitude: number, latitude: number): Vector {
  return [cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)];
}

/** The vector may have any length. */
export function fromVector([x, y, z]: readonly number[]): [longitude: number, latitude: number] {
  return [
    wrap(Math.atan2(y, x) / RADIANS_PER_DEGREE, 360),
    Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS_PER_DEGREE,
  ];
}

/** The angle between two directions, each a longitude and a latitude. */
export function separation(a: [number, number], b: [number, number]): number {
  const [first, second] = [toVector(...a), toVector(...b)];
  const chord = Math.hypot(...first.map((value, axis) => value - second[axis]));
  return (2 * Math.asin(Math.min(chord / 2, 1))) / RADIANS_PER_DEGREE;
}

export function daysSinceJ2000(time: Instant): number {
  return (universalTime(time) - J2000) / DAY;
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** A site's unit vectors on the axes of J2000, and the Earth's velocity in units of c. */
export interface Horizon {
  north: Vector;
  east: Vector;
  up: Vector;
  velocity: Vector;
}

/** With precession and nutation. */
export function horizonAt(site: Site, time: Instant): Horizon {
  const days = daysSinceJ2000(time);
  const { day, rotation, velocity, siderealAngle } = frameOf(Math.round(days));
  const meridian = siderealAngle + SIDEREAL_DEGREES_PER_DAY * (days - day) + site.longitude;
  const [x, y, height, width] = [cos(meridian), sin(meridian), sin(site.latitude), cos(site.latitude)];
  const inJ2000 = (ofDay: Vector): Vector => [
    dot(rotation[0], ofDay),
    dot(rotation[1], ofDay),
    dot(rotation[2], ofDay),
  ];
  return {
    north: inJ2000([-height * x, -height * y, width]),
    east: inJ2000([-y, x, 0]),
    up: inJ2000([width * x, width * y, height]),
    velocity,
  };
}

/** A unit vector with annual aberration. */
export function apparentDirection(toward: Vector, velocity: Vector): Vector {
  const moved: Vector = [toward[0] + velocity[0], toward[1] + velocity[1], toward[2] + velocity[2]];
  const length = Math.sqrt(dot(moved, moved));
  return [moved[0] / length, moved[1] / length, moved[2] / length];
}

/** Where a target stands: with precession, nutation and annual aberration, without refraction. */
export function toHorizontal({ ra, dec }: Target, site: Site, time: Instant): Horizontal {
  const { north, east, up, velocity } = horizonAt(site, time);
  const seen = apparentDirection(toVector(ra, dec), velocity);
  const [azimuth, altitude] = fromVector([dot(north, seen), dot(east, seen), dot(up, seen)]);
  return { zenith: 90 - altitude, azimuth };
}

/** The angle between the geomagnetic field and the direction in which a shower travels, as lstchain defines it. */
export function geomagneticAngle({ zenith, azimuth }: Horizontal, field: GeomagneticField): number {
  const { declination, inclination } = field;
  const cosine = sin(inclination) * cos(zenith) - cos(inclination) * sin(zenith) * cos(azimuth - declination);
  return Math.acos(clamp(cosine, -1, 1)) / RADIANS_PER_DEGREE;
}
