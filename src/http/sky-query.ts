// The query parameters that name a target and its times, or a run of a data store.
import type { QueryOf } from "../api/schema.js";
import { IrfError, within } from "../base/errors.js";
import { checkTarget } from "../runs/observation.js";
import { POINTINGS } from "../runs/placement.js";
import type { Target } from "../sky/horizon.js";
import { clockOf, parseTime, type Clock } from "../time/clock.js";
import { mergeGtis, parseInterval, type Interval } from "../time/gti.js";
import { commaList, quantity, TIME } from "./query.js";

const TIME_FORMS =
  "ISO 8601 (UTC unless it says otherwise), `now`, an MJD, or with `mjdrefi` the seconds since that epoch";

export const CLOCK_PARAMETERS = {
  mjdrefi: { type: "number", description: "The epoch of mission elapsed time, as an MJD. Needs `timesys`." },
  mjdreff: { type: "number", description: "A fraction of a day that is added to `mjdrefi`." },
  timesys: {
    type: "string",
    pattern: "^([Uu][Tt][Cc]|[Tt][Tt]|[Tt][Aa][Ii]|[Gg][Pp][Ss])$",
    "x-rule": "must be UTC, TT, TAI or GPS",
    description: "The time scale of the epoch, of MJDs and of dates without a zone: UTC (default), TT, TAI or GPS.",
  },
} as const;

export const TARGET_PARAMETERS = {
  ra: {
    ...quantity("deg"),
    "x-hours": true,
    minimum: -360,
    maximum: 360,
    description: "Right ascension (ICRS); 05:34:32 is in hours.",
  },
  dec: { ...quantity("deg"), minimum: -90, maximum: 90, description: "Declination." },
} as const;

export const ALTITUDE = { ...quantity("deg"), minimum: -90, maximum: 90 } as const;

export const ZENITH_LIMIT = { ...quantity("deg"), exclusiveMinimum: 0, maximum: 89 } as const;

export const SPAN_PARAMETERS = {
  start: { ...TIME, description: `The run's start: ${TIME_FORMS}.` },
  stop: { ...TIME, description: "The run's end." },
} as const;

export const SKY_PARAMETERS = {
  ...TARGET_PARAMETERS,
  time: { ...TIME, description: `With \`ra\` and \`dec\`, in place of zenith and azimuth: ${TIME_FORMS}.` },
  ...SPAN_PARAMETERS,
  gti: commaList(TIME, { description: "Good time intervals, each as start/stop, in place of `start` and `stop`." }),
  ...CLOCK_PARAMETERS,
} as const;

export const POINTING_PARAMETER = {
  pointing: {
    type: "string",
    enum: POINTINGS,
    description:
      "For a run that has both: its `track` across the sky, or its `stated` zenith and azimuth. `auto` (default) takes the track wherever it can.",
  },
} as const;

export type ClockQuery = QueryOf<typeof CLOCK_PARAMETERS>;
export type SkyQuery = QueryOf<typeof SKY_PARAMETERS>;
export type PointingQuery = QueryOf<typeof POINTING_PARAMETER>;

export function clockKeywords({ mjdrefi, mjdreff, timesys }: ClockQuery): Record<string, string | number | undefined> {
  return { MJDREFI: mjdrefi, MJDREFF: mjdreff, TIMESYS: timesys };
}

export function queryClock(query: ClockQuery): Clock {
  const keywords = clockKeywords(query);
  try {
    return clockOf((key) => keywords[key]);
  } catch (error) {
    throw error instanceof IrfError ? new IrfError("invalid-parameter", error.message) : error;
  }
}

export function readGtis(query: SkyQuery): Interval[] {
  const { time, start, stop, gti } = query;
  const clock = queryClock(query);
  const read = (name: string, text: string): number => within(name, () => parseTime(text, clock));
  const given = Object.entries({ time, start, stop, gti }).flatMap(([name, value]) =>
    value === undefined ? [] : name,
  );
  if (time !== undefined && given.length === 1) return [[read("time", time), read("time", time)]];
  if (start !== undefined && stop !== undefined && given.length === 2)
    return [[read("start", start), read("stop", stop)]];
  if (gti && given.length === 1) return within("gti", () => gti.map((text) => parseInterval(text, clock)));
  throw new IrfError(
    "invalid-parameter",
    `ra and dec need either time, or start and stop, or gti${given.length ? `; not ${given.join(" and ")}` : ""}`,
  );
}

/** Undefined if the query has none of `SKY_PARAMETERS`. */
export function readSky(query: SkyQuery): { target: Target; gtis: Interval[] } | undefined {
  const target = checkTarget(query.ra, query.dec);
  if (target) return { target, gtis: mergeGtis(readGtis(query)) };
  const stray = Object.keys(SKY_PARAMETERS).find((name) => name in query);
  if (stray) throw new IrfError("invalid-parameter", `${stray} needs ra and dec`);
  return undefined;
}
