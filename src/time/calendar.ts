// Dates and times of day as people and spreadsheets write them.
import { IrfError } from "../base/errors.js";
import { followsLeapSecond, fromReading, type Instant, type TimeScale } from "./scales.js";
import { namesZone, offsetsShowing } from "./zones.js";

/** How to read 01/02/2024: day first or month first. */
export const DATE_ORDERS = ["dmy", "mdy"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const YEAR_FIRST = /^(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d))(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])/;
const DAY_NAME_YEAR = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)(?![\d:])/;
const NAME_DAY_YEAR = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})/;
const YEAR_NAME_DAY = /^(\d{4})[- ]([a-z]{3,9})[- ](\d\d?)/;
/** Year and day of the year: ISO 8601's 2024-044, and astropy's 2024:044:22:30:00. */
const ORDINAL = /^(\d{4})[-:](\d{3})(?!\d):?/;
const CLOCK =
  /^(?:t|_|,? (?:at )?)(?:(\d\d?):(\d\d)(?::(\d\d?(?:[.,]\d+)?))?|(\d\d)(\d\d)?(\d\d(?:[.,]\d+)?)?)(?: ?([ap])\.?m\.?(?![a-z]))?/;
// In a URL, a "+" that is not escaped arrives as a space.
const ZONE = /^(?: ?\(?(z|utc?|gmt|tt|tai|gps)\)?)?(?:(?: ?([+-])| (?=\d\d:?\d\d$))(\d\d?)(?::?(\d\d))?)?$/;
/** After the time and any offset: "CET", "(CET)", "Europe/Madrid" or "[Europe/Madrid]". */
const ZONE_NAME = / ?[([]?(?<![a-z/])([a-z]{2,5}|[a-z]+(?:\/[a-z][\w+-]*){1,2})[)\]]?$/;

interface CalendarDate {
  year: number;
  month: number;
  day: number;
  /** The text after the date. */
  rest: string;
}

function plain(text: string): string {
  return text.trim().toLowerCase().replace(/\s+/g, " ").replaceAll("\u2212", "-").replace(WEEKDAY, "");
}

function refusal(text: string, cause: string): IrfError {
  return new IrfError("invalid-parameter", `${JSON.stringify(text.slice(0, 80))} ${cause}`);
}

/** The order that a date such as 25/12/2024 can only be in. */
export function evidentOrder(text: string): DateOrder | undefined {
  const parts = YEAR_LAST.exec(plain(text));
  if (!parts || parts[4].length < 4) return undefined;
  const [first, second] = [Number(parts[1]), Number(parts[3])];
  return first > 12 && second <= 12 ? "dmy" : second > 12 && first <= 12 ? "mdy" : undefined;
}

function readDate(given: string, order: DateOrder | undefined): CalendarDate | undefined {
  const text = plain(given);
  const date = ([whole]: string[], year: string, month: string, day: string): CalendarDate => ({
    // As POSIX reads a year of two digits.
    year: Number(year) + (year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900),
    month: /\d/.test(month) ? Number(month) : MONTHS.findIndex((name) => name.startsWith(month)) + 1,
    day: Number(day),
    rest: text.slice(whole.length),
  });
  let parts;
  if ((parts = ORDINAL.exec(text))) {
    const day = new Date(Date.UTC(Number(parts[1]), 0, Number(parts[2])));
    const month = day.getUTCFullYear() === Number(parts[1]) ? day.getUTCMonth() + 1 : 0;
    const found = date(parts, parts[1], String(month), String(day.getUTCDate()));
    return parts[0].endsWith(":") ? { ...found, rest: ` ${found.rest}` } : found;
  }
  if ((parts = YEAR_FIRST.exec(text)))
    return date(parts, parts[1] ?? parts[4], parts[2] ?? parts[5], parts[3] ?? parts[6]);
  if ((parts = YEAR_NAME_DAY.exec(text))) return date(parts, parts[1], parts[2], parts[3]);
  if ((parts = DAY_NAME_YEAR.exec(text))) return date(parts, parts[3], parts[2], parts[1]);
  if ((parts = NAME_DAY_YEAR.exec(text))) return date(parts, parts[3], parts[1], parts[2]);
  if (!(parts = YEAR_LAST.exec(text))) return undefined;
  const [, first, separator, second, year] = parts;
  // Nobody puts the month first with dots. With a short year, even the year's place is open.
  const implied = year.length === 4 && (separator === "." || Number(first) === Number(second)) ? "dmy" : undefined;
  const known = order ?? evidentOrder(text) ?? implied;
  if (!known)
    throw refusal(
      given,
      "is ambiguous: day or month may come first; write 2024-02-01, or ask with date_order=dmy or mdy",
    );
  return known === "dmy" ? date(parts, year, second, first) : date(parts, year, first, second);
}

/** What follows the time of day: a scale, and the zones that it states. Undefined if it is neither. */
function readEnding(text: string): { scale?: TimeScale; zones: string[] } | undefined {
  if (!text) return { zones: [] };
  const named = ZONE.test(text) ? null : ZONE_NAME.exec(text);
  const parts = ZONE.exec(text.slice(0, named?.index));
  if (!parts || (named && !namesZone(named[1]))) return undefined;
  const [, name, sign = "+", hours, minutes = "00"] = parts as (string | undefined)[];
  const scale = name === "tt" || name === "tai" || name === "gps" ? name : undefined;
  const offset = hours ? `${sign}${hours}:${minutes}` : name && !scale ? "UTC" : undefined;
  return { scale, zones: [offset, named?.[1].toUpperCase()].filter((zone) => zone !== undefined) };
}

/** The zone that a time, or a time of day, ends in. */
export function zoneIn(text: string): string | undefined {
  if (/T[\d:.]+$/.test(text)) return undefined;
  const rest = /\d:\d\d(?::\d\d?(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?(?![a-z]))?(.*)$/.exec(plain(text.slice(0, 80)))?.[1];
  return rest ? readEnding(rest)?.zones.at(-1) : undefined;
}

/** Seconds ahead of UTC, by the zones that the text states and the one that is `stated` for it. */
function offsetOf(text: string, reading: number, own: string[], stated: string | undefined): number {
  const readings = own.map((zone) => offsetsShowing(zone, reading));
  try {
    if (stated) readings.push(offsetsShowing(stated, reading));
  } catch (error) {
    // The text itself may say what "local" is.
    if (!own.length) throw error;
  }
  const zones = [...own, ...(stated ? [stated] : [])].join(" and ");
  if (readings.some((offsets) => !offsets.length))
    throw refusal(text, `does not exist in ${zones}: the clocks skip that hour`);
  const [offset, other] = readings.reduce((common, offsets) => common.filter((one) => offsets.includes(one)));
  if (offset === undefined) throw refusal(text, `has two time zones that differ: ${zones}`);
  if (other !== undefined)
    throw refusal(text, `occurs twice in ${zones}, as the clocks go back; add its offset from UTC`);
  return offset;
}

export interface CalendarOptions {
  /** Of dates without a zone. Default: UTC. */
  scale?: TimeScale;
  /** Of dates: an offset, an IANA name or an abbreviation. A date that names its own must agree. */
  zone?: string;
  dateOrder?: DateOrder;
  /** Take a date alone as its midnight. A run that starts then has more likely lost its time of day. */
  bareDates?: boolean;
}

/** A date with a time of day: ISO 8601 or a common spelling. */
export function parseCalendar(text: string, { scale = "utc", zone, dateOrder, bareDates }: CalendarOptions): Instant {
  const date = text.length <= 80 ? readDate(text, dateOrder) : undefined;
  if (!date) throw refusal(text, "is no time; write ISO 8601, such as 2024-02-01T22:30:00Z, or an MJD");
  const clock = CLOCK.exec(date.rest);
  if (!date.rest && !bareDates) throw refusal(text, "has no time of day; write it as 2024-02-01T22:30:00Z");
  const ending = readEnding(date.rest.slice(clock?.[0].length));
  if (!ending) throw refusal(text, "has an unknown time of day or zone; end it as 22:30:00Z or 22:30:00+01:00");
  if (ending.scale && zone)
    throw refusal(text, `is in ${ending.scale.toUpperCase()}, but its zone is given as ${zone}`);

  const [hour, minute, second] = [1, 2, 3].map((at) =>
    Number((clock?.[at] ?? clock?.[at + 3] ?? "0").replace(",", ".")),
  );
  const half = clock?.[7];
  const midnight = new Date(Date.UTC(date.year, date.month - 1, date.day));
  const hours = half ? (hour % 12) + (half === "p" ? 12 : 0) : hour;
  const shown = midnight.getTime() / 1000 + 3600 * hours + 60 * minute;
  const zoned = ending.zones.length > 0 || Boolean(zone);
  const own = ending.scale ?? (zoned ? "utc" : scale);
  const reading = shown - (zoned ? offsetOf(text, shown, ending.zones, zone) : 0);
  const exists =
    midnight.getUTCFullYear() === date.year &&
    midnight.getUTCMonth() === date.month - 1 &&
    (half ? hour <= 12 : hour < 24 || (hour === 24 && minute + second === 0)) &&
    minute < 60 &&
    second < (own === "utc" && followsLeapSecond(reading + 60) ? 61 : 60);
  if (!exists) throw refusal(text, "is a date or time that does not exist");
  return fromReading(reading, own) + second;
}
