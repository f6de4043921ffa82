// Time scales. All arithmetic is on TAI, which has no leap seconds.
import { intervalOf } from "../base/numbers.js";

/** SI seconds since 1970-01-01T00:00:00 TAI; a double resolves 0.2 µs of it. */
export type Instant = number;

export const TIME_SCALES = ["utc", "tt", "tai", "gps"] as const;
export type TimeScale = (typeof TIME_SCALES)[number];

export const DAY = 86_400;
const MJD_OF_1970 = 40_587;

const TT_MINUS_TAI = 32.184;
const AHEAD_OF_TAI = { tt: TT_MINUS_TAI, tai: 0, gps: -19 };

/** IERS Bulletin C: TAI - UTC was 10 s from the first of these months, and one more from each of the others. */
const LEAP_MONTHS = `1972-01 1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07
  1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07
  2015-07 2017-01`;
const LEAPS = LEAP_MONTHS.split(/\s+/).map((month, index) => ({
  from: Date.parse(`${month}-01T00:00:00Z`) / 1000,
  offset: 10 + index,
}));

/** TT - UT1 in s on 1 January of each year from 1973, from the IERS EOP C04 series. */
const EARTH_LAG = [
  43.38, 44.48, 45.48, 46.46, 47.52, 48.53, 49.59, 50.54, 51.38, 52.17, 52.96, 53.79, 54.34, 54.87, 55.32, 55.82, 56.3,
  56.86, 57.57, 58.31, 59.12, 59.98, 60.79, 61.63, 62.3, 62.97, 63.47, 63.83, 64.09, 64.3, 64.47, 64.57, 64.69, 64.85,
  65.15, 65.46, 65.78, 66.07, 66.32, 66.6, 66.91, 67.28, 67.64, 68.1, 68.59, 68.97, 69.22, 69.36, 69.36, 69.29, 69.2,
  69.18, 69.14, 69.11,
];
const LAG_DATES = EARTH_LAG.map((_, index) => Date.UTC(1973 + index, 0) / 1000);

/** Before 1972 UTC drifted. The rule of 1968 to 1971 matters, as files count from the Unix epoch. */
function driftingOffset(reading: number): number {
  return Math.max(4.21317 + 0.002592 * (reading / DAY + MJD_OF_1970 - 39_126), 0);
}

/** `reading` is what the scale's clock shows, as seconds since 1970 in days of 86,400 s: for UTC, Unix time. */
export function fromReading(reading: number, scale: TimeScale): Instant {
  if (scale !== "utc") return reading - AHEAD_OF_TAI[scale];
  return reading + (LEAPS.findLast(({ from }) => from <= reading)?.offset ?? driftingOffset(reading));
}

export function fromMjd(days: number, scale: TimeScale, fraction = 0): Instant {
  return fromReading((days - MJD_OF_1970) * DAY + fraction * DAY, scale);
}

/** Whether a leap second was put in just before this Unix time. */
export function followsLeapSecond(reading: number): boolean {
  return LEAPS.some(({ from }) => from === reading);
}

/** A leap second reads as the second before it. */
function unixTime(instant: Instant): number {
  return (
    instant - (LEAPS.findLast(({ from, offset }) => from + offset - 1 <= instant)?.offset ?? driftingOffset(instant))
  );
}

/** The Earth's clock, as seconds since 1970. Beyond the table UTC stands in, which is kept within 0.9 s of it. */
export function universalTime(instant: Instant): number {
  if (instant < LAG_DATES[0] || instant > LAG_DATES[LAG_DATES.length - 1]) return unixTime(instant);
  const year = intervalOf(LAG_DATES, instant);
  const share = (instant - LAG_DATES[year]) / (LAG_DATES[year + 1] - LAG_DATES[year]);
  return instant + TT_MINUS_TAI - (EARTH_LAG[year] + share * (EARTH_LAG[year + 1] - EARTH_LAG[year]));
}

/** To whole milliseconds, which is what `formatTime` keeps: a time and its text then give the same IRF. */
export function toMilliseconds(seconds: number): number {
  return Math.round(seconds * 1000) / 1000;
}

/** ISO 8601 in UTC, to the millisecond. */
export function formatTime(instant: Instant): string {
  const time = toMilliseconds(instant);
  const text = new Date(Math.round(unixTime(time) * 1000)).toISOString().replace(".000Z", "Z");
  const leaping = LEAPS.some(({ from, offset }) => Math.floor(time) === from + offset - 1);
  return leaping ? text.replace("T23:59:59", "T23:59:60") : text;
}
