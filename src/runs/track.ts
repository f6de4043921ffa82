// A telescope's way across the sky as points of a grid.
import { IrfError } from "../base/errors.js";
import { wrap } from "../base/numbers.js";
import type { Grid } from "../grid/grid.js";
import type { Site } from "../sky/site.js";
import { pointNames } from "../grid/point.js";
import { ANGLE_AXES, type Point } from "../irf/gadf/position.js";
import { geomagneticAngle, toHorizontal, type Horizontal, type Target } from "../sky/horizon.js";
import { formatTime, type Instant } from "../time/scales.js";

/** Where the telescope points at each time. */
export type Track = (time: Instant) => Horizontal;

export function siteOf(grid: Grid): Site {
  if (grid.manifest.site) return grid.manifest.site;
  throw new IrfError(
    "invalid-parameter",
    `the grid "${grid.id}" has no site, so ra and dec give no zenith; add \`site\` to its grid.yaml, or give the zenith`,
  );
}

export function followTarget(target: Target, site: Site): Track {
  return (time) => toHorizontal(target, site, time);
}

/** A millionth of a degree is far below the pointing's accuracy, and keeps answers short. */
export function roundAngle(degrees: number): number {
  return Math.round(degrees * 1e6) / 1e6;
}

export function roundAzimuth(degrees: number): number {
  return roundAngle(wrap(degrees, 360)) % 360;
}

/** The grid's own names among `known`, in its order. A `b_delta` that is not given follows from zenith and azimuth. */
export function gridPoint(grid: Grid, known: Point): Point {
  const point: Point = {};
  for (const name of pointNames(grid)) {
    if (name in known) point[name] = known[name];
    else if (name === "b_delta" && "zenith" in known && "azimuth" in known) {
      const field = grid.manifest.geomagnetic;
      if (!field)
        throw new IrfError(
          "invalid-parameter",
          `b_delta is missing, and the grid "${grid.id}" cannot work it out: its grid.yaml has no \`geomagnetic\` field`,
        );
      point[name] = roundAngle(geomagneticAngle({ zenith: known.zenith, azimuth: known.azimuth }, field));
    }
  }
  return point;
}

/** Without the conditions that follow from the pointing. */
export function otherConditions(point: Point): Point {
  return Object.fromEntries(Object.entries(point).filter(([name]) => !ANGLE_AXES.includes(name)));
}

/** `conditions` has the axes that do not follow from the pointing. */
export function pointToward(grid: Grid, { zenith, azimuth }: Horizontal, conditions: Point): Point {
  return gridPoint(grid, { ...conditions, zenith: roundAngle(zenith), azimuth: roundAzimuth(azimuth) });
}

export function aboveHorizon(track: Track, time: Instant): Horizontal {
  const direction = track(time);
  if (direction.zenith < 90) return direction;
  throw new IrfError(
    "below-horizon",
    `the target is below the horizon at ${formatTime(time)}: its altitude is ${(90 - direction.zenith).toFixed(2)} deg. Times without a zone are UTC, and ra is in degrees.`,
  );
}
