// Templates are simulated for a dark sky. An answer for a time says when the sky is not.
import { warning, type Warning } from "../base/warnings.js";
import type { Grid } from "../grid/grid.js";
import { SKY_BRIGHTNESS } from "../grid/stated.js";
import { altitudeOf, skyView } from "../sky/sun-moon.js";
import type { Interval } from "../time/gti.js";

/** In degrees: the end of astronomical twilight. */
export const USUAL_SUN_ALTITUDE = -18;
/** In degrees. Observers start and stop at these very limits, by slightly other definitions. */
const MARGIN = 0.5;
/** In s. In this time a body that peaks between two looks rises by less than the margin. */
const STEP = 1800;

/** For the greatest altitudes of the Sun and the Moon during an answer's time, in degrees. */
export function brightSkyWarnings({ space }: Grid, sun: number, moon: number): Warning[] {
  const axis = space.axes.find(({ name }) => SKY_BRIGHTNESS.test(name));
  const moonlight = axis
    ? `${axis.name} is held at the value given, and does not follow the Moon`
    : "the grid has no axis for the sky's brightness, and dark-sky templates do not describe moonlight: with the Moon up, the threshold is higher and the significance lower than they say";
  const sunlight =
    sun > 0
      ? "the Sun is up for some of this time, and nothing can be observed in daylight; times without a zone are UTC"
      : `the Sun is above ${USUAL_SUN_ALTITUDE} deg for some of this time, and dark-sky templates do not describe twilight`;
  return [
    ...(sun > USUAL_SUN_ALTITUDE + MARGIN ? [warning("sunlight", sunlight)] : []),
    ...(moon > MARGIN ? [warning("moonlight", moonlight)] : []),
  ];
}

/** None for a grid without a site. */
export function skyWarnings(grid: Grid, gtis: readonly Interval[], site = grid.manifest.site): Warning[] {
  let [sun, moon] = [-90, -90];
  for (const [start, stop] of gtis) {
    // A run of more than two days has seen it all.
    const steps = Math.min(Math.ceil((stop - start) / STEP), 100);
    for (let step = 0; site && step <= steps; step++) {
      const view = skyView(site, Math.min(start + step * STEP, stop));
      sun = Math.max(sun, altitudeOf(view, "sun"));
      if (altitudeOf(view, "sun") < 0) moon = Math.max(moon, altitudeOf(view, "moon"));
    }
  }
  return brightSkyWarnings(grid, sun, moon);
}
