// What the requests about a target's nights share.
import type { Query } from "../api.js";
import { optionsQuery, type Place } from "../state.js";

/** The axes that the service derives from the target's position. */
const SKY_AXES = ["zenith", "azimuth", "b_delta"];
export const STEP_SECONDS = 300;
export const HOUR = 3600;

export const secondsOf = (time: string): number => Date.parse(time) / 1000;

/** In s after 00:00 UTC: the mean noon at `longitude`, on a step. */
function noonAt(longitude: number): number {
  const eastward = ((longitude + 540) % 360) - 180;
  return STEP_SECONDS * Math.round(((12 - eastward / 15) * HOUR) / STEP_SECONDS);
}

/** The date of the evening whose night holds `time`. */
export const eveningOf = (longitude: number, time: string): string =>
  new Date(1000 * (secondsOf(time) - noonAt(longitude))).toISOString().slice(0, 10);

/** From the noon before the evening of `date`, under the conditions of `place` that the sky does not decide. */
export function nightsQuery(longitude: number, date: string, nights: number, place: Place): Query {
  const noon = secondsOf(date) + noonAt(longitude);
  const [start, stop] = [noon, noon + 24 * HOUR * nights].map((seconds) => new Date(1000 * seconds).toISOString());
  const others = Object.fromEntries(Object.entries(place.point).filter(([name]) => !SKY_AXES.includes(name)));
  return { start, stop, ...others, offset: place.offset, ...optionsQuery(place) };
}
