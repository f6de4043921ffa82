// What a time value means: ISO 8601, an MJD, or time elapsed since a mission's epoch.
import { IrfError, within } from "../base/errors.js";
import { parseDecimal } from "../base/numbers.js";
import { unitFactor } from "../irf/units.js";
import { parseCalendar, type DateOrder } from "./calendar.js";
import { fromMjd, TIME_SCALES, toMilliseconds, type Instant, type TimeScale } from "./scales.js";

export interface Clock {
  /** Of dates without a zone, of MJDs and of the epoch. Default: UTC. */
  scale?: TimeScale;
  /** With it, a bare number is the time elapsed since then; without it, an MJD. */
  epoch?: Instant;
  /** Seconds in one unit of elapsed time. Default: 1. */
  unit?: number;
  dateOrder?: DateOrder;
  /** Take a date alone as its midnight. */
  bareDates?: boolean;
}

/** A header, or anything else that has keywords by their upper-case names. */
export type KeywordSource = (key: string) => unknown;

/** The years 1972 to 2099. */
const [EARLIEST, LATEST] = [41_317, 88_069].map((mjd) => fromMjd(mjd, "utc"));
const JD_OF_MJD_ZERO = 2_400_000.5;
/** TDB stays within 2 ms of TT, and UT1 within 0.9 s of UTC. */
const SCALE_ALIASES = new Map(Object.entries({ tdt: "tt", tdb: "tt", iat: "tai", gmt: "utc", ut: "utc", ut1: "utc" }));

export function keywordText(keywords: KeywordSource, key: string): string {
  const value = keywords(key);
  return typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
}

function keywordNumber(keywords: KeywordSource, key: string): number | undefined {
  const text = keywordText(keywords, key);
  const value = parseDecimal(text.replace(",", "."));
  if (text && value === undefined) throw new IrfError("invalid-file", `${key} is "${text.slice(0, 80)}", not a number`);
  return value;
}

/** From MJDREFI and MJDREFF (or MJDREF), TIMESYS, TIMEUNIT and TIMEZERO. Elapsed time counts leap seconds, also in UTC. */
export function clockOf(keywords: KeywordSource): Clock {
  const system = keywordText(keywords, "TIMESYS").toLowerCase();
  const scale = TIME_SCALES.find((known) => known === (SCALE_ALIASES.get(system) ?? system));
  if (system && !scale)
    throw new IrfError("invalid-file", `TIMESYS is "${system.slice(0, 80)}"; it must be UTC, TT, TAI or GPS`);
  const [whole, fraction] = ["MJDREFI", "MJDREFF"].map((key) => keywordNumber(keywords, key));
  const days = whole ?? keywordNumber(keywords, "MJDREF");
  if (days === undefined && fraction !== undefined) throw new IrfError("invalid-file", "MJDREFF needs MJDREFI");
  if (days === undefined) return { scale };
  if (!scale) throw new IrfError("invalid-file", "MJDREFI needs TIMESYS (TT or UTC): the two are over a minute apart");
  const unit = within("TIMEUNIT", () => unitFactor(keywordText(keywords, "TIMEUNIT") || "s", "s"));
  const zero = keywordNumber(keywords, "TIMEZERO") ?? 0;
  return { scale, unit, epoch: fromMjd(days, scale, whole === undefined ? 0 : fraction) + zero * unit };
}

function isPlausibleTime(instant: Instant): boolean {
  return instant >= EARLIEST && instant < LATEST;
}

/** An ISO 8601 or other date, "MJD 60341.9", "JD 2460342.4", or a number, which `clock` gives its meaning. */
export function parseTime(value: string | number, clock: Clock = {}): Instant {
  const { scale = "utc", epoch, unit = 1 } = clock;
  const [, label = "", digits] = /^(m?jd)?[\s:=]*(.*)$/is.exec(String(value).trim()) ?? [];
  const number = parseDecimal(label ? digits.replace(",", ".") : digits);
  let instant: Instant;
  if (number === undefined) instant = parseCalendar(String(value), scale, clock.dateOrder, clock.bareDates);
  else if (label || epoch === undefined) instant = fromMjd(number - (/^jd/i.test(label) ? JD_OF_MJD_ZERO : 0), scale);
  else instant = epoch + number * unit;
  if (isPlausibleTime(instant)) return toMilliseconds(instant);
  const advice =
    number !== undefined && !label && epoch === undefined
      ? " as an MJD; for mission elapsed time give mjdrefi, mjdreff and timesys"
      : "";
  throw new IrfError("invalid-parameter", `${String(value).slice(0, 80)} is outside the years 1972 to 2099${advice}`);
}

/** The epoch of the times that are written: 2000-01-01T00:00:00 TT. */
export const WRITTEN_CLOCK = { MJDREFI: 51_544, MJDREFF: 0, TIMEUNIT: "s", TIMESYS: "TT", TIMEREF: "LOCAL" } as const;

/** Seconds on `WRITTEN_CLOCK`. */
export function writtenTime(instant: Instant): number {
  return toMilliseconds(instant - fromMjd(WRITTEN_CLOCK.MJDREFI, "tt"));
}
