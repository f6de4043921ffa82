// Celestial frames, and the way from each to ICRS. Angles are in degrees.
import { IrfError } from "../base/errors.js";
import { RADIANS_PER_DEGREE, rounded } from "../base/numbers.js";
import { fromVector, toVector, type Target } from "./horizon.js";

/** What is said of a frame; either part may be open. */
export interface Frame {
  system?: "icrs" | "fk5" | "fk4" | "galactic";
  /** A year. Julian and Besselian years differ by less than a day, which is 0.1 arcsec of precession. */
  equinox?: number;
}

const SYSTEMS = new Map<string, Frame["system"]>([
  ["ICRS", "icrs"],
  ["ICRF", "icrs"],
  ["FK5", "fk5"],
  ["FK4", "fk4"],
  ["FK4NOE", "fk4"],
  ["FK4NOETERMS", "fk4"],
  ["GALACTIC", "galactic"],
  ["GAL", "galactic"],
]);
/** The north galactic pole in J2000, and the galactic longitude of the celestial pole. */
const GALACTIC = { ra: 192.85948, dec: 27.12825, pole: 122.93192 };

/** "FK5", "galactic", "J2000", "B1950.0" or "1975". Undefined for anything else. */
export function parseFrame(text: string): Frame | undefined {
  const name = text.toUpperCase().replace(/[\s_-]/g, "");
  if (SYSTEMS.has(name)) return { system: SYSTEMS.get(name) };
  const [, system, letter, year] = /^(FK[45]|ICRS)?[(/,]?([JB]?)((?:18|19|20|21)\d\d(?:[.,]\d*)?)\)?$/.exec(name) ?? [];
  if (!year) return undefined;
  const equinox = Number(year.replace(",", "."));
  // J2000 is said of ICRS too.
  const implied = letter === "B" ? "fk4" : letter === "J" && equinox !== 2000 ? "fk5" : undefined;
  return { system: SYSTEMS.get(system) ?? implied, equinox };
}

/** With the defaults of the FITS Standard 4.0, section 8.3. */
function completed({ system, equinox }: Frame): Required<Frame> {
  system ??= equinox === undefined ? "icrs" : equinox < 1984 ? "fk4" : "fk5";
  return { system, equinox: equinox ?? (system === "fk4" ? 1950 : 2000) };
}

/** One frame from several statements, each with where it stands. Refuses those that contradict each other. */
export function agreedFrame(statements: readonly (readonly [place: string, frame: Frame])[]): Frame {
  const systems = statements.flatMap(([, { system }]) => system ?? []);
  const years = statements.flatMap(([, { equinox }]) => equinox ?? []);
  const frame = { system: systems.at(0), equinox: years.at(0) };
  const { system, equinox } = completed(frame);
  const alike = (other: string): boolean => other === system || (equinox === 2000 && ![other, system].some(isOwnKind));
  const contradicts =
    !systems.every(alike) ||
    years.some((year) => Math.abs(year - equinox) > 0.01) ||
    (system === "icrs" && equinox !== 2000) ||
    (system === "fk4" && equinox === 2000);
  if (!contradicts) return frame;
  const places = [...new Set(statements.map(([place]) => place))].join(" and ");
  throw new IrfError("invalid-file", `the frame is in doubt: ${places} do not name one frame`);
}

/** ICRS and FK5 J2000 are one frame to 0.1 arcsec. */
function isOwnKind(system: string): boolean {
  return system === "fk4" || system === "galactic";
}

/** Into a frame whose pole lies `tilt` away. `from` and `to` are the longitudes, in the old and the new frame, of the other's pole. */
function tilted(longitude: number, latitude: number, from: number, tilt: number, to: number): Target {
  const [x, y, z] = toVector(longitude - from, latitude);
  const [sin, cos] = [Math.sin(tilt * RADIANS_PER_DEGREE), Math.cos(tilt * RADIANS_PER_DEGREE)];
  const [turned, dec] = fromVector([z * sin - x * cos, -y, x * sin + z * cos]);
  return { ra: rounded((turned + to + 360) % 360), dec: rounded(dec) };
}

/**
 * Precession is that of IAU 1976 (Lieske et al. 1977, A&A 58, 1). FK4 is precessed like FK5, which leaves out its
 * E-terms and the offset of its equinox: under 2 arcsec from 1900 on.
 */
export function toIcrs(longitude: number, latitude: number, frame: Frame): Target {
  const { system, equinox } = completed(frame);
  if (system === "galactic") return tilted(longitude, latitude, GALACTIC.pole, 90 - GALACTIC.dec, GALACTIC.ra);
  if (equinox === 2000) return { ra: longitude, dec: latitude };
  const centuries = (equinox - 2000) / 100;
  const [zeta, z, theta] = [
    [2306.2181, 0.30188, 0.017998],
    [2306.2181, 1.09468, 0.018203],
    [2004.3109, -0.42665, -0.041833],
  ].map(([a, b, c]) => (centuries * (a + centuries * (b + centuries * c))) / 3600);
  return tilted(longitude, latitude, 180 + z, theta, -zeta);
}
