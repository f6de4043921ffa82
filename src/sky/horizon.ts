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
  rotation: number[][];
  /** In units of c. */
  velocity: Vector;
  siderealAngle: number;
}

const J2000 = Date.UTC(2000, 0, 1, 12) / 1000;
const SIDEREAL_DEGREES_PER_DAY = 360.98564736629;

let library: typeof Astronomy | undefined;
let lastFrame: DayFrame | undefined;

/** Loaded at first use. Its ES module is not marked as one, which early Node 20 needs. */
function astronomy(): typeof Astronomy {
  return (library ??= createRequire(import.meta.url)("astronomy-engine") as typeof Astronomy);
}

function frameOf(day: number): DayFrame {
  if (lastFrame?.day === day) return lastFrame;
  const { Body, C_AUDAY, HelioState, Rotation_EQJ_EQD, SiderealTime } = astronomy();
  const { vx, vy, vz } = HelioState(Body.Earth, day);
  return (lastFrame = {
    day,
    rotation: Rotation_EQJ_EQD(day).rot,
    velocity: [vx / C_AUDAY, vy / C_AUDAY, vz / C_AUDAY],
    siderealAngle: 15 * SiderealTime(day),
  });
}

const sin = (degrees: number): number => Math.sin(degrees * RADIANS_PER_DEGREE);
const cos = (degrees: number): number => Math.cos(degrees * RADIANS_PER_DEGREE);

export function toVector(longitude: number, latitude: number): Vector {
  return [cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)];
}

/** The vector may have any length. */
export function fromVector([x, y, z]: readonly number[]): [longitude: number, latitude: number] {
  return [wrap(Math.atan2(y, x) / RADIANS_PER_DEGREE, 360), Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE];
}

/** The angle between two directions, each a longitude and a latitude. */
export function separation(a: [number, number], b: [number, number]): number {
  const [first, second] = [toVector(...a), toVector(...b)];
  const chord = Math.hypot(...first.map((value, axis) => value - second[axis]));
  return (2 * Math.asin(Math.min(chord / 2, 1))) / RADIANS_PER_DEGREE;
}

function daysSinceJ2000(time: Instant): number {
  return (universalTime(time) - J2000) / DAY;
}

/** Where a target stands: with precession, nutation and annual aberration, without refraction. */
export function toHorizontal({ ra, dec }: Target, site: Site, time: Instant): Horizontal {
  const days = daysSinceJ2000(time);
  const { day, rotation, velocity, siderealAngle } = frameOf(Math.round(days));
  const [a, b, c] = toVector(ra, dec).map((value, axis) => value + velocity[axis]);
  const [x, y, z] = [0, 1, 2].map((axis) => rotation[0][axis] * a + rotation[1][axis] * b + rotation[2][axis] * c);
  const meridian = siderealAngle + SIDEREAL_DEGREES_PER_DAY * (days - day) + site.longitude;
  const outward = x * cos(meridian) + y * sin(meridian);
  const [azimuth, altitude] = fromVector([
    z * cos(site.latitude) - outward * sin(site.latitude),
    y * cos(meridian) - x * sin(meridian),
    z * sin(site.latitude) + outward * cos(site.latitude),
  ]);
  return { zenith: 90 - altitude, azimuth };
}

/** Negative at night; astronomical twilight ends at -18. */
export function sunAltitude(site: Site, time: Instant): number {
  const { Body, HelioVector } = astronomy();
  const { x, y, z } = HelioVector(Body.Earth, daysSinceJ2000(time));
  const [ra, dec] = fromVector([-x, -y, -z]);
  return 90 - toHorizontal({ ra, dec }, site, time).zenith;
}

/** The angle between the geomagnetic field and the direction in which a shower travels, as lstchain defines it. */
export function geomagneticAngle({ zenith, azimuth }: Horizontal, field: GeomagneticField): number {
  const { declination, inclination } = field;
  const cosine = sin(inclination) * cos(zenith) - cos(inclination) * sin(zenith) * cos(azimuth - declination);
  return Math.acos(clamp(cosine, -1, 1)) / RADIANS_PER_DEGREE;
}
