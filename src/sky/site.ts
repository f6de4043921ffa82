// An observatory's place on the Earth, and the geomagnetic field there.
import { RADIANS_PER_DEGREE, rounded } from "../base/numbers.js";

/** Degrees (east positive) and metres. */
export interface Site {
  latitude: number;
  longitude: number;
  height?: number;
}

/** In degrees: the declination east of north, the inclination positive downwards. */
export interface GeomagneticField {
  declination: number;
  inclination: number;
}

/** WGS 84: the equator's radius in m, and the flattening. */
const [RADIUS, FLATTENING] = [6_378_137, 1 / 298.257223563];

/** From Earth-centred coordinates in m. */
export function geodeticSite(x: number, y: number, z: number): Required<Site> {
  const [eccentricity2, fromAxis] = [FLATTENING * (2 - FLATTENING), Math.hypot(x, y)];
  let [latitude, normal, raised] = [0, RADIUS, z];
  // Each step gains two digits.
  for (let step = 0; step < 6; step++) {
    latitude = Math.atan2(raised, fromAxis);
    normal = RADIUS / Math.sqrt(1 - eccentricity2 * Math.sin(latitude) ** 2);
    raised = z + eccentricity2 * normal * Math.sin(latitude);
  }
  return {
    latitude: rounded(latitude / RADIANS_PER_DEGREE, 9),
    longitude: rounded(Math.atan2(y, x) / RADIANS_PER_DEGREE, 9),
    height: Math.round(Math.hypot(fromAxis, raised) - normal),
  };
}
