// What a time value means: ISO 8601, an MJD, or time elapsed since a mission's epoch.
import { IrfError, within } from "../base/errors.js";
import { parseDecimal } from "../base/numbers.js";
import { unitFactor } from "../irf/units.js";
import { parseCalendar, type CalendarOptions } from "./calendar.js";
import { JD_OF_MJD_ZERO } from "./formats.js";
import { fromMjd, TIME_SCALES, toMilliseconds, type Instant, type TimeScale } from "./scales.js";

/** Its scale is also that of MJDs and of the epoch. */
export interface Clock extends CalendarOptions {
  /** With it, a bare number is the time elapsed since then; without it, an MJD. */
  epoch?: Instant;
  /** Seconds in one unit of elapsed time. Default: 1. */
  unit?: number;
}

/** A header, or anything else that has keywords by their upper-case names. */
export type KeywordSource = (key: string) => unknown;

/** The years 1972 to 2099. */
const [EARLIEST, LATEST] = [41_317, 88_069].map((mjd) => fromMjd(mjd, "utc"));
/** In s: two statements of one time may differ by this much, since writers mix up TT and UTC. */
export const SAME_TIME = 75;
/** What `clockOf` reads. */
export const CLOCK_KEYS =
  `MJDREFI MJDREFF MJDREF JDREFI JDREFF JDREF DATEREF TIMESYS TIMEUNIT TIMEZERO TIMEZERI TIMEZERF TIMEOFFS
  TIMEREF TREFPOS`.split(/\s+/);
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

/** `what` names the text in a refusal. */
export function parseScale(text: string, what: string): TimeScale {
  // A realisation may follow: TT(TAI).
  const name = text.toLowerCase().replace(/\(\w+\)$/, "");
  const scale = TIME_SCALES.find((known) => known === (SCALE_ALIASES.get(name) ?? name));
  if (scale) return scale;
  throw new IrfError("invalid-file", `${what} is "${text.slice(0, 80)}"; it must be UTC, TT, TAI or GPS`);
}

/** Times at the Sun or the barycentre are up to 8 minutes from the telescope's, in which the sky turns by 2 deg. */
export function checkReference(key: string, position: string): void {
  if (/^(bary|helio|solar)/i.test(position))
    throw new IrfError("invalid-file", `${key} is ${position.slice(0, 80)}; times must be those at the telescope`, {
      incomplete: true,
    });
}

/** Every epoch that the keywords state, in the FITS Standard's order of precedence. */
function epochsOf(keywords: KeywordSource, scale: TimeScale): [key: string, epoch: Instant][] {
  const keys = ["MJDREFI", "MJDREFF", "MJDREF", "JDREFI", "JDREFF", "JDREF"];
  const [whole, fraction, mjd, wholeJd, fractionJd, jd] = keys.map((key) => keywordNumber(keywords, key));
  if ((whole ?? mjd) === undefined && fraction !== undefined)
    throw new IrfError("invalid-file", "MJDREFF needs MJDREFI");
  const date = keywordText(keywords, "DATEREF");
  const epochs: [string, Instant][] = [];
  if (whole !== undefined) epochs.push(["MJDREFI", fromMjd(whole, scale, fraction)]);
  if (mjd !== undefined && (mjd || !epochs.length)) epochs.push(["MJDREF", fromMjd(mjd, scale)]);
  if (wholeJd) epochs.push(["JDREFI", fromMjd(wholeJd - JD_OF_MJD_ZERO + (fractionJd ?? 0), scale)]);
  // With JDREF = 0, astropy says that its times are Julian dates.
  if (jd) epochs.push(["JDREF", fromMjd(jd - JD_OF_MJD_ZERO, scale)]);
  if (date) epochs.push(["DATEREF", within("DATEREF", () => parseCalendar(date, { scale, bareDates: true }))]);
  return epochs;
}

/** From the keywords in `CLOCK_KEYS`. Elapsed time counts leap seconds, also in UTC. */
export function clockOf(keywords: KeywordSource): Clock {
  const system = keywordText(keywords, "TIMESYS");
  const scale = system ? parseScale(system, "TIMESYS") : undefined;
  for (const key of ["TIMEREF", "TREFPOS"]) checkReference(key, keywordText(keywords, key));
  const [first, ...others] = epochsOf(keywords, scale ?? "utc");
  if (!first) return { scale };
  const [key, epoch] = first;
  if (!scale) throw new IrfError("invalid-file", `${key} needs TIMESYS (TT or UTC): the two are over a minute apart`);
  const rival = others.find(([, other]) => Math.abs(other - epoch) > SAME_TIME);
  if (rival) throw new IrfError("invalid-file", `${key} and ${rival[0]} give different epochs`);
  const unit = within("TIMEUNIT", () => unitFactor(keywordText(keywords, "TIMEUNIT") || "s", "s"));
  const [zero, offset, whole = 0, fraction = 0] = ["TIMEZERO", "TIMEOFFS", "TIMEZERI", "TIMEZERF"].map((name) =>
    keywordNumber(keywords, name),
  );
  return { scale, unit, epoch: epoch + (zero ?? offset ?? whole + fraction) * unit };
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
  if (number === undefined) instant = parseCalendar(String(value), clock);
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
