// An observatory's place on the Earth, and the geomagnetic field there.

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
